package io.factorstream.http.lists;

import io.factorstream.http.request.HttpLimits;
import io.factorstream.http.request.Inputs;
import io.factorstream.http.request.Problem;
import io.factorstream.model.Attributes;
import io.factorstream.model.TopList;
import io.factorstream.model.arrival.Pair;
import io.factorstream.model.picks.History;
import io.factorstream.model.picks.Liking;
import io.factorstream.model.picks.Pick;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.model.ranking.ChoiceRecommender;
import io.factorstream.model.ranking.ItemAppeal;
import io.factorstream.publication.Publication;
import io.factorstream.stream.Node;
import io.factorstream.stream.users.UserReader;
import io.micronaut.http.HttpStatus;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A request for an item's best users. Each partition reads all of its users once for a shortlist, and then makes the
 * shortlisted users' own lists to see where the item stands in them.
 */
public final class AudienceRequest {
    /** Both count from the start, and end within the time for which another instance waits. */
    private static final Duration FOR_READING = Duration.ofSeconds(20);

    private static final Duration FOR_SCORING = Duration.ofSeconds(25);

    private static final int DEFAULT_LIMIT = 10;

    /** Beyond the least, the scoring of a shortlist ends after so many users of whom none was among its best. */
    private static final int LEAST_SCORED = 250;

    private static final int LONGEST_TAIL = 2500;

    /** Leaves the later partitions time for their least. */
    private static final Duration FOR_TAILS = Duration.ofSeconds(10);

    private static final int SCORED_PER_PLACE = 3;
    private static final int MOST_NAMES = 1000;

    private final Node node;
    private final String itemId;
    private final int limit;
    private final AttributeFilter filter;
    private final boolean includeTaken;
    private final long activeSince;
    private final long startedAt = System.nanoTime();

    public AudienceRequest(Inputs inputs, String itemId, Node node) {
        this.node = node;
        this.itemId = itemId;
        limit = inputs.limit(DEFAULT_LIMIT, HttpLimits.PAGE);
        filter = new AttributeFilter(inputs);
        includeTaken = inputs.flag("includeTaken");
        long period = inputs.period("activeWithin");
        activeSince = period == 0 ? Long.MIN_VALUE : System.currentTimeMillis() - period;
    }

    /** From this instance's copy of the partition, once one of the {@code turns} is free. */
    public Audience.Part search(int partition, Semaphore turns) {
        try {
            if (!turns.tryAcquire(nanosLeft(FOR_READING), TimeUnit.NANOSECONDS)) {
                return new Audience.Part(
                        new Audience(List.of(), 0, false, node.served().number(), false, null), Set.of());
            }
        } catch (InterruptedException e) {
            throw Problem.unavailable("this instance is stopping");
        }
        try {
            return new Search(node.served()).of(partition);
        } finally {
            turns.release();
        }
    }

    private long nanosLeft(Duration allowed) {
        return allowed.toNanos() - (System.nanoTime() - startedAt);
    }

    /** The parts must be of one version. */
    public Audience join(List<Audience.Part> parts) {
        List<Audience> all = parts.stream().map(Audience.Part::audience).toList();
        TopList<Audience.Prospect> best = best(limit);
        all.forEach(part -> part.users().forEach(best::offer));
        Warnings warnings = new Warnings(
                parts.stream().flatMap(part -> part.attributeNames().stream()).collect(Collectors.toSet()),
                "user who was considered");
        filter.warn(warnings);
        return new Audience(
                best.toList(),
                all.stream().mapToLong(Audience::usersSeen).sum(),
                all.stream().allMatch(Audience::complete),
                all.get(0).modelVersion(),
                all.stream().anyMatch(Audience::stale),
                warnings.toList());
    }

    private static TopList<Audience.Prospect> best(int most) {
        return new TopList<>(most, Audience.Prospect::score, Audience.Prospect::userId);
    }

    private final class Search {
        private final Publication version;
        private final Liking liking;
        private final ItemAppeal appeal;
        private final int least = LEAST_SCORED + SCORED_PER_PLACE * limit / node.partitions();
        private final TopList<Audience.Prospect> shortlist = best(least + LONGEST_TAIL);
        private final Set<String> attributeNames = new HashSet<>();
        private long seen;

        Search(Publication version) {
            if (version.choices().numberOf(itemId) < 0) {
                throw version.hasChoices()
                        ? new Problem(
                                HttpStatus.NOT_FOUND,
                                "item '" + Problem.quote(itemId) + "' has no takers or attributes")
                        : new Problem(
                                HttpStatus.CONFLICT,
                                "the served version has no choice model; the next sweep brings one");
            }
            this.version = version;
            this.liking = version.choices().model().parameters().liking();
            this.appeal = new ItemAppeal(version.choices(), itemId);
        }

        Audience.Part of(int partition) {
            UserReader.Walk walk = node.users().walk(partition, () -> nanosLeft(FOR_READING) > 0, this::consider);
            TopList<Audience.Prospect> best = best(limit);
            boolean scored = scoreShortlist(best);
            return new Audience.Part(
                    new Audience(best.toList(), seen, walk.complete() && scored, version.number(), walk.stale(), null),
                    attributeNames);
        }

        /** Goes down the shortlist for as long as it yields, and says whether there was time for the least. */
        private boolean scoreShortlist(TopList<Audience.Prospect> best) {
            List<Audience.Prospect> users = shortlist.toList();
            // About those that will be among the whole cluster's best.
            TopList<Audience.Prospect> leaders = best(1 + 2 * limit / node.partitions());
            int lastFind = 0;
            for (int n = 0; n < users.size() && (n < least || n - lastFind < LEAST_SCORED); n++) {
                if (nanosLeft(n < least ? FOR_SCORING : FOR_TAILS) <= 0) {
                    return n >= least;
                }
                Audience.Prospect user = score(users.get(n));
                if (user != null) {
                    lastFind = user.score() > leaders.bar() ? n : lastFind;
                    leaders.offer(user);
                    best.offer(user);
                }
            }
            return true;
        }

        private void consider(String userId, Map<String, Pair> pairs) {
            List<Pick> picks = Pair.picksOf(pairs, node.settings().actions());
            if (picks.isEmpty()) {
                return;
            }
            seen++;
            long lastActiveAt = picks.stream().mapToLong(Pick::time).max().orElseThrow();
            if (lastActiveAt < activeSince || isRuledOut(pairs)) {
                return;
            }
            double guess = appeal.guess(History.of(userId, liking, picks));
            if (guess >= shortlist.bar() && (filter.isEmpty() || passesFilter(userId))) {
                shortlist.offer(new Audience.Prospect(userId, guess, lastActiveAt));
            }
        }

        private boolean isRuledOut(Map<String, Pair> pairs) {
            Pick own = pairs.getOrDefault(itemId, Pair.EMPTY)
                    .pick(itemId, node.settings().actions());
            return own != null && (!includeTaken || liking.weightOf(own.rated(), own.strength()) < 0);
        }

        private boolean passesFilter(String userId) {
            Attributes attributes = node.users().attributes(userId);
            if (attributeNames.size() < MOST_NAMES) {
                attributeNames.addAll(attributes.asMap().keySet());
            }
            return filter.test(attributes);
        }

        /** From the pairs, since the reader's own posterior may be under a later version by now. */
        private Audience.@Nullable Prospect score(Audience.Prospect user) {
            String userId = user.userId();
            Map<String, Pair> pairs = node.users().pairs(userId);
            List<Pick> picks = Pair.picksOf(pairs, node.settings().actions());
            // They may have been erased since the walk.
            if (picks.isEmpty()) {
                return null;
            }
            Chooser.Member member = Chooser.Member.of(
                    version, userId, node.users().attributes(userId), Pair.ratingsOf(userId, pairs), picks, Map.of());
            ChoiceRecommender lists = new ChoiceRecommender(
                    version.choices(),
                    member.history().get(),
                    version.predictor(),
                    member.posterior(),
                    Attributes.NONE,
                    UserPosterior.NO_TIME);
            double share = appeal.share(
                    lists,
                    id -> (includeTaken || !member.hasTaken().test(id))
                            && !node.catalogue().isWithdrawn(id));
            return new Audience.Prospect(userId, share, user.lastActiveAt());
        }
    }
}
