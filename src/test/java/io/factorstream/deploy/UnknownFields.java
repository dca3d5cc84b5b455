package io.factorstream.deploy;

import io.fabric8.kubernetes.api.model.GenericKubernetesResource;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.autoscaling.v2.HorizontalPodAutoscalerBehavior;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.json.JsonMapper;

/** fabric8 keeps a misspelt field as an additional property. This finds them at any depth. */
final class UnknownFields {
    private static final JsonMapper STRICT = JsonMapper.builder()
            .enable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .build();

    /** fabric8 has no model of KEDA, so these are the fields of its specification that the chart may use. */
    record ScaledObject(
            Target scaleTargetRef,
            int minReplicaCount,
            int maxReplicaCount,
            Advanced advanced,
            List<Trigger> triggers) {}

    record Target(String apiVersion, String kind, String name) {}

    record Advanced(Autoscaler horizontalPodAutoscalerConfig) {}

    record Autoscaler(String name, HorizontalPodAutoscalerBehavior behavior) {}

    record Trigger(String type, String metricType, Query metadata, Target authenticationRef) {}

    record Query(String serverAddress, String query, String threshold, String ignoreNullValues, String authModes) {}

    private UnknownFields() {}

    static ScaledObject scaledObject(GenericKubernetesResource resource) {
        return STRICT.convertValue(resource.getAdditionalProperties().get("spec"), ScaledObject.class);
    }

    static List<String> in(HasMetadata resource) {
        List<String> found = new ArrayList<>();
        if (resource instanceof GenericKubernetesResource generic
                && generic.getKind().equals("ScaledObject")) {
            walk(List.of(generic.getMetadata(), scaledObject(generic)), "ScaledObject", found);
        } else {
            walk(resource, resource.getKind(), found);
        }
        return found;
    }

    private static void walk(Object value, String path, List<String> found) {
        if (value instanceof Collection<?> items) {
            items.forEach(item -> walk(item, path, found));
        } else if (value instanceof Map<?, ?> map) {
            walk(map.values(), path, found);
        } else if (value != null && value.getClass().getName().startsWith("io.")) {
            for (Class<?> type = value.getClass(); type.getName().startsWith("io."); type = type.getSuperclass()) {
                for (Field field : type.getDeclaredFields()) {
                    if (field.getName().equals("additionalProperties")) {
                        ((Map<?, ?>) read(field, value)).keySet().forEach(key -> found.add(path + "." + key));
                    } else if (!Modifier.isStatic(field.getModifiers())) {
                        walk(read(field, value), path + "." + field.getName(), found);
                    }
                }
            }
        }
    }

    private static Object read(Field field, Object owner) {
        try {
            field.setAccessible(true);
            return field.get(owner);
        } catch (IllegalAccessException e) {
            throw new AssertionError(e);
        }
    }
}
