package io.factorstream.stream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.factorstream.model.Attributes;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import io.factorstream.model.activity.HalfLives;
import io.factorstream.model.activity.ItemActivity;
import io.factorstream.model.activity.TakerChange;
import io.factorstream.model.arrival.Pair;
import io.factorstream.model.choice.ListQuality;
import io.factorstream.model.covariates.ModelKind;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.posterior.ItemObservation;
import io.factorstream.model.posterior.RecentRatings;
import io.factorstream.model.posterior.UserEvidence;
import io.factorstream.model.version.ModelVersion;
import io.factorstream.publication.Publication;
import io.factorstream.publication.VersionId;
import io.factorstream.stream.intake.InputRecord;
import io.factorstream.stream.intake.RoutedEvent;
import io.factorstream.stream.items.ItemChanges;
import io.factorstream.stream.items.ItemState;
import io.factorstream.stream.status.CoordinatorState;
import io.factorstream.stream.status.RollbackOutcome;
import io.factorstream.stream.status.SweepOutcome;
import io.factorstream.stream.status.SweepState;
import io.factorstream.stream.status.TaskCounters;
import io.factorstream.stream.status.VersionHistory;
import io.factorstream.stream.status.VersionSummary;
import io.factorstream.stream.store.Claim;
import io.factorstream.stream.store.StoreKeys;
import io.factorstream.stream.store.StoredFormat;
import io.factorstream.stream.store.StoredPair;
import io.factorstream.stream.store.ValueWriter;
import io.factorstream.stream.store.VisitorLink;
import io.factorstream.stream.topics.InputTopic;
import io.factorstream.stream.users.UserState;
import io.factorstream.wire.Event;
import io.factorstream.wire.InvalidEventException;
import io.factorstream.wire.records.Input;
import io.factorstream.wire.records.RawRecord;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Bytes;
import org.junit.jupiter.api.Test;

/**
 * Pins the bytes that users' topics and state folders hold. If this fails, raise {@link StoredFormat#CURRENT}, keep
 * reading the old format, and add a file of the new one beside it.
 */
class StoredFormatTest {
    private static final Attributes ATTRIBUTES =
            Attributes.of(Map.of("age", 31, "city", "Zürich", "tags", List.of("a", "b")));

    private record Sample(byte[] bytes, UnaryOperator<byte[]> readAndWrite) {}

    @Test
    void theCurrentFormatIsWhatIsWrittenAndReadsBackWhole() throws IOException {
        Properties pinned = pinned(StoredFormat.CURRENT);
        Map<String, String> written = new LinkedHashMap<>();
        samples(true).forEach((name, sample) -> written.put(name, HexFormat.of().formatHex(sample.bytes())));
        assertThat(written).isEqualTo(pinned);
        samples(true)
                .forEach((name, sample) -> assertThat(sample.readAndWrite().apply(sample.bytes()))
                        .as(name)
                        .isEqualTo(sample.bytes()));
    }

    @Test
    void formatOneReadsAsTheSameValuesWithoutEvents() throws IOException {
        Properties released = pinned(1);
        assertThat(samples(false).keySet()).isEqualTo(released.keySet());
        samples(false).forEach((name, sample) -> {
            byte[] stored = HexFormat.of().parseHex(released.getProperty(name));
            assertThat(sample.readAndWrite().apply(stored)).as(name).isEqualTo(sample.bytes());
        });
    }

    private Properties pinned(int format) throws IOException {
        Properties pinned = new Properties();
        try (InputStream in = getClass().getResourceAsStream("/released-formats/" + format + ".properties")) {
            pinned.load(in);
        }
        return pinned;
    }

    @Test
    void aCoordinatorKeepsItsPauseItsRollbackAndItsVersions() {
        CoordinatorState state = coordinator();
        state.commanded = 2;
        state.obeyed = 1;
        state.paused = true;
        state.rollbackTo = 3;
        state.rolledBack = 4;
        state.lastRollback = new RollbackOutcome(1, 2, "no", 5);
        state.history = new VersionHistory(List.of(new VersionSummary(
                new VersionId(3, "s"), 6, "m", 7, 8, 9, new ListQuality(1, 0.5, 2, 4), Map.of("w", 1.0), 0.5, 2)));
        String added = "040202060802" + "0204046e6f0a" + "020602730c026d0e1012"
                + "02000000000000e03f00000000000000400000000000001040"
                + "020277000000000000f03f" + "000000000000e03f0000000000000040";
        assertThat(HexFormat.of().formatHex(state.toBytes()))
                .isEqualTo(HexFormat.of().formatHex(coordinator().toBytes()) + added);
        assertThat(CoordinatorState.fromBytes(state.toBytes()))
                .usingRecursiveComparison()
                .isEqualTo(state);
    }

    @Test
    void aMergeIsKeptOnBothSidesAndInTheCounters() {
        Claim claim = new Claim(new Event.Merge("u", "v", 5), 6);
        VisitorLink link = new VisitorLink("u", 7);
        RoutedEvent routed = new RoutedEvent(claim.merge(), 3);
        assertThat(Stream.of(
                                claim.key().get(),
                                claim.value(),
                                StoreKeys.link("v").get(),
                                link.toBytes(),
                                routed.toBytes())
                        .map(HexFormat.of()::formatHex))
                .containsExactly("7600017576", "020a0c", "6d76", "0202750e", "020602750a100276");
        assertThat(Claim.fromStore(claim.key(), claim.value())).isEqualTo(claim);
        assertThat(VisitorLink.fromBytes(link.toBytes())).isEqualTo(link);
        assertThat(RoutedEvent.fromBytes(routed.toBytes())).isEqualTo(routed);

        TaskCounters counters = counters(true);
        counters.mergedIds = 1;
        counters.relayed = 2;
        counters.listHits.add(true, false);
        assertThat(HexFormat.of()
                        .formatHex(TaskCounters.fromBytes(counters.toBytes(), 2).toBytes()))
                .isEqualTo(HexFormat.of().formatHex(counters(true).toBytes()) + "020402" + "000000000000f03f".repeat(2)
                        + "0".repeat(16));
    }

    @Test
    void aValueInALaterFormatIsRefused() {
        assertThatThrownBy(() -> UserState.fromBytes(new byte[] {StoredFormat.CURRENT + 1}))
                .isInstanceOf(StoredFormat.TooNewException.class);
    }

    static Map<String, Sample> samples(boolean withEvents) {
        Map<String, Sample> samples = new LinkedHashMap<>();
        samples.put("key.rating", new Sample(StoreKeys.rating("ü/1", "i").get(), bytes -> {
            Bytes key = Bytes.wrap(bytes);
            return StoreKeys.rating(StoreKeys.userOfRating(key), StoreKeys.itemOfRating(key))
                    .get();
        }));
        samples.put("key.state", new Sample(StoreKeys.state("ü").get(), bytes -> bytes));
        samples.put("key.erasure", new Sample(StoreKeys.erasure("ü").get(), bytes -> bytes));
        samples.put("key.delayed", new Sample(StoreKeys.delayed(258).get(), bytes -> bytes));
        samples.put(
                "rating",
                new Sample(
                        StoredPair.toBytes(new Pair(1_700_000_000_000L, 7, 4.5, ATTRIBUTES, List.of(), 7)),
                        bytes -> StoredPair.toBytes(StoredPair.fromBytes(bytes))));
        samples.put(
                "user",
                new Sample(
                        user(withEvents).toBytes(),
                        bytes -> UserState.fromBytes(bytes).toBytes()));
        samples.put(
                "item",
                new Sample(
                        item(withEvents).toBytes(),
                        bytes -> ItemState.fromBytes(bytes).toBytes()));
        samples.put(
                "counters",
                new Sample(
                        counters(withEvents).toBytes(),
                        bytes -> TaskCounters.fromBytes(bytes, 2).toBytes()));
        samples.put(
                "coordinator",
                new Sample(
                        coordinator().toBytes(),
                        bytes -> CoordinatorState.fromBytes(bytes).toBytes()));
        samples.put(
                "delayed",
                new Sample(
                        new InputRecord("t", 1, 2, new RawRecord(null, "v".getBytes(UTF_8), 3)).toBytes(),
                        bytes -> InputRecord.fromBytes(bytes).toBytes()));
        samples.put(
                "changes",
                new Sample(change(withEvents).writeTo(new ValueWriter(0)).toBytes(), bytes -> {
                    ValueWriter out = new ValueWriter(0);
                    ItemChanges.read(bytes, change -> change.writeTo(out));
                    return out.toBytes();
                }));
        List<Event> events = new ArrayList<>(List.of(
                new Event.Rate(new Rating("u", "i", 2, 5, ATTRIBUTES)),
                new Event.Retract("u", "i", 5),
                new Event.Erase("u", 5),
                new Event.DescribeUser("u", ATTRIBUTES, 5),
                new Event.DescribeItem("i", null, true, 5)));
        if (withEvents) {
            events.add(new Event.Interact(new Interaction("u", "i", "buy", 5, ATTRIBUTES)));
            events.add(new Event.RetractInteraction("u", "i", "buy", 5));
            List<Pair.Deed> deeds =
                    List.of(new Pair.Deed("buy", 9, false, ATTRIBUTES), new Pair.Deed("", 8, true, Attributes.NONE));
            samples.put(
                    "pair",
                    new Sample(
                            StoredPair.toBytes(new Pair(Pair.NEVER, 0, Double.NaN, Attributes.NONE, deeds, 7)),
                            bytes -> StoredPair.toBytes(StoredPair.fromBytes(bytes))));
        }
        events.forEach(event -> samples.put(
                "routed." + event.getClass().getSimpleName(),
                new Sample(
                        new RoutedEvent(event, 3).toBytes(),
                        bytes -> RoutedEvent.fromBytes(bytes).toBytes())));
        return samples;
    }

    private static UserState user(boolean withEvents) {
        ModelVersion model =
                ModelVersion.prior(ModelSpec.of(ModelKind.HIERARCHICAL).withRank(1), RatingScale.FIVE_STARS);
        double[] sums = IntStream.range(0, new UserEvidence(model, ATTRIBUTES).sums().length)
                .asDoubleStream()
                .toArray();
        UserState user = new UserState();
        user.attributes = ATTRIBUTES;
        user.describedAt = 9;
        user.describedIn = new long[] {3};
        user.erasedAt = 4;
        user.interactions = withEvents ? 6 : 0;
        user.top.put("best", withEvents ? 2.5 : 0);
        user.keep(
                new Publication(new VersionId(2, "abc"), model, 0, List.of(), List.of()),
                new UserEvidence(model, ATTRIBUTES, 1, sums, List.of(new RecentRatings.Entry("i", 8, 0.5))));
        return user;
    }

    private static ItemState item(boolean withEvents) {
        ItemState item = new ItemState();
        item.apply(new Event.DescribeItem("i", ATTRIBUTES, true, 6));
        item.apply(change(withEvents));
        return item;
    }

    private static ItemChanges.Change change(boolean withEvents) {
        ItemChanges.Change change = new ItemChanges.Change("i", 2);
        change.ratings = 3;
        if (withEvents) {
            change.interactions = 5;
            change.add(
                    new TakerChange(TakerChange.Kind.TAKEN, 4, List.of(new ItemActivity.Link("k", 0.25f, 1))),
                    new HalfLives(60_000),
                    3);
        }
        change.observations.add(new ItemObservation(new double[] {0.5, 1}, 2, 4));
        return change;
    }

    private static TaskCounters counters(boolean withEvents) {
        TaskCounters counters = new TaskCounters(2);
        counters.changes = 1;
        counters.ratings = 2;
        counters.members = 3;
        counters.applied = 4;
        counters.rejected = 5;
        counters.ratingsPosition = 6;
        counters.attributesPosition = 7;
        counters.received = 8;
        counters.sentToUsers[1] = 9;
        counters.sentToItems[0] = 10;
        counters.delayedFrom = 11;
        counters.delayedTo = 12;
        counters.republished = 13;
        counters.unpublished = 14;
        counters.scoredWeight = 15;
        counters.squaredErrors = 16;
        counters.covered = 17;
        counters.interactions = withEvents ? 18 : 0;
        counters.eventsPosition = withEvents ? 19 : 0;
        if (withEvents) {
            InputTopic borrowed = new InputTopic("t", Input.RATINGS, true);
            counters.intake.inboxPosition = 20;
            counters.intake.leftQueue = 21;
            counters.intake.expired = 22;
            counters.intake.registryProblem = "a";
            counters.intake.readingProblem = "b";
            counters.intake.startTopic(borrowed.name(), "id");
            counters.setPosition(borrowed, 3, 23);
            counters.intake.rejections.add("t", new InvalidEventException("r", "f", "p"), 24);
        }
        return counters;
    }

    private static CoordinatorState coordinator() {
        CoordinatorState state = new CoordinatorState();
        state.requested = 1;
        state.answered = 2;
        state.version = 3;
        state.changesAtLastSweep = 4;
        state.published = 5;
        state.refused = 6;
        state.restarted = 7;
        state.state = SweepState.FITTING;
        state.objective = List.of(-1.5);
        state.last = new SweepOutcome(SweepOutcome.Result.REFUSED, 3, "why", 8, 9, 10);
        return state;
    }
}
