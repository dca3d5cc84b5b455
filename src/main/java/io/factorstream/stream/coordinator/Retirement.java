package io.factorstream.stream.coordinator;

import io.factorstream.publication.Loadings;
import io.factorstream.publication.Publication;
import io.factorstream.publication.VersionId;
import io.factorstream.stream.status.Laps;
import io.factorstream.stream.topics.TaskOutput;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;

/** Tombstones old versions and the remains of broken publications. */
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

    /** Call it only while nothing is being published. */
    void retireBefore(Publication served, Laps laps) {
        Set<Long> kept = policy.versionsKept(laps, served.number());
        retire((id, complete) -> !complete || (id.number() < served.number() && !kept.contains(id.number())));
    }

    /** Call it before a version's marker: a consumer that has no room for the version would drop one that is in use. */
    void makeRoomFor(long number, Laps laps) {
        Set<Long> kept = policy.versionsKept(laps, number);
        retire((id, complete) -> complete && id.number() < number - 1 && !kept.contains(id.number()));
    }

    private void retire(BiPredicate<VersionId, Boolean> isDue) {
        retire(output.topics().loadings(), loadings.keysOnTopic(), isDue);
        retire(output.topics().choices(), loadings.choiceKeysOnTopic(), isDue);
    }

    private void retire(String topic, Map<VersionId, Set<String>> onTopic, BiPredicate<VersionId, Boolean> isDue) {
        Set<String> retired = retiredKeys.computeIfAbsent(topic, absent -> new HashSet<>());
        Set<String> due = new HashSet<>();
        onTopic.forEach((id, keys) -> {
            if (isDue.test(id, keys.contains(id.completeKey()))) {
                due.addAll(keys);
            }
        });
        retired.retainAll(due);
        due.stream().filter(retired::add).forEach(key -> output.send(topic, 0, key, null));
    }
}
