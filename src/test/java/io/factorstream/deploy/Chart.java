package io.factorstream.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.marcnuri.helm.Helm;
import com.marcnuri.helm.TemplateCommand;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import io.fabric8.openshift.api.model.monitoring.v1.PrometheusRule;
import io.fabric8.openshift.api.model.monitoring.v1.Rule;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;

/** The chart as Helm renders it. */
record Chart(List<HasMetadata> resources) {
    static final Path FOLDER = Path.of("helm/factorstream");
    static final String NAMESPACE = "shop";
    static final KubernetesSerialization KUBERNETES = new KubernetesSerialization();

    private static final Path WHOLE = withHookAndNotesAsManifests();

    /** helm-java prints neither hooks nor notes, so a copy of the chart renders them as ordinary manifests. */
    private static Path withHookAndNotesAsManifests() {
        try {
            Path copy = copyTo(Files.createTempDirectory(Path.of("target"), "chart"));
            Path hook = copy.resolve("templates/tests/status.yaml");
            Files.writeString(hook, Files.readString(hook).replace("\"helm.sh/hook\"", "\"hook\""));
            Files.writeString(copy.resolve("templates/notes.yaml"), """
                    apiVersion: v1
                    kind: ConfigMap
                    metadata: {name: notes}
                    data: {text: {{ include (print .Template.BasePath "/NOTES.txt") . | toJson }}}
                    """);
            return copy;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static Path copyTo(Path parent) throws IOException {
        Path copy = parent.resolve(FOLDER.getFileName());
        try (Stream<Path> files = Files.walk(FOLDER)) {
            for (Path file : files.toList()) {
                Files.copy(file, copy.resolve(FOLDER.relativize(file)));
            }
        }
        return copy;
    }

    static Path values(String name) {
        return Path.of("src/test/resources/chart", name + ".yaml");
    }

    static Chart render(String values) {
        return render("factorstream", values(values));
    }

    static Chart render(String release, Path... values) {
        TemplateCommand command = new Helm(WHOLE).template().withName(release).withNamespace(NAMESPACE);
        Arrays.stream(values).forEach(command::withValuesFile);
        return new Chart(Arrays.stream(command.call().split("(?m)^---$"))
                .filter(document -> !document.isBlank())
                .map(Chart::parse)
                .toList());
    }

    static HasMetadata parse(String document) {
        yaml(document);
        return KUBERNETES.unmarshal(document);
    }

    /** Refuses a key that stands twice, as the API server does. */
    static Map<String, Object> yaml(String document) {
        LoaderOptions options = new LoaderOptions();
        options.setAllowDuplicateKeys(false);
        return new Yaml(options).load(document);
    }

    <T> List<T> all(Class<T> kind) {
        return resources.stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    <T> T one(Class<T> kind) {
        assertThat(all(kind)).hasSize(1);
        return all(kind).get(0);
    }

    <T extends HasMetadata> T named(Class<T> kind, String name) {
        return all(kind).stream()
                .filter(resource -> resource.getMetadata().getName().equals(name))
                .findFirst()
                .orElseThrow(() -> new AssertionError("no " + kind.getSimpleName() + " is named " + name));
    }

    PodSpec pod() {
        return one(StatefulSet.class).getSpec().getTemplate().getSpec();
    }

    Container container() {
        return pod().getContainers().get(0);
    }

    Map<String, Object> options() {
        return yaml(named(ConfigMap.class, "factorstream").getData().get("factorstream.yaml"));
    }

    String notes() {
        return named(ConfigMap.class, "notes").getData().get("text");
    }

    List<Rule> alerts() {
        return one(PrometheusRule.class).getSpec().getGroups().get(0).getRules();
    }
}
