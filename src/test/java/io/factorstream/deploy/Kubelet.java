package io.factorstream.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.KeyToPath;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.SecretKeySelector;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeMount;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** Fills a container's variables and volumes as Kubernetes would. Secrets are keyed by NAME/KEY. */
record Kubelet(Chart chart, String podName, Map<String, byte[]> secrets) {
    private static final Pattern REFERENCE = Pattern.compile("\\$\\((\\w+)\\)");

    Map<String, String> environment(Container container) {
        Map<String, String> variables = new HashMap<>();
        for (EnvVar variable : container.getEnv()) {
            String value;
            if (variable.getValueFrom() == null) {
                value = REFERENCE.matcher(variable.getValue()).replaceAll(match -> variables.get(match.group(1)));
            } else if (variable.getValueFrom().getFieldRef() != null) {
                assertThat(variable.getValueFrom().getFieldRef().getFieldPath()).isEqualTo("metadata.name");
                value = podName;
            } else {
                value = secret(variable.getValueFrom().getSecretKeyRef());
            }
            if (value != null) {
                variables.put(variable.getName(), value);
            }
        }
        return variables;
    }

    String secret(SecretKeySelector selector) {
        byte[] value = secrets.get(selector.getName() + "/" + selector.getKey());
        assertThat(value != null || Boolean.TRUE.equals(selector.getOptional()))
                .as("%s exists", selector)
                .isTrue();
        return value == null ? null : new String(value, UTF_8);
    }

    void mountVolumes(PodSpec pod, LocalContainer local) throws IOException {
        Map<String, Path> folders = new HashMap<>();
        for (VolumeMount mount : pod.getContainers().get(0).getVolumeMounts()) {
            folders.put(mount.getName(), local.mount(mount.getMountPath()));
        }
        for (Volume volume : pod.getVolumes()) {
            Path folder = folders.get(volume.getName());
            if (volume.getConfigMap() != null) {
                ConfigMap map =
                        chart.named(ConfigMap.class, volume.getConfigMap().getName());
                for (Map.Entry<String, String> file : map.getData().entrySet()) {
                    Files.writeString(folder.resolve(file.getKey()), local.localise(file.getValue()));
                }
            } else if (volume.getSecret() != null) {
                for (KeyToPath item : volume.getSecret().getItems()) {
                    byte[] content = secrets.get(volume.getSecret().getSecretName() + "/" + item.getKey());
                    Files.write(folder.resolve(item.getPath()), content);
                }
            }
        }
    }
}
