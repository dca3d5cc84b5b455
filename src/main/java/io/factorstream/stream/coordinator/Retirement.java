package io.factorstream.stream.coordinator;

import io.factorstream.publication.Loadings;
import io.factorstream.publication.Publication;
import io.factorstream.publication.VersionId;
import io.factorstream.stream.topics.TaskOutput;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Tombstones old versions and the remains of broken publications. Use it only while nothing is being published. */
final class Retirement {
    private final Loadings loadings;
    private final SweepPolicy policy;
    private final TaskOutput output;

    /** By topic, those whose tombstones have been sent and not yet read back. */
    private final Map<String, Set<String>> retiredKeys = new HashMap<>();

    Retirement(Loadings loadings, SweepPolicy policy, TaskOutput output) {
        this.loadings = loadings;
        this.policy = policy;
        this.output = output;
    }

    void retireBefore(Publication served) {
        retire(output.topics().loadings(), loadings.keysOnTopic(), served);
        retire(output.topics().choices(), loadings.choiceKeysOnTopic(), served);
    }

    private void retire(String topic, Map<VersionId, Set<String>> onTopic, Publication served) {
        Set<String> retired = retiredKeys.computeIfAbsent(topic, absent -> new HashSet<>());
        Set<String> due = new HashSet<>();
        onTopic.forEach((id, keys) -> {
            boolean complete = keys.contains(id.completeKey());
            if (!policy.keeps(id, complete, served)) {
                due.addAll(keys);
            }
        });
        retired.retainAll(due);
        due.stream().filter(retired::add).forEach(key -> output.send(topic, 0, key, null));
    }
}
