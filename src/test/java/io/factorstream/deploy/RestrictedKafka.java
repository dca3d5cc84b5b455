package io.factorstream.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.factorstream.SecureBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclBindingFilter;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.awaitility.Awaitility;

/** A broker with SASL and mutual TLS, where the service may do only what docs/reference/topics.md grants it. */
final class RestrictedKafka implements AutoCloseable {
    static final String PASSWORD = "sasl-secret-2";
    private static final Pattern GRANT =
            Pattern.compile("(?m)^\\| (Topic|Group|TransactionalId) \\| `(\\S+)` \\| (\\w+) \\| ([\\w, ]+) \\|");

    final SecureBroker broker;
    final Admin admin;
    private final Path file;
    private final String password;
    private final KeyStore store;

    RestrictedKafka(Path folder) throws Exception {
        String users = " user_service=\"" + SecureBroker.PASSWORD + "\" user_factorstream=\"" + PASSWORD + "\";";
        broker = new SecureBroker(
                folder,
                Map.of(
                        "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
                        "super.users", "User:service;User:ANONYMOUS",
                        "listener.name.client.ssl.client.auth", "required",
                        "listener.name.client.plain.sasl.jaas.config",
                                SecureBroker.login(SecureBroker.PASSWORD).replace(";", users)));
        Map<String, Object> settings = broker.clientSettings();
        for (String part : List.of("type", "location", "password")) {
            settings.put("ssl.keystore." + part, settings.get("ssl.truststore." + part));
        }
        file = Path.of((String) settings.get("ssl.truststore.location"));
        password = (String) settings.get("ssl.truststore.password");
        store = KeyStore.getInstance(file.toFile(), password.toCharArray());
        admin = Admin.create(settings);
        List<AclBinding> grants = documentedGrants();
        admin.createAcls(grants).all().get();
        Awaitility.await("the ACLs")
                .atMost(LocalContainer.PATIENCE)
                .until(() ->
                        admin.describeAcls(AclBindingFilter.ANY).values().get().containsAll(grants));
    }

    private static List<AclBinding> documentedGrants() throws IOException {
        List<AclBinding> grants = new ArrayList<>();
        GRANT.matcher(Files.readString(Path.of("docs/reference/topics.md")))
                .results()
                .forEach(row -> {
                    var resource = new ResourcePattern(
                            ResourceType.fromString(constant(row.group(1))),
                            row.group(2),
                            PatternType.fromString(row.group(3).toUpperCase(Locale.ROOT)));
                    for (String operation : row.group(4).split(", ")) {
                        grants.add(new AclBinding(
                                resource,
                                new AccessControlEntry(
                                        "User:factorstream",
                                        "*",
                                        AclOperation.fromString(constant(operation)),
                                        AclPermissionType.ALLOW)));
                    }
                });
        return grants;
    }

    private static String constant(String camelCase) {
        return camelCase.replaceAll("(?<=.)(?=[A-Z])", "_");
    }

    SSLContext trust() throws Exception {
        TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        factory.init(store);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, factory.getTrustManagers(), null);
        return context;
    }

    /** The broker's self-signed certificate stands for the authority, for its client and for HTTPS too. */
    Map<String, byte[]> secrets() throws Exception {
        byte[] pem = certificateOf(broker);
        String login = SecureBroker.login(PASSWORD).replace("\"service\"", "\"factorstream\"");
        return Map.of(
                "certificate/ca.crt", pem,
                "certificate/keystore.p12", Files.readAllBytes(file),
                "keystore/password", password.getBytes(UTF_8),
                "kafka-ca/ca.crt", pem,
                "kafka-user/user.p12", Files.readAllBytes(file),
                "kafka-user/user.password", password.getBytes(UTF_8),
                "kafka-user/sasl.jaas.config", login.getBytes(UTF_8));
    }

    /** In PEM. */
    static byte[] certificateOf(SecureBroker broker) throws Exception {
        Map<String, Object> settings = broker.clientSettings();
        KeyStore keys = KeyStore.getInstance(
                Path.of((String) settings.get("ssl.truststore.location")).toFile(),
                ((String) settings.get("ssl.truststore.password")).toCharArray());
        String certificate = Base64.getMimeEncoder()
                .encodeToString(
                        keys.getCertificate(keys.aliases().nextElement()).getEncoded());
        return ("-----BEGIN CERTIFICATE-----\n" + certificate + "\n-----END CERTIFICATE-----\n").getBytes(UTF_8);
    }

    @Override
    public void close() {
        admin.close();
        broker.close();
    }
}
