package io.factorstream.stream.status;

import io.factorstream.publication.TopicFollower;
import io.factorstream.stream.store.ValueWriter;
import io.factorstream.stream.topics.InputTopic;
import io.factorstream.stream.topics.Role;
import io.factorstream.wire.StartupException;
import io.factorstream.wire.Topics;
import io.factorstream.wire.records.Input;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** A deployment's progress as a process outside it sees it, through Kafka alone. Thread-safe. */
public final class RemoteStatus implements AutoCloseable {
    private final Map<String, Object> kafka;
    private final Topics topics;
    private final int partitions;
    private final StatusBoard board;
    private final TopicFollower follower;

    /** Returns once the tasks' reports so far have been read. The service must have created its topics. */
    public RemoteStatus(Map<String, Object> kafka, Topics topics) {
        this.kafka = kafka;
        this.topics = topics;
        String status = Role.statusTopic(topics);
        try (Admin admin = Admin.create(kafka)) {
            var described = admin.describeTopics(List.of(status))
                    .allTopicNames()
                    .toCompletionStage()
                    .toCompletableFuture()
                    .join();
            this.partitions =
                    Objects.requireNonNull(described.get(status)).partitions().size();
            this.board = new StatusBoard(partitions);
            this.follower = new TopicFollower(kafka, status, board::accept).start();
            follower.caughtUp().join();
        } catch (CompletionException e) {
            throw new StartupException("cannot follow the service's progress on " + status + ": " + e.getMessage(), e);
        }
    }

    /** Throws if the reports can no longer be read. */
    public void check() throws IOException {
        if (follower.failure().isDone()) {
            Throwable cause = follower.failure().join();
            throw new IOException("cannot follow the service's progress any longer: " + cause.getMessage(), cause);
        }
    }

    /** Every record of one of the deployment's own input topics before this offset has been handled. */
    public long position(TopicPartition partition) {
        Input holds = Stream.of(Input.values())
                .filter(input -> input.topic(topics).equals(partition.topic()))
                .findFirst()
                .orElseThrow();
        InputTopic topic = new InputTopic(partition.topic(), holds, false);
        return board.of(topic.reader(), partition.partition() % partitions).position(topic, partition.partition());
    }

    /** Holds once the tasks of this role have taken all that other tasks have sent them so far. */
    public BooleanSupplier inboxesEmptied(Role role) {
        long[] sent = IntStream.range(0, partitions)
                .mapToLong(to -> board.sum(from -> (role == Role.USERS ? from.sentToUsers : from.sentToItems)[to]))
                .toArray();
        return () -> IntStream.range(0, partitions).allMatch(to -> board.of(role, to).received >= sent[to]);
    }

    public long rejected() {
        return board.sum(task -> task.rejected);
    }

    public List<ClusterStatus.Rejection> rejections() {
        return RecentRejections.commonest(board.all().map(task -> task.intake.rejections), System.currentTimeMillis());
    }

    public CoordinatorState sweeps() {
        return board.coordinator();
    }

    /** No user's record names a version older than this. */
    public long republished() {
        return board.republished();
    }

    /** Returns the request's number, which {@link CoordinatorState#answered} will reach. */
    public long requestSweep() throws IOException, InterruptedException {
        String inbox = Role.COORDINATOR.inbox(topics);
        try (var producer = new KafkaProducer<>(kafka, new ByteArraySerializer(), new ByteArraySerializer())) {
            return 1
                    + producer.send(new ProducerRecord<>(inbox, 0, null, new ValueWriter(0).toBytes()))
                            .get()
                            .offset();
        } catch (ExecutionException e) {
            throw new IOException("cannot request a sweep on " + inbox + ": " + e.getMessage(), e);
        }
    }

    @Override
    public void close() {
        follower.close();
    }
}
