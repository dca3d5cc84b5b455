package io.factorstream.stream.backup;

import io.factorstream.stream.intake.RestoreNote;
import io.factorstream.wire.Topics;
import io.factorstream.wire.records.Input;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** Sends the parts of an export that are no events, and so have to be put on the right partitions by hand. */
public final class NoteSender implements AutoCloseable {
    private final Export export;
    private final Topics topics;
    private final KafkaProducer<byte[], byte[]> producer;
    private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();
    private final Callback outcome = (metadata, problem) -> failure.compareAndSet(null, problem);

    public NoteSender(Export export, Map<String, Object> kafka, Topics topics) {
        Map<String, Object> settings = new HashMap<>(kafka);
        settings.put(ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG, true);
        settings.put(ProducerConfig.ACKS_CONFIG, "all");
        this.export = export;
        this.topics = topics;
        this.producer = new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
    }

    /** For the erasures, or a file of notes. Returns once all is acknowledged. */
    public void send(ExportFile file) {
        // An input topic may have more partitions than there are tasks, but hardly all four.
        int tasks = Arrays.stream(Input.values())
                .mapToInt(input -> producer.partitionsFor(input.topic(topics)).size())
                .min()
                .orElseThrow();
        if (file == ExportFile.ERASURES) {
            // A hash does not tell whose it is.
            int partitions = producer.partitionsFor(topics.ratings()).size();
            export.forEachMark(mark -> toUserTasks(IntStream.range(0, partitions), mark.toRecord()));
        } else {
            export.forEachNote(file, note -> send(note, tasks));
        }
        producer.flush();
        throwIfFailed();
    }

    private void send(RestoreNote note, int tasks) {
        if (note instanceof RestoreNote.FirstSeen seen) {
            byte[] key = seen.itemId().getBytes(StandardCharsets.UTF_8);
            send(new ProducerRecord<>(topics.items(), Topics.partitionOf(seen.itemId(), tasks), key, note.toRecord()));
        } else if (note instanceof RestoreNote.Position position) {
            toUserTasks(IntStream.of(position.partition() % tasks), note.toRecord());
        } else if (note instanceof RestoreNote.Row row) {
            Input own = ReadingCopy.ownInput(
                    row.topic(), new Topics(export.manifest().topicPrefix()));
            toUserTasks(
                    row.partitions().isEmpty()
                            ? IntStream.range(0, tasks)
                            : row.partitions().stream()
                                    .mapToInt(partition -> partition % tasks)
                                    .distinct(),
                    (own == null ? row : new RestoreNote.Row(own.topic(topics), List.of(), row.name(), row.last()))
                            .toRecord());
        }
    }

    private void toUserTasks(IntStream partitions, byte[] value) {
        partitions.forEach(partition -> send(new ProducerRecord<>(topics.ratings(), partition, null, value)));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback records the outcome.
    private void send(ProducerRecord<byte[], byte[]> record) {
        throwIfFailed();
        producer.send(record, outcome);
    }

    private void throwIfFailed() {
        Exception problem = failure.get();
        if (problem != null) {
            throw new UncheckedIOException(new IOException(
                    "sending to Kafka failed; it is safe to load the export again: " + problem.getMessage(), problem));
        }
    }

    @Override
    public void close() {
        producer.close(Duration.ZERO);
    }
}
