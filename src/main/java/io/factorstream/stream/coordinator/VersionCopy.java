package io.factorstream.stream.coordinator;

import io.factorstream.avro.ChoiceComplete;
import io.factorstream.avro.VersionComplete;
import io.factorstream.avro.VersionItems;
import io.factorstream.avro.VersionParameters;
import io.factorstream.publication.TopicFollower;
import io.factorstream.publication.VersionId;
import io.factorstream.stream.sweep.SweepChannel;
import io.factorstream.stream.task.TaskWiring;
import io.factorstream.stream.topics.OutputCodec;
import io.factorstream.stream.topics.TaskOutput;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiConsumer;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/**
 * Publishes an earlier version's records again under the next number, so that readers follow a rollback as they follow a
 * sweep. The parts go out as they are read, off the stream thread, and mean nothing until {@link #complete}.
 */
final class VersionCopy {
    final VersionId version;

    private final VersionId source;
    private final OutputCodec codec;
    private final SweepChannel channel;

    private final String loadingsTopic;
    private final String choicesTopic;
    private final List<TopicFollower> readers = new ArrayList<>();
    private final Queue<Future<?>> writes = new ConcurrentLinkedQueue<>();
    private final Map<String, Set<String>> partsByTopic = new ConcurrentHashMap<>();
    private final CompletableFuture<Void> written;
    private volatile @Nullable VersionComplete marker;
    private volatile @Nullable ChoiceComplete choiceMarker;

    VersionCopy(TaskWiring wiring, Map<String, Object> kafka, VersionId source, long number) {
        this.source = source;
        this.version = source.copy(
                number, HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong()));
        this.codec = wiring.codec();
        this.channel = wiring.sweeps().open(version.sweepId(), 0);

        this.loadingsTopic = wiring.layout().topics().loadings();
        this.choicesTopic = wiring.layout().topics().choices();
        this.written = CompletableFuture.allOf(
                        read(kafka, loadingsTopic, this::copyLoadings), read(kafka, choicesTopic, this::copyChoices))
                .thenRunAsync(this::awaitWrites, wiring.waiting());
    }

    private CompletableFuture<Void> read(Map<String, Object> kafka, String topic, BiConsumer<String, byte[]> copier) {
        TopicFollower reader = new TopicFollower(kafka, topic, record -> {
            if (record.value() != null && source.owns(record.key())) {
                copier.accept(record.key(), record.value());
            }
        });
        readers.add(reader);
        return reader.start().caughtUp();
    }

    private void copyLoadings(String key, byte[] value) {
        Object body = codec.bodyOfLoadings(value);
        if (body instanceof VersionComplete complete) {
            marker = complete;
        } else if (body instanceof VersionItems items) {
            items.setVersion(version.number());
            items.setSweepId(version.sweepId());
            write(loadingsTopic, key, codec.loadings(items));
        } else if (body instanceof VersionParameters parameters) {
            parameters.setVersion(version.number());
            parameters.setSweepId(version.sweepId());
            write(loadingsTopic, key, codec.loadings(parameters));
        }
    }

    /** Only their keys name the version. They are encoded again all the same, as the format may have been changed since. */
    private void copyChoices(String key, byte[] value) {
        Object body = codec.bodyOfChoices(value);
        if (body instanceof ChoiceComplete complete) {
            choiceMarker = complete;
        } else {
            write(choicesTopic, key, codec.choices((SpecificRecord) body));
        }
    }

    private void write(String topic, String key, byte[] value) {
        partsByTopic
                .computeIfAbsent(topic, absent -> ConcurrentHashMap.newKeySet())
                .add(key);
        writes.add(channel.publish(topic, version.keyFor(key), value));
    }

    private void awaitWrites() {
        try {
            for (Future<?> write : writes) {
                write.get();
            }
        } catch (ExecutionException e) {
            throw new CompletionException(e.getCause());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException();
        }
    }

    boolean hasEnded() {
        return written.isDone();
    }

    /** Once it has ended: what kept it from reading or writing, if anything. */
    @Nullable
    Throwable failure() {
        return written.handle((done, failure) -> failure instanceof CompletionException ? failure.getCause() : failure)
                .join();
    }

    /** Once it has ended without a failure: whether compaction had left all of the source. */
    boolean isWhole() {
        VersionComplete ratings = marker;
        ChoiceComplete choices = choiceMarker;
        return ratings != null
                && parts(loadingsTopic) == 1 + ratings.getItemRecords()
                && (!source.promisesChoices() || (choices != null && parts(choicesTopic) == choices.getItemRecords()));
    }

    /** Writes the markers of a whole copy. */
    void complete(TaskOutput output) {
        VersionComplete ratings = Objects.requireNonNull(marker);
        ChoiceComplete choices = choiceMarker;
        // It keeps the source's counts of changes, so the tasks lay all that came after that fit over it.
        output.sendLoadings(
                version.completeKey(),
                VersionComplete.newBuilder(ratings)
                        .setVersion(version.number())
                        .setSweepId(version.sweepId())
                        .setCreatedAt(System.currentTimeMillis())
                        .build());
        if (choices != null) {
            output.sendChoices(version.completeKey(), choices);
        }
    }

    private int parts(String topic) {
        return partsByTopic.getOrDefault(topic, Set.of()).size();
    }

    void close() {
        readers.forEach(TopicFollower::close);
    }
}
