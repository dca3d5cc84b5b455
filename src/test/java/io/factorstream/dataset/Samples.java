package io.factorstream.dataset;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPOutputStream;

/** Clean files for the tests to vary. */
final class Samples {
    static final String RATINGS = """
            user,item,rating,timestamp,device
            007,Amélie,4.5,2024-03-25 10:15:00,phone
            7,Brazil,3,2024-01-02 08:00:00,tv
            José,"Crouching Tiger, Hidden Dragon",2.5,2024-02-14 23:59:01,phone
            """;

    static final String RATINGS_JSON = """
            {"userId": "007", "itemId": "Amélie", "rating": 4.5, "timestamp": 1711361700, "context": {"device": "phone"}}
            {"itemId": "Brazil", "userId": 7, "rating": "3", "timestamp": "2024-01-02T08:00:00Z", "device": "tv"}
            {"userId": "Jos\\u00e9", "itemId": "Crouching Tiger, Hidden Dragon", "rating": 2.5, \
            "timestamp": 1707955141000, "device": "phone", "context": null}
            """;

    static final String USERS = """
            user,age,country,income,zip,member,tags
            007,34,France,1234.5,01234,true,a|b
            7,51,"Korea, South",52000.25,75001,false,b
            José,,Perú,-15.75,10115,true,
            """;

    static final String USERS_JSON = """
            {"userId": "007", "attributes": {"age": 34, "country": "France", "income": 1234.5, "zip": "01234", \
            "member": true, "tags": ["a", "b"]}}
            {"userId": 7, "age": 51, "country": "Korea, South", "income": 52000.25, "zip": "75001", \
            "member": false, "tags": "b"}
            {"userId": "José", "age": null, "country": "Perú", "income": -15.75, "zip": "10115", \
            "member": true, "tags": []}
            """;

    private Samples() {}

    static Path write(Path folder, String text) {
        return write(folder, text.getBytes(UTF_8));
    }

    static Path write(Path folder, byte[] bytes) {
        try {
            return Files.write(folder.resolve("sample.csv"), bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Replaces the commas that are outside quotes. */
    static String separatedBy(String separator, String csv) {
        return csv.replaceAll(",(?! )", separator);
    }

    static byte[] gzip(byte[] bytes) {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
            out.write(bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return packed.toByteArray();
    }
}
