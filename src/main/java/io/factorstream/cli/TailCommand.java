package io.factorstream.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.factorstream.avro.TopItem;
import io.factorstream.avro.UserPrediction;
import io.factorstream.cli.feed.EventSender;
import io.factorstream.cli.options.KafkaOptions;
import io.factorstream.publication.TopicFollower;
import io.factorstream.wire.InvalidEventException;
import io.factorstream.wire.RecordCodec;
import io.factorstream.wire.RegistryUnavailableException;
import io.factorstream.wire.StartupException;
import io.factorstream.wire.WireFormat;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code factorstream tail}. */
@Command(name = "tail", description = "Print users' predictions as JSON lines: those on the topic, then new ones.")
@SuppressWarnings("NullAway.Init") // Picocli fills the fields.
final class TailCommand implements Callable<Integer> {
    @Option(names = "--user", paramLabel = "ID", description = "Only this user's records.")
    private @Nullable String user;

    @Option(names = "--only-new", description = "Pass over the records that the topic holds now.")
    private boolean onlyNew;

    @Option(names = "--no-follow", description = "Stop at the end of the topic.")
    private boolean noFollow;

    @Mixin
    private final KafkaOptions kafka = new KafkaOptions();

    @Spec
    private CommandSpec spec;

    private final CompletableFuture<Void> ended = new CompletableFuture<>();

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Every outcome reaches `ended`.
    public Integer call() throws InterruptedException {
        if (onlyNew && noFollow) {
            throw new IllegalArgumentException("--only-new with --no-follow would print nothing");
        }
        String servers = kafka.requireBootstrapServers();
        String topic = kafka.topics().userPredictions();
        RecordCodec codec = new RecordCodec(WireFormat.AVRO, kafka.registry());
        kafka.checkReachable(servers);
        if (noFollow) {
            EventSender.requireTopics(kafka, servers, List.of(topic));
        }
        PrintWriter out = spec.commandLine().getOut();
        try (TopicFollower follower =
                new TopicFollower(kafka.clientSettings(servers), topic, new Printer(codec, out))) {
            follower.failure()
                    .thenAccept(e -> ended.completeExceptionally(
                            new StartupException("cannot read " + topic + ": " + e.getMessage(), e)));
            (onlyNew ? follower.startAtEnd() : follower.start()).caughtUp().thenRun(() -> caughtUp(topic));
            ended.get();
        } catch (ExecutionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
        }
        return ExitCode.OK;
    }

    private void caughtUp(String topic) {
        if (noFollow) {
            ended.complete(null);
        } else if (!ended.isDone()) {
            spec.commandLine().getErr().println("Following " + topic + ". Ctrl-C stops.");
        }
    }

    /** A class of its own, because picocli reflects on the command's methods and would load Kafka for any command. */
    private final class Printer implements Consumer<ConsumerRecord<String, byte[]>> {
        private final RecordCodec codec;
        private final PrintWriter out;

        Printer(RecordCodec codec, PrintWriter out) {
            this.codec = codec;
            this.out = out;
        }

        @Override
        public void accept(ConsumerRecord<String, byte[]> record) {
            if (ended.isDone() || (user != null && !user.equals(record.key()))) {
                return;
            }
            try {
                out.println(line(record));
            } catch (InvalidEventException e) {
                ended.completeExceptionally(new IllegalArgumentException(
                        record.topic() + ", partition " + record.partition() + ", offset " + record.offset() + ": "
                                + e.getMessage(),
                        e));
            } catch (RegistryUnavailableException e) {
                // The follower offers the record again.
                throw e;
            } catch (RuntimeException e) {
                ended.completeExceptionally(e);
            }
        }

        private ObjectNode line(ConsumerRecord<String, byte[]> record) {
            ObjectNode line = JsonNodeFactory.instance.objectNode().put("userId", record.key());
            if (record.value() == null) {
                return line.put("removed", true);
            }
            UserPrediction prediction = codec.decode(record.value(), UserPrediction.class);
            ArrayNode top = line.put("modelVersion", prediction.getModelVersion())
                    .put("ratings", prediction.getRatings())
                    .putArray("top");
            for (TopItem item : prediction.getTop()) {
                top.addObject()
                        .put("itemId", item.getItemId())
                        .put("score", item.getScore())
                        .put("mean", item.getMean())
                        .put("stddev", item.getStddev());
            }
            return line;
        }
    }
}
