package io.factorstream.dataset;

import static io.factorstream.dataset.Samples.separatedBy;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Every ordinary way of saving a file gives what the clean file gives. */
class OrdinaryFilesTest {
    private static final List<Rating> RATINGS = List.of(
            new Rating("007", "Amélie", 4.5, 1711361700000L, Attributes.of(Map.of("device", "phone"))),
            new Rating("7", "Brazil", 3, 1704182400000L, Attributes.of(Map.of("device", "tv"))),
            new Rating(
                    "José",
                    "Crouching Tiger, Hidden Dragon",
                    2.5,
                    1707955141000L,
                    Attributes.of(Map.of("device", "phone"))));

    private static final Map<String, Attributes> USERS = Map.of(
            "007", user(34, "France", 1234.5, "01234", "true", List.of("a", "b")),
            "7", user(51, "Korea, South", 52000.25, "75001", "false", List.of("b")),
            "José", user(null, "Perú", -15.75, "10115", "true", null));

    @TempDir
    Path folder;

    private static Attributes user(Object... values) {
        List<String> names = List.of("age", "country", "income", "zip", "member", "tags");
        Map<String, Object> attributes = new LinkedHashMap<>();
        names.forEach(name -> attributes.put(name, values[attributes.size()]));
        return Attributes.of(attributes);
    }

    private static Map<String, Function<String, byte[]>> waysToSaveAnyTable() {
        Map<String, UnaryOperator<String>> edits = new LinkedHashMap<>();
        edits.put("clean", csv -> csv);
        edits.put("byte-order mark", csv -> "\uFEFF" + csv);
        edits.put("Windows line ends", csv -> csv.replace("\n", "\r\n"));
        edits.put("old Mac line ends", csv -> csv.replace("\n", "\r"));
        edits.put("mixed line ends", csv -> csv.replaceFirst("\n", "\r\n"));
        edits.put("no final line end", String::strip);
        edits.put("blank rows", csv -> "\n" + csv.replace("\n", "\n\n  \n,,,\n"));
        edits.put("tabs", csv -> separatedBy("\t", csv));
        edits.put("semicolons", csv -> separatedBy(";", csv));
        edits.put("double colons", csv -> separatedBy("::", csv));
        edits.put("bars", csv -> separatedBy("|", csv.replace("a|b", "\"a|b\"")));
        edits.put("aligned with spaces", csv -> eachRow(csv, cells -> " " + String.join("   ", quoted(cells))));
        edits.put("spaces around cells", csv -> separatedBy(" , ", csv));
        edits.put("every cell quoted", csv -> eachRow(csv, cells -> String.join(",", quoted(cells))));
        edits.put("separator at the end", csv -> csv.replace("\n", ",\n"));
        edits.put("separator at the end of the header", csv -> csv.replaceFirst("\n", ",\n"));
        edits.put("decimal commas", csv -> separatedBy(";", csv).replace('.', ','));
        edits.put("quoted decimal commas", csv -> csv.replaceAll("(-?\\d+)\\.(\\d+)", "\"$1,$2\""));
        edits.put("sep= line", csv -> "sep=;\n" + separatedBy(";", csv));
        edits.put("title", csv -> "User and item rating export, March 2024\n\n" + csv);
        edits.put("title padded by a spreadsheet", csv -> "\"Best\" of 2024,,,,\n,,,,\n" + csv);
        edits.put("export details", csv -> "User,Ann\nRows,3\n# a comment\n" + csv);
        edits.put("group names above the header", csv -> "Who,,What,,\n" + csv);
        edits.put("code fence", csv -> "```csv\n" + csv + "```\n");
        edits.put("header repeated", csv -> csv.replace("\n7,", "\n" + header(csv) + "\n7,"));
        edits.put(
                "header in capitals",
                csv -> csv.replace(header(csv), header(csv).toUpperCase(Locale.ROOT)));
        edits.put("other header spelling", csv -> csv.replaceFirst("user", "Customer ID"));
        edits.put("row numbers without a name", csv -> "," + csv.strip().replace("\n", "\n1,"));
        edits.put("columns reversed", csv -> eachRow(csv, OrdinaryFilesTest::reversed));
        edits.put("accents stored apart", csv -> Normalizer.normalize(csv, Normalizer.Form.NFD));

        Map<String, Function<String, byte[]>> ways = new LinkedHashMap<>();
        edits.forEach((name, edit) -> ways.put(name, csv -> edit.apply(csv).getBytes(UTF_8)));
        ways.put("UTF-16 big-endian", csv -> csv.getBytes(UTF_16));
        ways.put("UTF-16 without a mark", csv -> csv.getBytes(UTF_16LE));
        ways.put("Excel's Unicode text", csv -> ("\uFEFF" + separatedBy("\t", csv)).getBytes(UTF_16LE));
        ways.put("UTF-32", csv -> ("\uFEFF" + csv).getBytes(Charset.forName("UTF-32LE")));
        ways.put("Latin-1", csv -> csv.getBytes(ISO_8859_1));
        ways.put("gzip", csv -> Samples.gzip(csv.getBytes(UTF_8)));
        return ways;
    }

    @TestFactory
    Stream<DynamicTest> aRatingsFileGivesTheCleanResult() {
        Map<String, byte[]> files = saved(Samples.RATINGS);
        Map<String, String> texts = new LinkedHashMap<>();
        texts.put("JSON Lines", Samples.RATINGS_JSON);
        texts.put("JSON with comments", "// export\n# of today\n" + Samples.RATINGS_JSON.replace("}}", "},}"));
        texts.put("JSON array", "[\n" + Samples.RATINGS_JSON.strip().replace("\n", ",\n") + "\n]");
        texts.put("Book-Crossing names", Samples.RATINGS.replace("user,item,rating", "User-ID,ISBN,Book-Rating"));
        texts.put("exponents", Samples.RATINGS.replace("4.5", "4.5E+00"));
        texts.put("full-width digits", Samples.RATINGS.replace("4.5", "４.５"));
        texts.put("seconds", times("1711361700", "1704182400", "1707955141.0"));
        texts.put("milliseconds", times("1711361700000", "1.7041824E12", "1707955141000"));
        texts.put("nanoseconds", times("1711361700000000000", "1704182400000000000", "1707955141000000000"));
        texts.put("zones", times("2024-03-25T12:15:00+02:00", "2024-01-02T08:00Z", "2024-02-14 23:59:01.000 UTC"));
        texts.put("day first", times("25/03/2024 10:15", "02/01/2024 08:00", "14/02/2024 23:59:01"));
        texts.put("month first", times("3/25/24 10:15 AM", "1/2/24 8:00 AM", "2/14/24 11:59:01 PM"));
        texts.put("dots", times("25.03.2024 10:15", "02.01.2024 08:00", "2024.02.14 23:59:01"));
        texts.put("month names", times("25 Mar 2024 10:15", "\"January 2, 2024 8:00\"", "14-Feb-2024 23:59:01"));
        texts.forEach((name, text) -> files.put(name, text.getBytes(UTF_8)));

        return files.entrySet().stream()
                .map(file -> dynamicTest(
                        file.getKey(),
                        () -> assertThat(Datasets.readRatings(
                                                Samples.write(folder, file.getValue()), new ReadOptions().allContext())
                                        .ratings())
                                .as(file.getKey())
                                .isEqualTo(RATINGS)));
    }

    @TestFactory
    Stream<DynamicTest> anAttributesFileGivesTheCleanResult() {
        Map<String, byte[]> files = saved(Samples.USERS);
        Map<String, String> texts = new LinkedHashMap<>();
        texts.put("JSON Lines", Samples.USERS_JSON);
        texts.put("id", Samples.USERS.replace("user,", "ID,"));
        texts.put("prefixed names", Samples.USERS.replace("age", "user.age"));
        texts.put("NA", Samples.USERS.replace("José,", "José,NA"));
        texts.put("null", Samples.USERS.replace("José,", "José,NULL"));
        texts.put("TRUE", Samples.USERS.replace("true", "TRUE").replace("false", "False"));
        texts.put("34.0", Samples.USERS.replace(",34,", ",34.0,"));
        texts.put("typographic minus", Samples.USERS.replace("-15.75", "−15.75"));
        texts.put("negative in brackets", Samples.USERS.replace("-15.75", "(15.75)"));
        texts.put("minus at the end", Samples.USERS.replace("-15.75", "15.75-"));
        texts.put("thousands commas", Samples.USERS.replace("1234.5", "\"1,234.5\""));
        texts.put("thousands points", Samples.USERS.replace("1234.5", "\"1.234,5\""));
        texts.put("thousands spaces", Samples.USERS.replace("1234.5", "\"1\u00a0234,5\""));
        texts.put("spaces in a list", Samples.USERS.replace("a|b", "a | b"));
        texts.forEach((name, text) -> files.put(name, text.getBytes(UTF_8)));

        return files.entrySet().stream()
                .map(file -> dynamicTest(
                        file.getKey(),
                        () -> assertThat(Datasets.readAttributes(
                                        Samples.write(folder, file.getValue()), Side.USER, new ReadOptions()))
                                .as(file.getKey())
                                .isEqualTo(USERS)));
    }

    private static Map<String, byte[]> saved(String csv) {
        Map<String, byte[]> files = new LinkedHashMap<>();
        waysToSaveAnyTable().forEach((name, way) -> files.put(name, way.apply(csv)));
        return files;
    }

    private static String times(String first, String second, String third) {
        return Samples.RATINGS
                .replace("2024-03-25 10:15:00", first)
                .replace("2024-01-02 08:00:00", second)
                .replace("2024-02-14 23:59:01", third);
    }

    private static String header(String csv) {
        return csv.substring(0, csv.indexOf('\n'));
    }

    private static String eachRow(String csv, Function<List<String>, String> writer) {
        return csv.lines()
                .map(line -> writer.apply(List.of(line.split(",(?! )", -1))))
                .collect(Collectors.joining("\n"));
    }

    private static List<String> quoted(List<String> cells) {
        return cells.stream().map(cell -> '"' + cell.replace("\"", "") + '"').toList();
    }

    private static String reversed(List<String> cells) {
        List<String> copy = new ArrayList<>(cells);
        Collections.reverse(copy);
        return String.join(",", copy);
    }
}
