package io.factorstream.deploy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * As much of a Kubernetes API server, on loopback, as Helm needs to install and upgrade the chart. It keeps the objects
 * that it is sent. Of a patch it applies only {@code spec.replicas}, which becomes 1 when it is absent or removed.
 */
final class StandInCluster implements AutoCloseable {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String STATEFUL_SET = "/apis/apps/v1/namespaces/" + Chart.NAMESPACE + "/statefulsets/";
    private static final byte[] PROTOBUF_MAGIC = {'k', '8', 's', 0};
    private static final Map<String, List<String>> KINDS = Map.of(
            "v1", List.of("ConfigMap", "Secret", "Service", "ServiceAccount"),
            "apps/v1", List.of("StatefulSet"),
            "policy/v1", List.of("PodDisruptionBudget"),
            "monitoring.coreos.com/v1", List.of("ServiceMonitor"),
            "keda.sh/v1alpha1", List.of("ScaledObject"));

    private final Map<String, ObjectNode> objects = new ConcurrentHashMap<>();
    private final HttpServer server;
    private volatile byte[] releases = {};

    StandInCluster() throws IOException {
        describeApi();
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", this::handle);
        server.createContext("/api/v1/namespaces/" + Chart.NAMESPACE + "/secrets", this::handleSecrets);
        server.start();
    }

    String kubeConfig() {
        return """
                {apiVersion: v1, kind: Config, current-context: test,
                 clusters: [{name: test, cluster: {server: "http://127.0.0.1:%s"}}],
                 contexts: [{name: test, context: {cluster: test}}]}
                """.formatted(server.getAddress().getPort());
    }

    int replicasOf(String statefulSet) {
        return objects.get(STATEFUL_SET + statefulSet).at("/spec/replicas").asInt();
    }

    void scale(String statefulSet, int replicas) {
        objects.get(STATEFUL_SET + statefulSet).withObject("/spec").put("replicas", replicas);
    }

    ObjectNode podAnnotationsOf(String statefulSet) {
        return objects.get(STATEFUL_SET + statefulSet).withObject("/spec/template/metadata/annotations");
    }

    private void describeApi() {
        put("/version").put("major", "1").put("minor", "30").put("gitVersion", "v1.30.0");
        put("/api").putArray("versions").add("v1");
        var groups = put("/apis").putArray("groups");
        KINDS.forEach((version, kinds) -> {
            String[] parts = version.split("/");
            if (parts.length == 2) {
                var versions = groups.addObject().put("name", parts[0]).putArray("versions");
                versions.addObject().put("groupVersion", version).put("version", parts[1]);
            }
            ObjectNode list = put((parts.length == 2 ? "/apis/" : "/api/") + version);
            var resources = list.put("groupVersion", version).putArray("resources");
            for (String kind : kinds) {
                String plural = kind.toLowerCase(Locale.ROOT) + "s";
                resources.addObject().put("kind", kind).put("name", plural).put("namespaced", true);
            }
        });
    }

    private ObjectNode put(String path) {
        return objects.computeIfAbsent(path, absent -> JSON.createObjectNode());
    }

    private void handle(HttpExchange exchange) throws IOException {
        String path = exchange.getRequestURI().getPath();
        JsonNode body = JSON.readTree(exchange.getRequestBody());
        ObjectNode answer = switch (exchange.getRequestMethod()) {
            case "POST" -> store(path + "/" + body.at("/metadata/name").asText(), (ObjectNode) body);
            case "PUT" -> store(path, (ObjectNode) body);
            case "PATCH" -> patch(path, body.at("/spec/replicas"));
            default -> objects.get(path);
        };
        byte[] bytes = JSON.writeValueAsBytes(
                answer != null
                        ? answer
                        : Map.of("apiVersion", "v1", "kind", "Status", "status", "Failure", "reason", "NotFound"));
        send(exchange, answer != null ? 200 : 404, "application/json", bytes);
    }

    private ObjectNode store(String path, ObjectNode object) {
        if (path.startsWith(STATEFUL_SET) && !object.at("/spec/replicas").isNumber()) {
            object.withObject("/spec").put("replicas", 1);
        }
        objects.put(path, object);
        return object;
    }

    private ObjectNode patch(String path, JsonNode replicas) {
        ObjectNode object = objects.get(path);
        if (!replicas.isMissingNode()) {
            object.withObject("/spec").set("replicas", replicas);
        }
        return store(path, object);
    }

    /** Helm keeps its releases in Secrets, and speaks Protobuf for them. The one that it wrote last is all it needs. */
    private void handleSecrets(HttpExchange exchange) throws IOException {
        byte[] answer = exchange.getRequestBody().readAllBytes();
        if (answer.length > 0) {
            ByteBuffer envelope = ByteBuffer.wrap(answer).position(PROTOBUF_MAGIC.length);
            nextField(envelope);
            releases = secondField(nextField(envelope));
        } else {
            byte[] list = secondField(releases);
            answer = ByteBuffer.allocate(PROTOBUF_MAGIC.length + list.length)
                    .put(PROTOBUF_MAGIC)
                    .put(list)
                    .array();
        }
        send(exchange, 200, "application/vnd.kubernetes.protobuf", answer);
    }

    private static byte[] nextField(ByteBuffer message) {
        message.get();
        int length = 0;
        for (int shift = 0, next = -1; next < 0; shift += 7) {
            next = message.get();
            length |= (next & 0x7f) << shift;
        }
        byte[] field = new byte[length];
        message.get(field);
        return field;
    }

    /** An envelope's object and a list's items are both field 2. */
    private static byte[] secondField(byte[] value) {
        ByteArrayOutputStream field = new ByteArrayOutputStream();
        field.write(0x12);
        int length = value.length;
        for (; length > 0x7f; length >>= 7) {
            field.write(length | 0x80);
        }
        field.write(length);
        field.writeBytes(value);
        return field.toByteArray();
    }

    private static void send(HttpExchange exchange, int status, String type, byte[] body) throws IOException {
        exchange.getResponseHeaders().add("Content-Type", type);
        exchange.sendResponseHeaders(status, body.length);
        exchange.getResponseBody().write(body);
        exchange.close();
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
