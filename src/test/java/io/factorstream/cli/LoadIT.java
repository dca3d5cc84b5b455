package io.factorstream.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.factorstream.SharedBroker;
import io.factorstream.model.Attributes;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import io.factorstream.simulation.Simulation;
import io.factorstream.wire.Event;
import io.factorstream.wire.Limits;
import io.factorstream.wire.OneEventDecoder;
import io.factorstream.wire.Topics;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Comparator;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code load} and {@code simulate --rate} against a real broker. */
class LoadIT {
    private final Topics topics = new Topics(SharedBroker.newPrefix());
    private final OneEventDecoder decoder =
            new OneEventDecoder(new RatingScale(0, 10), Limits.DEFAULT, null, Clock.systemUTC());

    @TempDir
    Path folder;

    @BeforeEach
    void createTopics() throws Exception {
        SharedBroker.createTopics(4, topics.ratings(), topics.users(), topics.items());
    }

    private Invocation run(String command, String... options) {
        Stream<String> common = Stream.of(
                command, "--bootstrap-servers=" + SharedBroker.bootstrapServers(), "--topic-prefix=" + topics.prefix());
        return Invocation.of(Stream.concat(common, Stream.of(options)).toArray());
    }

    private String file(String option, String text) throws IOException {
        return "--" + option + "=" + Files.writeString(folder.resolve(option + ".csv"), text);
    }

    private List<Rating> ratingsOnTheTopic() {
        return SharedBroker.readAll(topics.ratings()).stream()
                .map(sent -> ((Event.Rate) decoder.rating(sent.key(), sent.value(), sent.timestamp())).rating())
                .toList();
    }

    private static LongSummaryStatistics sendingTimes(String topic) {
        return SharedBroker.readAll(topic).stream()
                .mapToLong(ConsumerRecord::timestamp)
                .summaryStatistics();
    }

    @Test
    void itemsThenUsersThenRatingsAreOnTheBrokerWhenLoadExits() throws IOException {
        String ratings = Invocation.of("simulate", "--users=200", "--items=100", "--ratings=5000")
                .out();

        Invocation load = run(
                "load",
                file("ratings", ratings),
                file("users", "user,age\n1,30\n"),
                file("items", "item,genres\n1,a|b\n"));

        assertThat(load.code()).as(load.err()).isZero();
        assertThat(load.out()).contains("5000 ratings, 1 users and 1 items");
        assertThat(load.err()).contains("ratings: 5,000 of 5,000 (100%)").doesNotContain("Warning");
        assertThat(ratingsOnTheTopic().stream()
                        .sorted(Comparator.comparingLong(Rating::timestamp))
                        .toList())
                .isEqualTo(Simulation.stars(200, 100, 1).ratings(5000));
        var item = SharedBroker.readAll(topics.items()).get(0);
        var user = SharedBroker.readAll(topics.users()).get(0);
        assertThat(decoder.item(item.key(), item.value(), 0).attributes().get("genres"))
                .isEqualTo(List.of("a", "b"));
        assertThat(decoder.user(user.key(), user.value(), 0).attributes().get("age"))
                .isEqualTo(30.0);
        assertThat(user.timestamp())
                .isBetween(item.timestamp(), sendingTimes(topics.ratings()).getMin());
    }

    @Test
    void waitingGivesUpWhenNoServiceAppliesTheData() throws Exception {
        SharedBroker.createTopics(4, topics.internal("status"));

        Invocation load = run("load", "--wait", "--wait-limit=200ms", file("ratings", "user,item,rating\na,x,4\n"));

        assertThat(load.code()).isEqualTo(1);
        assertThat(load.err()).contains("applied: 0 of 1", "Kafka holds the data, but it was not applied within");
        assertThat(ratingsOnTheTopic()).hasSize(1);
    }

    @Test
    void untimedRowsShareTheTimeOfTheLoadAndCarryTheirContext() throws IOException {
        long before = System.currentTimeMillis();

        Invocation load = run("load", file("ratings", "user,item,rating,device\n007,x,1,tv\n7,x,9,\n007,x,2,phone\n"));

        List<Rating> sent = ratingsOnTheTopic();
        long time = sent.get(0).timestamp();
        assertThat(time).isBetween(before, System.currentTimeMillis());
        assertThat(sent)
                .containsExactlyInAnyOrder(
                        new Rating("7", "x", 9, time),
                        new Rating("007", "x", 2, time, Attributes.of(Map.of("device", "phone"))));
        assertThat(load.err()).contains("1 of the 2 ratings", "outside 1:5", "--rating-scale 2:9");
    }

    @Test
    void eventsGoToTheirTopicInEachUsersOrderAndTitlesYieldToRealDescriptions() throws Exception {
        String events = file("events", "user,item,action,title\na,x,view,Lamp\na,y,buy,Mug\n");
        assertThat(run("load", events).err()).contains("no topic " + topics.events());
        SharedBroker.createTopics(4, topics.events());
        long before = System.currentTimeMillis();

        Invocation load = run("load", events, "--unrated=0", file("ratings", "user,item,rating\nb,x,0\nb,y,4\n"));

        assertThat(load.out()).as(load.err()).contains("1 ratings, 3 events, 0 users and 2 items");
        long now = ratingsOnTheTopic().get(0).timestamp();
        assertThat(now).isBetween(before, System.currentTimeMillis());
        long lastOfSecondBefore = now / 1000 * 1000 - 1;
        assertThat(SharedBroker.readAll(topics.events()))
                .map(sent -> ((Event.Interact) decoder.interaction(sent.key(), sent.value(), 0)).interaction())
                .containsExactlyInAnyOrder(
                        new Interaction("a", "x", "view", lastOfSecondBefore - 1),
                        new Interaction("a", "y", "buy", lastOfSecondBefore),
                        new Interaction("b", "x", "", lastOfSecondBefore));
        assertThat(SharedBroker.readAll(topics.items()))
                .map(sent -> decoder.item(sent.key(), sent.value(), sent.timestamp()))
                .containsExactlyInAnyOrder(
                        new Event.DescribeItem("x", Attributes.of(Map.of("title", "Lamp")), false, 0),
                        new Event.DescribeItem("y", Attributes.of(Map.of("title", "Mug")), false, 0));
    }

    @Test
    void eachFileLoadsAloneButOneIsNeeded() throws Exception {
        SharedBroker.createTopics(4, topics.events());

        assertThat(run("load", file("items", "item,year\nx,1\n")).out()).contains("0 users and 1 items");
        assertThat(run("load", file("users", "user,age\na,1\n")).out()).contains("1 users and 0 items");
        assertThat(run("load", file("ratings", "user,item\na,x\n")).err()).contains("read as events");
        Invocation nothing = run("load");

        assertThat(List.of(topics.items(), topics.users(), topics.events()))
                .allMatch(topic -> SharedBroker.readAll(topic).size() == 1);
        assertThat(nothing.code()).isEqualTo(2);
        assertThat(nothing.err()).contains("--ratings, --events, --users or --items");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a,y,four,1700000000  | is not a finite number
            a,y,6,1700000000     | is outside --rating-scale 1:5
            a,y,4,2999-01-01     | in the future
            LONG,y,4,1700000000  | 1024 bytes
            """)
    void oneBadRowAtTheEndKeepsEveryFileFromBeingSent(String row, String cause) throws IOException {
        String ratings = "user,item,rating,time\na,x,1,1700000000\n" + row.replace("LONG", "u".repeat(2000));

        Invocation load =
                run("load", "--rating-scale=1:5", file("ratings", ratings), file("items", "item,year\nx,1\n"));

        assertThat(load.code()).isEqualTo(2);
        assertThat(load.err()).contains("ratings.csv, line 3: ", cause).hasLineCount(1);
        assertThat(SharedBroker.readAll(topics.items())).isEmpty();
        assertThat(SharedBroker.readAll(topics.ratings())).isEmpty();
    }

    @Test
    void missingTopicsAndAnAbsentBrokerAreExplainedInALine() throws IOException {
        String ratings = file("ratings", "user,item,rating\na,x,1\n");
        int closedPort;
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            closedPort = socket.getLocalPort();
        }

        Invocation noTopics = Invocation.of(
                "load", ratings, "--topic-prefix=absent", "--bootstrap-servers=" + SharedBroker.bootstrapServers());
        Invocation noBroker = Invocation.of("load", ratings, "--bootstrap-servers=127.0.0.1:" + closedPort);

        assertThat(List.of(noTopics.code(), noBroker.code())).containsOnly(2);
        assertThat(noTopics.err()).contains("no topic absent.ratings", "serve").hasLineCount(1);
        assertThat(noBroker.err()).contains("127.0.0.1:" + closedPort).hasLineCount(1);
    }

    @Test
    void aRecordThatIsNotAcknowledgedFailsTheLoad() throws IOException {
        String ratings = file("ratings", "user,item,rating\na,x,1\n" + "u".repeat(900) + ",x,1\n");

        Invocation load = run("load", ratings, "-X", "max.request.size=500");

        assertThat(load.code()).isEqualTo(1);
        assertThat(load.err()).contains("failed after 1 records were acknowledged", "max.request.size");
        assertThat(load.out()).isEmpty();
    }

    @Test
    void simulateSendsAttributesAndHistoryAndThenKeepsToItsRate() {
        long before = System.currentTimeMillis();

        Invocation simulate = run("simulate", "--users=20", "--items=10", "--ratings=30", "--rate=100", "--limit=51");

        assertThat(simulate.code()).as(simulate.err()).isZero();
        assertThat(SharedBroker.readAll(topics.users())).hasSize(20);
        assertThat(SharedBroker.readAll(topics.items())).hasSize(10);
        List<Rating> sent = ratingsOnTheTopic();
        LongSummaryStatistics live = sent.stream()
                .mapToLong(Rating::timestamp)
                .filter(time -> time >= before)
                .summaryStatistics();
        assertThat(sent).hasSize(81);
        assertThat(live.getCount()).isEqualTo(51);
        assertThat(live.getMax() - sendingTimes(topics.users()).getMax()).isGreaterThanOrEqualTo(490);
    }
}
