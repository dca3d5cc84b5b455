package io.factorstream;

import static org.assertj.core.api.Assertions.assertThat;

import io.factorstream.broker.EmbeddedBroker;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A broker that takes only SASL PLAIN over TLS, with a certificate made for the test. */
public final class SecureBroker implements AutoCloseable {
    public static final String PASSWORD = "sasl-secret-1";
    private static final String STORE_PASSWORD = "store-secret-1";

    private final Path store;
    private final EmbeddedBroker broker;

    public SecureBroker(Path folder) {
        this(folder, Map.of());
    }

    public SecureBroker(Path folder, Map<String, String> overrides) {
        store = folder.resolve("broker.p12");
        makeKeyStore(store, STORE_PASSWORD);

        Map<String, String> settings = new HashMap<>(trust());
        settings.put("listener.security.protocol.map", "CLIENT:SASL_SSL,CONTROLLER:PLAINTEXT");
        settings.put("sasl.enabled.mechanisms", "PLAIN");
        settings.put("sasl.mechanism.inter.broker.protocol", "PLAIN");
        settings.put(
                "listener.name.client.plain.sasl.jaas.config",
                login(PASSWORD).replace(";", " user_service=\"" + PASSWORD + "\";"));
        settings.put("ssl.keystore.type", "PKCS12");
        settings.put("ssl.keystore.location", store.toString());
        settings.put("ssl.keystore.password", STORE_PASSWORD);
        settings.putAll(overrides);
        broker = EmbeddedBroker.start(folder.resolve("broker"), 0, settings);
    }

    /** A key with a self-signed certificate for 127.0.0.1. */
    public static void makeKeyStore(Path store, String password) {
        ProcessBuilder keytool = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
        keytool.command().addAll(List.of("-genkeypair -keyalg EC -dname CN=broker -ext san=ip:127.0.0.1".split(" ")));
        keytool.command().addAll(List.of("-keystore", store.toString(), "-storepass", password));
        Programs.Result made = Programs.run(keytool);
        assertThat(made.exitCode()).as(made.out() + made.err()).isZero();
    }

    public static String login(String password) {
        return "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"service\" password=\""
                + password + "\";";
    }

    public String bootstrapServers() {
        return broker.bootstrapServers();
    }

    /** A new map of all that a client needs, the broker's address included. */
    public Map<String, Object> clientSettings() {
        Map<String, Object> settings = new HashMap<>(trust());
        settings.put("bootstrap.servers", bootstrapServers());
        settings.put("security.protocol", "SASL_SSL");
        settings.put("sasl.mechanism", "PLAIN");
        settings.put("sasl.jaas.config", login(PASSWORD));
        return settings;
    }

    private Map<String, String> trust() {
        return Map.of(
                "ssl.truststore.type",
                "PKCS12",
                "ssl.truststore.location",
                store.toString(),
                "ssl.truststore.password",
                STORE_PASSWORD);
    }

    @Override
    public void close() {
        broker.close();
    }
}
