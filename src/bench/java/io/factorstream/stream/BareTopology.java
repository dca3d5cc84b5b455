package io.factorstream.stream;

import io.factorstream.cli.ServeFlags;
import io.factorstream.stream.settings.NodeSettings;
import io.factorstream.stream.topics.TopicSetup;
import io.factorstream.wire.Topics;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.ProcessorSupplier;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;

/**
 * The peer of the ingest and freshness benchmarks: for each record it reads and writes one stored value and emits one
 * record, exactly once. It lives in this package to take the service's own Streams, client and store settings.
 */
public final class BareTopology {
    public static final String READY = "running";

    private static final String STORE = "values";
    private static final long QUIET_MILLIS = 150;
    private static final AtomicLong LAST_RECORD_AT = new AtomicLong();

    private BareTopology() {}

    /** The arguments are the stored value's size, the emitted record's size, and the flags of {@code serve}. */
    public static void main(String[] args) throws ExecutionException, InterruptedException {
        byte[] stored = noise(Integer.parseInt(args[0]));
        byte[] emitted = noise(Integer.parseInt(args[1]));
        NodeSettings settings = new ServeFlags(Arrays.copyOfRange(args, 3, args.length)).node();
        Topics topics = settings.topics();
        try (Admin admin = Admin.create(settings.kafka())) {
            NewTopic input = new NewTopic(topics.ratings(), settings.partitions(), (short) 1);
            NewTopic events = new NewTopic(topics.events(), settings.partitions(), (short) 1);
            NewTopic output = new NewTopic(topics.userPredictions(), settings.partitions(), (short) 1)
                    .configs(Map.of(TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_COMPACT));
            admin.createTopics(List.of(input, events, output)).all().get();
        }
        ProcessorSupplier<byte[], byte[], byte[], byte[]> processor = () -> new ReadWriteEmit(stored, emitted);
        Topology topology = new Topology()
                .addSource(
                        "in",
                        new ByteArrayDeserializer(),
                        new ByteArrayDeserializer(),
                        topics.ratings(),
                        topics.events())
                .addProcessor("work", processor, "in")
                .addStateStore(
                        Stores.keyValueStoreBuilder(
                                        Stores.persistentKeyValueStore(STORE), Serdes.Bytes(), Serdes.ByteArray())
                                .withLoggingEnabled(TopicSetup.CHANGELOG),
                        "work")
                .addSink("out", topics.userPredictions(), new ByteArraySerializer(), new ByteArraySerializer(), "work");
        Properties config = KafkaConfig.streams(settings);
        // The peer commits as often as the service does in the same situation.
        if (!Boolean.parseBoolean(args[2])) {
            config.put(
                    StreamsConfig.COMMIT_INTERVAL_MS_CONFIG,
                    settings.commitInterval().toMillis());
        }
        KafkaStreams streams = new KafkaStreams(topology, config);
        streams.setStateListener((now, before) -> {
            if (now == KafkaStreams.State.RUNNING) {
                System.out.println(READY);
            } else if (now == KafkaStreams.State.ERROR) {
                Runtime.getRuntime().halt(1);
            }
        });
        streams.start();
    }

    private static byte[] noise(int size) {
        byte[] bytes = new byte[size];
        new SplittableRandom(size).nextBytes(bytes);
        return bytes;
    }

    private static final class ReadWriteEmit extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
        private final byte[] initial;
        private final byte[] emitted;

        @SuppressWarnings("NullAway.Init") // Streams calls init first.
        private KeyValueStore<Bytes, byte[]> store;

        ReadWriteEmit(byte[] initial, byte[] emitted) {
            this.initial = initial;
            this.emitted = emitted;
        }

        @Override
        public void init(ProcessorContext<byte[], byte[]> context) {
            super.init(context);
            store = context.getStateStore(STORE);
            // At the end of a backlog the service commits without waiting for the timer, so its peer does too.
            context.schedule(Duration.ofMillis(20), PunctuationType.WALL_CLOCK_TIME, now -> {
                if (LAST_RECORD_AT.get() != 0 && now - LAST_RECORD_AT.get() >= QUIET_MILLIS) {
                    LAST_RECORD_AT.set(0);
                    context.commit();
                }
            });
        }

        @Override
        public void process(Record<byte[], byte[]> record) {
            Bytes key = Bytes.wrap(record.key());
            byte[] before = store.get(key);
            byte[] after = (before == null ? initial : before).clone();
            after[0]++;
            store.put(key, after);
            LAST_RECORD_AT.lazySet(context().currentSystemTimeMs());
            context().forward(record.withValue(emitted));
        }
    }
}
