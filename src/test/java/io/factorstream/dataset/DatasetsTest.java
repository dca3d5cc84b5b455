package io.factorstream.dataset;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.factorstream.dataset.column.DecimalMark;
import io.factorstream.dataset.column.TimeFormat;
import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DatasetsTest {
    private final List<String> notices = new ArrayList<>();
    private final ReadOptions options = new ReadOptions().notices(notices::add);

    @TempDir
    Path folder;

    private Dataset read(String text) {
        return Datasets.readRatings(Samples.write(folder, text), options);
    }

    private Map<String, Attributes> readItems(String text) {
        return Datasets.readAttributes(Samples.write(folder, text), Side.ITEM, options);
    }

    @Test
    void aCleanFileIsReadWithoutNoticesOrContext() {
        Dataset dataset = read(Samples.RATINGS);

        assertThat(dataset.timed()).isTrue();
        assertThat(dataset.ratings()).hasSize(3).allMatch(r -> r.context().isEmpty());
        assertThat(notices).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {",", ";", "\t", "|", "::", " ", " \t "})
    void aFileWithoutAHeaderIsReadInTheUsualOrderAndSaysSo(String separator) {
        Dataset dataset = read("ann,x,4\nbob,NA,2.5\n".replace(",", separator));

        assertThat(dataset.ratings()).containsExactly(new Rating("ann", "x", 4, 0), new Rating("bob", "NA", 2.5, 0));
        assertThat(dataset.timed()).isFalse();
        assertThat(notices).singleElement().asString().contains("has no header, so column 1 was read as the user");
    }

    @Test
    void columnsAreChosenByNameInAnyCaseOrByPosition() {
        options.userColumn("S").itemColumn("3").ratingColumn("y").timeColumn("none");

        assertThat(read("y,time,d,s\n5,evening,b,a\n").ratings()).containsExactly(new Rating("a", "b", 5, 0));
    }

    @Test
    void whatIsSkippedAboveTheHeaderIsReported() {
        read("Quarterly export\n\n" + Samples.RATINGS);

        assertThat(notices).singleElement().asString().contains("skipped 1 line", "line 3", "'Quarterly export'");
    }

    @Test
    void ofRepeatedPairsTheLatestWinsAndThenTheLaterRow() {
        String text = "user,item,rating,ts\na,x,1,2e9\na,y,2,1e9\na,x,3,1e9\nb,x,4,1e9\na,y,5,1e9\n";

        assertThat(read(text).ratings()).extracting(Rating::value).containsExactly(1., 4., 5.);
        assertThat(notices).singleElement().asString().contains("left out 2 earlier ratings");
        options.keepRepeats();
        assertThat(read(text).ratings()).extracting(Rating::value).containsExactly(1., 2., 3., 4., 5.);
    }

    @Test
    void removingRepeatsAgreesWithAMapOfPairs() {
        SplittableRandom random = new SplittableRandom(1);
        RatingTable rows = new RatingTable();
        Map<String, Rating> latest = new HashMap<>();
        for (int row = 0; row < 2000; row++) {
            Rating rating = new Rating("u" + random.nextInt(30), "i" + random.nextInt(20), row, random.nextInt(4));
            rows.add(rating);
            latest.merge(rating.userId() + rating.itemId(), rating, (a, b) -> a.timestamp() > b.timestamp() ? a : b);
        }

        assertThat(Datasets.latest(rows))
                .isEqualTo(rows.stream().filter(latest::containsValue).toList());
    }

    @Test
    void onlyTheWantedColumnsBecomeContextAndEqualContextsAreShared() {
        options.covariates(List.of("Service", "user.age"));

        RatingTable ratings = read("user,item,rating,service,dept\na,x,1,\"0\",2\nb,x,1,\"0\",3\nc,x,1,NA,3\n")
                .ratings();

        assertThat(ratings.context(0).asMap()).isEqualTo(Map.of("Service", 0.0));
        assertThat(ratings.context(1)).isSameAs(ratings.context(0));
        assertThat(ratings.context(2).isEmpty()).isTrue();
        assertThatThrownBy(() -> read(Samples.RATINGS))
                .hasMessageContainingAll("no column named 'Service'", "'device'");
    }

    @ParameterizedTest
    @CsvSource({
        "DAY_FIRST, 01/02/2024, 2024-01-31T23:00:00Z",
        "MONTH_FIRST, 01/02/2024, 2024-01-01T23:00:00Z",
        "SPREADSHEET, 45376.5, 2024-03-25T11:00:00Z",
        "YYYYMMDD, 20240701, 2024-06-30T22:00:00Z",
        "MILLISECONDS, 1500, 1970-01-01T00:00:01.500Z",
        "AUTO, 99999999999, 5138-11-16T09:46:39Z",
        "AUTO, 100000000000, 1973-03-03T09:46:40Z"
    })
    void anOptionSettlesAnAmbiguousTime(TimeFormat format, String cell, Instant expected) {
        options.timeFormat(format).timeZone(ZoneId.of("Europe/Paris"));

        assertThat(read("user,item,rating,time\na,b,1," + cell).ratings().timestamp(0))
                .isEqualTo(expected.toEpochMilli());
    }

    @Test
    void numbersTooSmallToBeDatesGetANotice() {
        read("user,item,rating,date\na,b,1,45376.5\n");

        assertThat(notices).singleElement().asString().contains("--time-format spreadsheet");
    }

    @Test
    void aLaterValueOrAnOptionSettlesAnAmbiguousNumber() {
        assertThat(read("user;item;rating\na;x;1.234\na;y;2,5\n").ratings().value(0))
                .isEqualTo(1234);
        assertThat(read("user;item;rating\na;x;1,234\na;y;2,5\n").ratings().value(0))
                .isEqualTo(1.234);
        assertThat(read("user;item;rating\na;x;1,234\na;y;2.5\n").ratings().value(0))
                .isEqualTo(1234);
        options.decimalMark(DecimalMark.COMMA);
        assertThat(read("user;item;rating\na;x;1.234\n").ratings().value(0)).isEqualTo(1234);
    }

    @Test
    void oneWordMakesAColumnTextWithANotice() {
        Map<String, Attributes> items = readItems("sku,price,title\na,1,1917\nb,2,300\nc,ask,Me | You\n");

        assertThat(items.get("a").asMap()).isEqualTo(Map.of("price", "1", "title", "1917"));
        assertThat(items.get("c").get("title")).isEqualTo("Me | You");
        assertThat(notices).singleElement().asString().contains("line 4", "'ask' is not a number");
    }

    @Test
    void attributeNamesLoseHeadingCapitalsUnlessACovariateSpellsThemSo() {
        options.covariates(List.of("item.Year"));

        assertThat(readItems("Code,Title,YEAR,shelfLife\na,T,1,2\n").get("a").asMap())
                .containsOnlyKeys("title", "Year", "shelfLife");
    }

    @Test
    void theLastRowOfARepeatedIdCounts() {
        assertThat(readItems("item,year\na,1\na,2\n").get("a").get("year")).isEqualTo(2.0);
        assertThat(notices).singleElement().asString().contains("line 3: repeats an id");
    }

    @Test
    void ratedIdsWithoutAttributesGetANotice() throws IOException {
        Path users = Files.writeString(folder.resolve("users.csv"), "user,age\n7,30\n");

        Dataset dataset = Datasets.read(Samples.write(folder, Samples.RATINGS), users, null, options);

        assertThat(dataset.users()).containsOnlyKeys("7");
        assertThat(notices).singleElement().asString().contains("no row for 2 of the 3 users", "'007'");
    }

    @Test
    void noTextThatIsWrittenStartsAFormula() {
        Path file = folder.resolve("out.csv");
        List<String> ids = List.of("=SUM(A1)", "+1+1", "-2+3", "@A1", "\t=1", "'=1", "-5", "'a");
        try (CsvOutput csv = CsvOutput.create(file, List.of("item", "=tags", "size"))) {
            ids.forEach(id -> csv.row(id, List.of("=a", "b"), -1.5));
        }

        assertThat(file)
                .content(UTF_8)
                .isEqualTo(Stream.of("'=SUM(A1)", "'+1+1", "'-2+3", "'@A1", "\"'\t=1\"", "''=1", "-5", "'a")
                        .map(id -> id + ",'=a|b,-1.5\n")
                        .collect(Collectors.joining("", "item,'=tags,size\n", "")));
        assertThat(Datasets.readAttributes(file, Side.ITEM, options))
                .containsOnlyKeys(ids)
                .allSatisfy((id, item) ->
                        assertThat(item.asMap()).isEqualTo(Map.of("=tags", List.of("=a", "b"), "size", -1.5)));
    }

    @Test
    void whatTheWriterWritesIsReadBackUnchanged() {
        SplittableRandom random = new SplittableRandom(2);
        List<String> pieces =
                List.of("0", "7", " ", ",", ";", "\"", "\t", "\n", "|", "::", "é", "😀", "=", "#", "NA", "'", "-", "@");
        for (int trial = 0; trial < 200; trial++) {
            List<Rating> ratings = new ArrayList<>();
            Path file = folder.resolve("out.csv");
            try (CsvOutput csv = CsvOutput.create(file, List.of("user", "item", "rating"))) {
                for (int row = 0; row < 1 + trial % 5; row++) {
                    String id = random.ints(1 + random.nextInt(4), 0, pieces.size())
                            .mapToObj(pieces::get)
                            .collect(Collectors.joining());
                    double value = row % 2 == 0 ? random.nextGaussian() * 1e-3 : random.nextInt(9000) / 1000.0;
                    ratings.add(new Rating(id, id + row, value, 0));
                    csv.row(id, id + row, value);
                }
            }

            assertThat(Datasets.readRatings(file, options).ratings()).isEqualTo(ratings);
        }
    }
}
