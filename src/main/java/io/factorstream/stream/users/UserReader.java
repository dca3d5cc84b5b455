package io.factorstream.stream.users;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.arrival.HeldItems;
import io.factorstream.model.arrival.Pair;
import io.factorstream.model.picks.ActionWeights;
import io.factorstream.model.posterior.UserEvidence;
import io.factorstream.publication.Publication;
import io.factorstream.stream.status.ServedModel;
import io.factorstream.stream.status.StatusBoard;
import io.factorstream.stream.status.TaskCounters;
import io.factorstream.stream.store.Claim;
import io.factorstream.stream.store.StoreKeys;
import io.factorstream.stream.store.VisitorLink;
import io.factorstream.stream.topics.Role;
import io.factorstream.stream.topics.StoreNames;
import io.factorstream.stream.topics.TopicLayout;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StoreQueryParameters;
import org.apache.kafka.streams.StreamsMetadata;
import org.apache.kafka.streams.errors.StreamsException;
import org.apache.kafka.streams.state.HostInfo;
import org.apache.kafka.streams.state.QueryableStoreTypes;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.jspecify.annotations.Nullable;

/** Reads users from this instance's stores, as their owner or from a standby copy, and says who else has them. */
public final class UserReader {
    private static final long CACHE_BYTES = Runtime.getRuntime().maxMemory() / 8;

    /** A copy further behind than this many changes is still being restored, and does not answer. */
    private static final long MAX_STANDBY_LAG = 10_000;

    private final TopicLayout layout;
    private final ServedModel served;
    private final StatusBoard board;
    private final ActionWeights actions;
    private final Map<Integer, OwnedUsers> ownedUsers;
    private final KafkaStreams streams;
    private final Cache<String, Stamped> cache = Caffeine.newBuilder()
            .maximumWeight(CACHE_BYTES)
            .weigher((String id, Stamped entry) -> entry.bytes())
            .executor(Runnable::run)
            .build();
    private final Cache<String, StampedItems> heldCache = Caffeine.newBuilder()
            .maximumWeight(CACHE_BYTES / 2)
            .weigher((String id, StampedItems entry) -> entry.held().bytes())
            .executor(Runnable::run)
            .build();
    private volatile @Nullable Publication cachedVersion;

    private record StampedItems(long stamp, Publication version, HeldItems held) {}

    private record Stamped(long stamp, UserView user, int bytes) {}

    /**
     * Where a user's partition is, as {@code host:port}.
     *
     * @param owner null during a rebalance, or if nobody runs it
     */
    public record Placement(@Nullable String owner, List<String> standbys) {}

    /** How a walk over a partition's users went. */
    public record Walk(boolean complete, boolean stale) {}

    /** This instance has no copy of the user's partition that it can vouch for. */
    public static final class UnavailableException extends RuntimeException {
        private static final long serialVersionUID = 1;

        UnavailableException(String message, @Nullable Throwable cause) {
            super(message, cause);
        }
    }

    public UserReader(
            TopicLayout layout,
            ServedModel served,
            StatusBoard board,
            ActionWeights actions,
            Map<Integer, OwnedUsers> ownedUsers,
            KafkaStreams streams) {
        this.layout = layout;
        this.served = served;
        this.board = board;
        this.actions = actions;
        this.ownedUsers = ownedUsers;
        this.streams = streams;
    }

    public int partitionOf(String userId) {
        return layout.partitionOf(userId);
    }

    /** Whether this instance is running the user's partition. */
    public boolean owns(String userId) {
        return owns(partitionOf(userId));
    }

    public boolean owns(int partition) {
        return ownedUsers.containsKey(partition);
    }

    public Placement placementOf(String userId) {
        return placementOf(partitionOf(userId));
    }

    public Placement placementOf(int partition) {
        TopicPartition inbox = new TopicPartition(Role.USERS.inbox(layout.topics()), partition);
        try {
            Collection<StreamsMetadata> instances = streams.streamsMetadataForStore(StoreNames.USER_STATES);
            return new Placement(
                    instances.stream()
                            .filter(each -> each.topicPartitions().contains(inbox))
                            .map(each -> endpoint(each.hostInfo()))
                            .findFirst()
                            .orElse(null),
                    instances.stream()
                            .filter(each -> each.standbyTopicPartitions().contains(inbox))
                            .map(each -> endpoint(each.hostInfo()))
                            .toList());
        } catch (StreamsException | IllegalStateException notRunning) {
            return new Placement(null, List.of());
        }
    }

    private static String endpoint(HostInfo host) {
        return (host.host().contains(":") ? "[" + host.host() + "]" : host.host()) + ":" + host.port();
    }

    /** The user if this instance owns them and has them in memory. It never blocks. */
    public @Nullable UserView cached(String userId) {
        OwnedUsers owned = ownedUsers.get(partitionOf(userId));
        Stamped entry = owned == null ? null : cache.getIfPresent(userId);
        boolean valid = owned != null
                && entry != null
                && entry.stamp() == owned.stamp(userId)
                && entry.user().version().equals(served.current());
        return valid && entry != null ? entry.user() : null;
    }

    /** The user's exact posterior under the served version. Reads the disk, and throws {@link UnavailableException}. */
    public UserView read(String userId) {
        UserView cached = cached(userId);
        if (cached != null) {
            return cached;
        }
        OwnedUsers owned = ownedUsers.get(partitionOf(userId));
        long stamp = owned == null ? 0 : owned.stamp(userId);
        UserView user = withStores(userId, (stores, stale) -> view(userId, stores, stale));
        if (owned != null && !user.stale()) {
            remember(user, stamp);
        }
        return user;
    }

    private void remember(UserView user, long stamp) {
        if (!user.version().equals(cachedVersion)) {
            // Entries hold on to their version, which may be most of the heap.
            cachedVersion = user.version();
            cache.invalidateAll();
            heldCache.invalidateAll();
        }
        int numbers = user.posterior().covariance().length + user.posterior().covariates().length;
        int bytes = 600
                + numbers * Double.BYTES
                + 2 * (user.userId().length() + user.attributes().toString().length());
        cache.put(user.userId(), new Stamped(stamp, user, bytes));
    }

    /** The ratings now held, in no useful order. */
    public List<Rating> ratings(String userId) {
        return withStores(userId, (stores, stale) -> stores.ratingsOf(userId));
    }

    /** What the user has taken, under the view's version. It costs a pass over their pairs once after each change. */
    public HeldItems held(UserView user) {
        String userId = user.userId();
        OwnedUsers owned = ownedUsers.get(partitionOf(userId));
        long stamp = owned == null ? 0 : owned.stamp(userId);
        StampedItems entry = owned == null ? null : heldCache.getIfPresent(userId);
        if (entry != null && entry.stamp() == stamp && entry.version().equals(user.version())) {
            return entry.held();
        }
        HeldItems held = new HeldItems(
                userId,
                user.version().basis(partitionOf(userId), actions),
                user.posterior().ratings());
        pairs(userId).forEach((itemId, pair) -> held.replace(itemId, Pair.EMPTY, pair));
        if (owned != null && user.version().equals(cachedVersion)) {
            heldCache.put(userId, new StampedItems(stamp, user.version(), held));
        }
        return held;
    }

    /** The user's ratings and events by item, with those that were taken back. */
    public Map<String, Pair> pairs(String userId) {
        return withStores(userId, (stores, stale) -> stores.pairsOf(userId));
    }

    /**
     * Hands over the pairs of each of a partition's users for as long as {@code goOn} holds. It reads the whole store.
     */
    public Walk walk(int partition, BooleanSupplier goOn, BiConsumer<String, Map<String, Pair>> action) {
        return withStores(partition, null, (stores, stale) -> new Walk(stores.forEachUserWhile(goOn, action), stale));
    }

    /** The first so many of the ids that have been merged into the user's. */
    public List<String> visitorIds(String userId, int most) {
        return withStores(
                userId,
                (stores, stale) -> Claim.of(userId, stores.states(), most).stream()
                        .map(claim -> claim.merge().visitorId())
                        .toList());
    }

    public Attributes attributes(String userId) {
        return withStores(
                userId,
                (stores, stale) -> Objects.requireNonNullElseGet(stores.state(userId), UserState::new).attributes);
    }

    private UserView view(String userId, UserStores stores, boolean stale) {
        Publication version = served.current();
        UserState stored = stores.state(userId);
        UserState state = stored == null ? new UserState() : stored;
        UserEvidence evidence = state.evidence(version);
        if (evidence == null) {
            List<Rating> ratings = state.ratings == 0 ? List.of() : stores.ratingsOf(userId);
            evidence = UserEvidence.of(version.model(), state.attributes, ratings);
        }
        if (stale && evidence.count() < state.ratings) {
            throw new UnavailableException("this instance's copy of the user's ratings is not whole yet", null);
        }
        VisitorLink link = stores.link(userId);
        return new UserView(
                userId,
                state.attributes,
                evidence.posterior(),
                state.interactions,
                version,
                state.isKnown(),
                link == null ? null : link.userId(),
                stale);
    }

    private <T> T withStores(String userId, BiFunction<UserStores, Boolean, T> reading) {
        return withStores(partitionOf(userId), userId, reading);
    }

    private <T> T withStores(int partition, @Nullable String userId, BiFunction<UserStores, Boolean, T> reading) {
        try {
            OwnedUsers owned = ownedUsers.get(partition);
            if (owned == null) {
                return reading.apply(standby(userId, partition), true);
            }
            T result = reading.apply(owned.stores, false);
            if (!owned.equals(ownedUsers.get(partition))) {
                // Its stores may have been wiped and reopened under the read.
                throw new UnavailableException("the user's partition has just left this instance", null);
            }
            return result;
        } catch (StreamsException | IllegalStateException e) {
            throw new UnavailableException("this instance has no open copy of the user's partition", e);
        }
    }

    private UserStores standby(@Nullable String userId, int partition) {
        UserStores stores =
                new UserStores(copyOf(StoreNames.USER_STATES, partition), copyOf(StoreNames.USER_RATINGS, partition));
        long held = TaskCounters.fromBytes(stores.states().get(StoreKeys.COUNTERS), layout.partitions()).changes;
        long behind = board.of(Role.USERS, partition).changes - held;
        // Only a copy that has every change can say that a user is unknown.
        if (behind > MAX_STANDBY_LAG
                || (behind > 0 && userId != null && stores.state(userId) == null && stores.link(userId) == null)) {
            throw new UnavailableException("this instance's copy of the user's partition is behind", null);
        }
        return stores;
    }

    private ReadOnlyKeyValueStore<Bytes, byte[]> copyOf(String store, int partition) {
        return streams.store(
                StoreQueryParameters.fromNameAndType(store, QueryableStoreTypes.<Bytes, byte[]>keyValueStore())
                        .withPartition(partition)
                        .enableStaleStores());
    }
}
