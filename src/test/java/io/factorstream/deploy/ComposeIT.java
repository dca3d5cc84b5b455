package io.factorstream.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.factorstream.Programs;
import io.factorstream.SharedBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Properties;
import kafka.server.KafkaConfig;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ComposeIT {
    @TempDir
    Path folder;

    private JsonNode services;

    @BeforeEach
    void read() throws IOException {
        services = new ObjectMapper()
                .valueToTree(Chart.yaml(Files.readString(Path.of("docker-compose.yml")))
                        .get("services"));
    }

    @Test
    void dockerComposeAcceptsTheFile() {
        Programs.assumeWorks("docker-compose", "docker-compose", "--version");
        Programs.Result result =
                Programs.run(new ProcessBuilder("docker-compose", "--profile", "simulate", "config", "-q"));
        assertThat(result.exitCode()).as(result.err()).isZero();
    }

    @Test
    void everyPortIsPublishedOnLoopbackOnly() {
        assertThat(services.findValues("ports").stream().flatMap(JsonNode::valueStream))
                .hasSize(3)
                .allMatch(port -> port.asText().startsWith("127.0.0.1:"));
    }

    @Test
    void kafkaAcceptsTheBrokersSettings() {
        Properties settings = new Properties();
        services.at("/kafka/environment").forEachEntry((name, value) -> {
            if (!name.endsWith("_OPTS")) {
                String key = name.substring("KAFKA_".length()).toLowerCase(Locale.ROOT);
                settings.put(key.replace('_', '.'), value.asText());
            }
        });
        assertThat(KafkaConfig.configDef().names()).containsAll(settings.stringPropertyNames());
        assertThat(KafkaConfig.fromProps(settings, false).getList("advertised.listeners"))
                .contains("CONTAINERS://" + brokerInCompose());
    }

    @Test
    void theImagesCommandRunsTwoInstancesThatLearnFromTheSimulator() throws Exception {
        LocalContainer.assumePackaged();
        String prefix = SharedBroker.newPrefix();
        try (LocalContainer first = start("factorstream-1", prefix);
                LocalContainer second = start("factorstream-2", prefix)) {
            first.awaitAnswer("/health/readiness", "UP");
            try (LocalContainer simulator = start("simulate", prefix)) {
                simulator.awaitLog("ratings: 10,000 of 10,000");
                for (LocalContainer instance : List.of(first, second)) {
                    instance.awaitAnswer("/health/readiness", "UP");
                    instance.awaitAnswer("/v1/status", "\"ratings\": ?[1-9]\\d{4}");
                    // These users lie on several partitions, so some answers come from the other instance.
                    for (int user = 1; user <= 8; user++) {
                        instance.awaitAnswer("/v1/users/" + user, "\"country\"");
                    }
                }
            }
            Programs.assumeWorks("curl", "curl", "--version");
            ProcessBuilder healthCheck =
                    first.withEnvironment(List.of("sh", "-c", Image.read().healthCheck()));
            assertThat(Programs.run(healthCheck).exitCode()).isZero();
            first.close();
            assertThat(Programs.run(healthCheck).exitCode()).isNotZero();
        }
    }

    private String brokerInCompose() {
        return services.at("/factorstream-1/environment/FACTORSTREAM_BOOTSTRAP_SERVERS")
                .asText();
    }

    private LocalContainer start(String name, String topicPrefix) throws IOException {
        JsonNode service = services.get(name);
        LocalContainer container = new LocalContainer(folder.resolve(name));
        container.replace(brokerInCompose(), SharedBroker.bootstrapServers());
        service.path("environment")
                .forEachEntry((key, value) -> container.environment().put(key, value.asText()));
        // The broker is shared with other tests.
        container.environment().put("FACTORSTREAM_TOPIC_PREFIX", topicPrefix);
        for (JsonNode port : service.path("ports")) {
            container.publish(Integer.parseInt(port.asText().split(":")[2]));
            assertThat(container.environment().put("FACTORSTREAM_ADVERTISED_HOST", LocalContainer.LOOPBACK))
                    .isEqualTo(name);
        }
        for (JsonNode volume : service.path("volumes")) {
            container.mount(volume.asText().split(":")[1]);
        }
        for (JsonNode tmpfs : service.path("tmpfs")) {
            assertThat(tmpfs.asText().split("[:,]")).contains("exec");
            container.mount(tmpfs.asText().split(":")[0]);
        }
        JsonNode command = service.get("command");
        container.start(
                command == null
                        ? null
                        : command.valueStream().map(JsonNode::asText).toList());
        return container;
    }
}
