package io.factorstream.http.lists;

import io.factorstream.http.request.Occasion;
import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.arrival.HeldItems;
import io.factorstream.model.arrival.Pair;
import io.factorstream.model.picks.ActionWeights;
import io.factorstream.model.picks.History;
import io.factorstream.model.picks.Liking;
import io.factorstream.model.picks.Pick;
import io.factorstream.model.posterior.Predictor;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.model.ranking.Group;
import io.factorstream.model.ranking.Ignored;
import io.factorstream.publication.Publication;
import io.factorstream.stream.users.UserReader;
import io.factorstream.stream.users.UserView;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Whom a list is for, under one version: a user, a visitor or the members of a group.
 *
 * @param strategy null for one person
 */
public record Chooser(Publication version, List<Member> members, Group.@Nullable Strategy strategy, boolean stale) {
    /**
     * One person. The last two may cost a pass over all that is stored of them.
     *
     * @param ignored when each item that they have ignored was last shown
     */
    public record Member(
            UserPosterior posterior,
            Supplier<History> history,
            Predicate<String> hasTaken,
            Supplier<List<Pick>> picks,
            Supplier<Map<String, Long>> ignored) {
        /** From all that they have rated and done. */
        public static Member of(
                Publication version,
                String userId,
                Attributes attributes,
                List<Rating> ratings,
                List<Pick> picks,
                Map<String, Long> ignored) {
            Set<String> taken = picks.stream().map(Pick::itemId).collect(Collectors.toSet());
            return new Member(
                    UserPosterior.of(version.model(), attributes, ratings),
                    () -> History.of(
                            userId, version.choices().model().parameters().liking(), picks),
                    taken::contains,
                    () -> picks,
                    () -> ignored);
        }
    }

    public static Chooser of(UserView user, UserReader users, ActionWeights actions) {
        HeldItems held = users.held(user);
        Member only = new Member(
                user.posterior(),
                held::history,
                held::isTaken,
                () -> Pair.picksOf(users.pairs(user.userId()), actions),
                () -> Ignored.among(users.pairs(user.userId()), actions));
        return new Chooser(user.version(), List.of(only), null, user.stale());
    }

    /** Every item that any member dislikes. */
    List<String> dislikes() {
        Liking liking = version.choices().model().parameters().liking();
        return members.stream()
                .flatMap(member -> member.picks().get().stream())
                .filter(pick -> liking.weightOf(pick.rated(), pick.strength()) < 0)
                .map(Pick::itemId)
                .toList();
    }

    /** The items that were shown to any member after this time, and that they ignored. */
    List<String> ignoredSince(long time) {
        return members.stream()
                .flatMap(member -> member.ignored().get().entrySet().stream())
                .filter(shown -> shown.getValue() > time)
                .map(Map.Entry::getKey)
                .toList();
    }

    public Predictor predictor() {
        return version.predictor();
    }

    /** The only member, or a group's first. */
    public UserPosterior first() {
        return members.get(0).posterior();
    }

    public boolean hasTaken(String itemId) {
        return members.stream().anyMatch(member -> member.hasTaken().test(itemId));
    }

    /** Null for one person. */
    public @Nullable Group group(Occasion occasion) {
        return strategy == null
                ? null
                : new Group(
                        predictor(),
                        members.stream().map(Member::posterior).toList(),
                        strategy,
                        occasion.context(),
                        occasion.time());
    }
}
