package io.factorstream.model.arrival;

import io.factorstream.model.Attributes;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import io.factorstream.model.activity.ItemActivity;
import io.factorstream.model.activity.NeighbourRules;
import io.factorstream.model.activity.TakerChange;
import io.factorstream.model.picks.History;
import io.factorstream.model.picks.Pick;
import io.factorstream.model.posterior.ItemObservation;
import io.factorstream.model.posterior.UserEvidence;
import io.factorstream.model.posterior.UserPosterior;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** One user under one version, as ratings and events arrive. Each costs the same, however long the history. */
public final class LiveUser {
    private final String id;
    private final PairStore pairs;
    private final Journal journal;
    private Basis basis;
    private Attributes attributes;
    private UserEvidence evidence;
    private int interactions;
    private @Nullable UserPosterior posterior;
    private @Nullable HeldItems held;
    private boolean changed;

    /** Resumes from what {@link #evidence()}, {@link #interactions()} and {@link #heldIfLoaded()} gave under this basis. */
    public LiveUser(
            String id,
            PairStore pairs,
            Journal journal,
            Basis basis,
            Attributes attributes,
            UserEvidence evidence,
            int interactions,
            @Nullable HeldItems held) {
        this.id = id;
        this.pairs = pairs;
        this.journal = journal;
        this.basis = basis;
        this.attributes = attributes;
        this.evidence = evidence;
        this.interactions = interactions;
        this.held = held;
    }

    /** {@code beforeLearning} is called if the rating counts, once any that it replaces has been taken out. */
    public void rate(Rating rating, Runnable beforeLearning) {
        Pair before = lookUp(rating.itemId());
        replace(rating.itemId(), before, before.with(rating, journal.changes() + 1), beforeLearning);
    }

    public void retract(String itemId, long timestamp) {
        Pair before = lookUp(itemId);
        replace(itemId, before, before.withRetraction(timestamp, journal.changes() + 1), () -> {});
    }

    public void interact(Interaction event) {
        record(event.itemId(), Pair.Deed.of(event));
    }

    public void retractInteraction(String itemId, String action, long timestamp) {
        record(itemId, new Pair.Deed(action, timestamp, true, Attributes.NONE));
    }

    private void record(String itemId, Pair.Deed deed) {
        Pair before = lookUp(itemId);
        replace(itemId, before, before.with(deed, journal.changes() + 1), () -> {});
    }

    /** Removes every rating and event up to this time. */
    public void erase(long timestamp) {
        Map<String, Pair> all = new LinkedHashMap<>();
        pairs.forEach(all::put);
        held = null;
        all.forEach((itemId, before) -> {
            Pair after = before.withErasure(timestamp, journal.changes() + 1);
            if (after != null) {
                write(itemId, before, after, () -> {});
            }
        });
        recompute();
    }

    public void describe(Attributes present) {
        attributes = present;
        recompute();
    }

    /** Items lose their updates with each version, so they hear again of what came too late for it. */
    public void moveTo(Basis next) {
        basis = next;
        evidence = new UserEvidence(next.model(), attributes);
        touch();
        List<Rating> late = new ArrayList<>();
        Map<String, Pair> latePairs = new LinkedHashMap<>();
        scan((itemId, pair) -> {
            if (pair.lastChange() > next.fittedChanges()) {
                latePairs.put(itemId, pair);
            }
            if (pair.isRated()) {
                Rating rating = pair.toRating(id, itemId);
                if (pair.ratingChange() <= next.fittedChanges()) {
                    evidence.add(rating);
                } else {
                    late.add(rating);
                }
            }
        });
        late.forEach(this::learn);
        latePairs.forEach((itemId, pair) -> tellTakers(itemId, Pair.EMPTY, pair, linksFor(itemId, Pair.EMPTY, pair)));
    }

    private Pair lookUp(String itemId) {
        return held == null || held.isStored(itemId) ? pairs.get(itemId) : Pair.EMPTY;
    }

    private void replace(String itemId, Pair before, @Nullable Pair after, Runnable beforeLearning) {
        if (after != null) {
            write(itemId, before, after, beforeLearning);
            if (!evidence.isWhole()) {
                recompute();
            }
        }
    }

    private void write(String itemId, Pair before, Pair after, Runnable beforeLearning) {
        List<ItemActivity.Link> links = linksFor(itemId, before, after);
        pairs.put(itemId, after);
        if (held != null) {
            held.replace(itemId, before, after);
        }
        if (after.lastChange() == before.lastChange()) {
            return;
        }
        journal.countChange();
        changed = true;
        int events = Boolean.compare(after.hasEvent(), before.hasEvent());
        interactions += events;
        journal.count(itemId, Boolean.compare(after.isRated(), before.isRated()), events);
        tellTakers(itemId, before, after, links);
        boolean rerated = after.ratingChange() != before.ratingChange();
        if (before.isRated() && (rerated || !after.isRated())) {
            unlearn(itemId, before);
        }
        if (after.isRated() && rerated) {
            beforeLearning.run();
            learn(after.toRating(id, itemId));
        }
    }

    /** What the user had before, if they are among the first to take the item. */
    private List<ItemActivity.Link> linksFor(String itemId, Pair before, Pair after) {
        boolean wanted = journal.wantsLinks()
                && !isRobot()
                && basis.choices().isYoung(itemId)
                && basis.liked(itemId, after) != null
                && basis.liked(itemId, before) == null;
        return wanted ? ItemActivity.linksOf(history(), itemId) : List.of();
    }

    private boolean isRobot() {
        return Math.max(evidence.count(), interactions) > NeighbourRules.MOST_PICKS;
    }

    private void tellTakers(String itemId, Pair before, Pair after, List<ItemActivity.Link> links) {
        if (isRobot()) {
            return;
        }
        Pick old = basis.liked(itemId, before);
        if (old != null) {
            boolean fitted = before.lastChange() <= basis.fittedChanges();
            journal.take(
                    itemId,
                    new TakerChange(
                            fitted ? TakerChange.Kind.LEFT_VERSION : TakerChange.Kind.LEFT, old.time(), List.of()));
        }
        Pick present = basis.liked(itemId, after);
        if (present != null) {
            journal.take(itemId, new TakerChange(TakerChange.Kind.TAKEN, present.time(), links));
        }
    }

    private void learn(Rating rating) {
        if (ItemObservation.isWanted(basis.model(), rating.itemId())) {
            journal.observe(rating.itemId(), ItemObservation.of(basis.model(), posterior(), rating));
        }
        evidence.add(rating);
        touch();
    }

    private void unlearn(String itemId, Pair pair) {
        Rating rating = pair.toRating(id, itemId);
        evidence.remove(rating);
        touch();
        // What a version has already fitted cannot be taken back from an item before the next sweep.
        if (pair.ratingChange() > basis.fittedChanges() && ItemObservation.isWanted(basis.model(), itemId)) {
            journal.observe(
                    itemId,
                    ItemObservation.of(basis.model(), posterior(), rating).negated());
        }
    }

    private void recompute() {
        evidence = new UserEvidence(basis.model(), attributes);
        touch();
        scan((itemId, pair) -> {
            if (pair.isRated()) {
                evidence.add(pair.toRating(id, itemId));
            }
        });
    }

    private HeldItems scan(BiConsumer<String, Pair> action) {
        HeldItems items = new HeldItems(id, basis, pairCount());
        pairs.forEach(action.andThen((itemId, pair) -> items.replace(itemId, Pair.EMPTY, pair)));
        held = items;
        return items;
    }

    private void touch() {
        posterior = null;
        changed = true;
    }

    /** Whether anything has changed since the last call. */
    public boolean takeChanged() {
        boolean result = changed;
        changed = false;
        return result;
    }

    public UserEvidence evidence() {
        return evidence;
    }

    public UserPosterior posterior() {
        if (posterior == null) {
            posterior = evidence.posterior();
        }
        return posterior;
    }

    /** The items that the user has an event of. */
    public int interactions() {
        return interactions;
    }

    /** At least the number of items that the user has rated or has an event of, and at most twice that. */
    public int pairCount() {
        return evidence.count() + interactions;
    }

    /** It costs a look-up at most. */
    public boolean hasTaken(String itemId) {
        return held != null ? held.isTaken(itemId) : pairs.get(itemId).pick(itemId, basis.actions()) != null;
    }

    /** It costs a pass over the user's pairs unless they are in memory. */
    public HeldItems held() {
        return held != null && held.isWhole() ? held : scan((itemId, pair) -> {});
    }

    public History history() {
        return held().history();
    }

    public @Nullable HeldItems heldIfLoaded() {
        return held;
    }
}
