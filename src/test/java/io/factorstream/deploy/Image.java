package io.factorstream.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.yaml.snakeyaml.Yaml;

/** What the Dockerfile's last stage says about running the image. */
record Image(List<String> instructions) {
    static Image read() {
        try {
            String file = Files.readString(Path.of("Dockerfile")).replace("\\\n", "");
            return new Image(file.substring(file.lastIndexOf("\nFROM ")).lines().toList());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    List<String> all(String instruction) {
        return instructions.stream()
                .filter(line -> line.startsWith(instruction + " "))
                .map(line -> line.substring(instruction.length() + 1))
                .toList();
    }

    String only(String instruction) {
        assertThat(all(instruction)).as(instruction).hasSize(1);
        return all(instruction).get(0);
    }

    List<String> words(String instruction) {
        return new Yaml().load(only(instruction));
    }

    Map<String, String> environment() {
        return all("ENV").stream()
                .map(line -> line.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    }

    /** Where the packaged jar lies in the image. */
    String jar() {
        String[] copy = only("COPY").split(" ");
        assertThat(copy[1]).endsWith("/target/factorstream.jar");
        return copy[2];
    }

    /** A line for the shell. */
    String healthCheck() {
        return only("HEALTHCHECK").split(" CMD ", 2)[1];
    }
}
