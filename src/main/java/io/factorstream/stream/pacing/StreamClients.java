package io.factorstream.stream.pacing;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.function.ToIntFunction;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.KafkaClientSupplier;

/**
 * The usual clients for Streams, except that the main consumer tells its thread's {@link CommitCycle} of each poll, and
 * the producer checks the clock once in each transaction.
 */
public final class StreamClients implements KafkaClientSupplier {
    private final ToIntFunction<String> plannedPartitions;
    private final ClockWatch clock;

    /** Streams will see no more of a topic's partitions than the function says. */
    public StreamClients(ToIntFunction<String> plannedPartitions, ClockWatch clock) {
        this.clock = clock;
        this.plannedPartitions = plannedPartitions;
    }

    @Override
    public Consumer<byte[], byte[]> getConsumer(Map<String, Object> given) {
        Map<String, Object> config = new HashMap<>(given);
        config.put(ConsumerConfig.PARTITION_ASSIGNMENT_STRATEGY_CONFIG, PlannedPartitionsAssignor.class.getName());
        config.put(PlannedPartitionsAssignor.PLAN_CONFIG, plannedPartitions);
        Object limit =
                config.getOrDefault(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, ConsumerConfig.DEFAULT_MAX_POLL_RECORDS);
        int fullPoll = Integer.parseInt(limit.toString().strip());
        return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer()) {
            @Override
            public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
                CommitCycle cycle = CommitCycle.ofThisThread();
                cycle.workResumes(System.nanoTime());
                ConsumerRecords<byte[], byte[]> records = super.poll(timeout);
                cycle.polled(records.count(), records.count() >= fullPoll);
                return records;
            }
        };
    }

    @Override
    public Consumer<byte[], byte[]> getRestoreConsumer(Map<String, Object> config) {
        return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    @Override
    public Consumer<byte[], byte[]> getGlobalConsumer(Map<String, Object> config) {
        return getRestoreConsumer(config);
    }

    @Override
    public Producer<byte[], byte[]> getProducer(Map<String, Object> config) {
        return new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer()) {
            private boolean clockChecked;

            @Override
            public void beginTransaction() {
                clockChecked = false;
                super.beginTransaction();
            }

            @Override
            public Future<RecordMetadata> send(ProducerRecord<byte[], byte[]> record, Callback callback) {
                if (clockChecked || !record.topic().endsWith("-changelog")) {
                    return super.send(record, callback);
                }
                clockChecked = true;
                return super.send(record, clock.checking(record.timestamp(), callback));
            }
        };
    }

    @Override
    public Admin getAdmin(Map<String, Object> config) {
        return Admin.create(config);
    }
}
