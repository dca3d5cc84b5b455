package io.factorstream;

import io.factorstream.wire.Topics;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** The code blocks of a page under docs/, pointed at the shared broker. */
public record DocExamples(String page, Topics topics, URI registry) {
    public String get(String language, int index) throws IOException {
        return Pattern.compile("```" + language + "\n(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(Path.of("docs", page)))
                .results()
                .toList()
                .get(index)
                .group(1)
                .replace("localhost:9092", SharedBroker.bootstrapServers())
                .replace("http://localhost:8081", registry.toString())
                .replaceAll("(?<!io\\.)factorstream", topics.prefix());
    }
}
