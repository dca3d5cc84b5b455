package io.factorstream.http.peers;

import io.factorstream.http.instance.Backend;
import io.factorstream.http.instance.Metrics;
import io.factorstream.http.request.Call;
import io.factorstream.http.request.Problem;
import io.factorstream.stream.Node;
import io.factorstream.stream.users.UserReader;
import io.factorstream.stream.users.UserView;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Has a read answered by the user's owner, or else by a standby, or not at all: never from a store that lacks the user. */
@Singleton
public final class UserRouter {
    private static final Duration REBALANCE_PATIENCE = Duration.ofSeconds(1);
    private static final Duration CATCH_UP_PATIENCE = Duration.ofMillis(250);
    private static final Duration PAUSE = Duration.ofMillis(100);

    private final Backend backend;
    private final Peers peers;
    private final Metrics metrics;

    /** One read, in both the ways that it can be done. */
    public record Read<T>(
            String userId, Supplier<T> here, Supplier<Peers.Question> question, Function<Peers.Reply, T> reply) {}

    /** The same for all users of a partition. */
    public record PartitionRead<T>(
            int partition, Supplier<T> here, Supplier<Peers.Question> question, Function<Peers.Reply, T> reply) {}

    UserRouter(Backend backend, Peers peers, Metrics metrics) {
        this.backend = backend;
        this.peers = peers;
        this.metrics = metrics;
    }

    /** Answers for the user in the path. Another instance gets the request as it came. */
    public Object answer(Call call, Function<UserView, Object> reading) {
        return readUser(
                call,
                call.userId(),
                reading,
                userId -> new Peers.Question(call.targetFor(userId), call.body()),
                Peers.Reply::relayed);
    }

    /** Reads the user, or the one that this id has been merged into. {@code question} asks another instance about an id. */
    public <T> T readUser(
            Call call,
            String userId,
            Function<UserView, T> reading,
            Function<String, Peers.Question> question,
            Function<Peers.Reply, T> reply) {
        UserReader users = backend.serving().users();
        Supplier<T> here = () -> {
            UserView user = users.read(userId);
            String known = user.mergedInto();
            return known == null
                    ? reading.apply(user)
                    : follow(
                            call,
                            new Read<>(
                                    known, () -> reading.apply(users.read(known)), () -> question.apply(known), reply));
        };
        return read(call, new Read<>(userId, here, () -> question.apply(userId), reply));
    }

    /** Takes a read from a merged id's owner on to the user's, although it may have been forwarded once already. */
    public <T> T follow(Call call, Read<T> read) {
        try {
            return route(call, ofPartition(read));
        } catch (InterruptedException e) {
            throw Problem.unavailable("this instance is stopping");
        }
    }

    /** The user, if answering needs neither the disk nor any waiting. */
    public @Nullable UserView cached(Call call, String userId) {
        Node node = backend.serving();
        UserView user = node.users().cached(userId);
        if (user == null || user.mergedInto() != null) {
            return null;
        }
        long needed = sendersPosition(call);
        return needed == 0 || needed <= node.progress().loadingsPosition() ? user : null;
    }

    public <T> T read(Call call, Read<T> read) {
        return read(call, ofPartition(read));
    }

    private <T> PartitionRead<T> ofPartition(Read<T> read) {
        return new PartitionRead<>(
                backend.serving().users().partitionOf(read.userId()), read.here(), read.question(), read.reply());
    }

    public <T> T read(Call call, PartitionRead<T> read) {
        try {
            return call.header(Peers.FORWARDED) == null ? route(call, read) : forAnotherInstance(call, read);
        } catch (InterruptedException e) {
            throw Problem.unavailable("this instance is stopping");
        }
    }

    private <T> T forAnotherInstance(Call call, PartitionRead<T> read) {
        backend.serving()
                .progress()
                .loadingsReach(sendersPosition(call), CATCH_UP_PATIENCE)
                .exceptionally(late -> null)
                .join();
        return read.here().get();
    }

    private static long sendersPosition(Call call) {
        String position = call.header(Peers.FORWARDED);
        try {
            return position == null ? 0 : Long.parseLong(position);
        } catch (NumberFormatException e) {
            throw Problem.invalid(Peers.FORWARDED, "must be a whole number");
        }
    }

    private <T> T route(Call call, PartitionRead<T> read) throws InterruptedException {
        Node node = backend.serving();
        long deadline = System.nanoTime() + REBALANCE_PATIENCE.toNanos();
        while (true) {
            T answer = node.users().owns(read.partition()) ? here(read, Metrics.Source.LOCAL) : null;
            if (answer != null) {
                return answer;
            }
            UserReader.Placement placement = node.users().placementOf(read.partition());
            answer = elsewhere(call, read, placement);
            if (answer != null) {
                return answer;
            }
            // A rebalance is over in a moment. A restore is not, nor is the wait for a lost owner's session to end.
            boolean ownerIsLost = placement.owner() != null && peers.isSilent(placement.owner());
            if (ownerIsLost || !node.isReady() || System.nanoTime() - deadline > 0) {
                metrics.read(Metrics.Source.UNAVAILABLE);
                throw Problem.unavailable("no instance can answer for this user at the moment");
            }
            TimeUnit.MILLISECONDS.sleep(PAUSE.toMillis());
        }
    }

    private <T> @Nullable T elsewhere(Call call, PartitionRead<T> read, UserReader.Placement placement)
            throws InterruptedException {
        T answer = ask(placement.owner(), call, read, Metrics.Source.FORWARDED);
        if (answer == null) {
            answer = here(read, Metrics.Source.STANDBY);
        }
        for (int n = 0; answer == null && n < placement.standbys().size(); n++) {
            answer = ask(placement.standbys().get(n), call, read, Metrics.Source.STANDBY);
        }
        return answer;
    }

    private <T> @Nullable T here(PartitionRead<T> read, Metrics.Source source) {
        try {
            T answer = read.here().get();
            metrics.read(source);
            return answer;
        } catch (UserReader.UnavailableException e) {
            return null;
        }
    }

    private <T> @Nullable T ask(@Nullable String peer, Call call, PartitionRead<T> read, Metrics.Source source)
            throws InterruptedException {
        Node node = backend.node();
        if (peer == null || peer.equals(node.settings().endpoint())) {
            return null;
        }
        Peers.Reply reply =
                peers.ask(peer, call, read.question().get(), node.progress().loadingsPosition());
        if (reply == null) {
            return null;
        }
        metrics.read(source);
        return read.reply().apply(reply);
    }
}
