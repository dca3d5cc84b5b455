package io.factorstream.stream.status;

import io.factorstream.stream.store.ValueReader;
import io.factorstream.stream.store.ValueWriter;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The part of a task's {@link TaskCounters} that tells how the reading of its topics goes. */
public final class IntakeCounters {
    /** All of this goes into one record with every commit. */
    private static final int MOST_OFFERED_POSITIONS = 10_000;

    private static final int MOST_OFFERED_TOPICS = 32;

    /** The offset after the last handled record of the task's inbox. */
    public long inboxPosition;

    /** Records that have left the middle of the queue of those that wait for the registry. */
    public long leftQueue;

    /** Offsets that Kafka deleted before the task had read them. */
    public long expired;

    /** Why records wait for the registry, or empty. */
    public String registryProblem = "";

    /** Why partitions cannot be read, or empty. */
    public String readingProblem = "";

    public final RecentRejections rejections = new RecentRejections();

    private final Map<String, Topic> topics = new TreeMap<>();

    /** The offsets are those of the partitions that Kafka Streams does not bring. */
    private record Topic(String id, Map<Integer, Long> offsets) {}

    /** The id that the topic had when the task's positions in it were taken; null before it is first seen. */
    public @Nullable String topicId(String topic) {
        Topic known = topics.get(topic);
        return known == null ? null : known.id;
    }

    /** By topic and then by partition, the positions that are kept here. */
    public Map<String, Map<Integer, Long>> positions() {
        Map<String, Map<Integer, Long>> positions = new TreeMap<>();
        topics.forEach((name, topic) -> positions.put(name, new TreeMap<>(topic.offsets)));
        return positions;
    }

    /** A position in a topic that is not read yet, unless one is held. False if there is no room for it. */
    public boolean offerPosition(String topic, String id, int partition, long offset) {
        int held =
                topics.values().stream().mapToInt(known -> known.offsets.size()).sum();
        if (held >= MOST_OFFERED_POSITIONS || (topics.size() >= MOST_OFFERED_TOPICS && !topics.containsKey(topic))) {
            return false;
        }
        Topic known = topics.computeIfAbsent(topic, absent -> new Topic(id, new TreeMap<>()));
        if (known.id.equals(id)) {
            known.offsets.putIfAbsent(partition, offset);
        }
        return true;
    }

    /** Forgets the positions kept here. */
    public void startTopic(String topic, String id) {
        topics.put(topic, new Topic(id, new TreeMap<>()));
    }

    /** −1 if the partition has not been seen. */
    long position(String topic, int partition) {
        Topic known = topics.get(topic);
        return known == null ? -1 : known.offsets.getOrDefault(partition, -1L);
    }

    void setPosition(String topic, int partition, long offset) {
        Topic known = topics.get(topic);
        if (known == null) {
            throw new IllegalStateException("the topic " + topic + " was read before its id was known");
        }
        known.offsets.put(partition, offset);
    }

    void writeTo(ValueWriter out) {
        out.whole(inboxPosition).whole(leftQueue).whole(expired);
        out.text(registryProblem).text(readingProblem).whole(topics.size());
        topics.forEach((name, topic) -> {
            out.text(name).text(topic.id).whole(topic.offsets.size());
            topic.offsets.forEach((partition, offset) -> out.whole(partition).whole(offset));
        });
        rejections.writeTo(out);
    }

    void readFrom(ValueReader in) {
        inboxPosition = in.whole();
        leftQueue = in.whole();
        expired = in.whole();
        registryProblem = in.text();
        readingProblem = in.text();
        for (int topicsLeft = in.count(); topicsLeft > 0; topicsLeft--) {
            String name = in.text();
            startTopic(name, in.text());
            for (int left = in.count(); left > 0; left--) {
                setPosition(name, in.count(), in.whole());
            }
        }
        rejections.readFrom(in);
    }
}
