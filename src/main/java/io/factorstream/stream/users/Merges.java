package io.factorstream.stream.users;

import io.factorstream.stream.intake.RoutedEvent;
import io.factorstream.stream.status.TaskCounters;
import io.factorstream.stream.store.Claim;
import io.factorstream.stream.store.StoreKeys;
import io.factorstream.stream.store.VisitorLink;
import io.factorstream.stream.users.MergeStep.Kind;
import io.factorstream.wire.Event;
import io.factorstream.wire.InvalidEventException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * Merges visitors' ids into users', and stands before the ledger to send on what comes under a merged id.
 *
 * <pre>
 * the user's task                      the visitor's task
 * stores a claim        ── CLAIM ──►   stores a link, and forwards from now on   (or ── REFUSED ──► drops the claim)
 * applies all at once   ◄── PARTs ──
 *                       ─ ARRIVED ─►   drops its own copy
 * is erased             ── ERASED ─►   drops the link, and is erased too
 * </pre>
 *
 * An id with a claim never takes a link, and one with a link never makes a claim, so links form no chain or circle. The
 * history is in one store or both at every commit, and never only on its way.
 */
final class Merges {
    private final UserLedger ledger;
    private final UserStores stores;
    private final KeyValueStore<Bytes, byte[]> states;
    private final TaskCounters counters;
    private final Relay relay;
    private final BiConsumer<Event, InvalidEventException> rejects;

    Merges(
            UserLedger ledger,
            UserStores stores,
            KeyValueStore<Bytes, byte[]> states,
            TaskCounters counters,
            Relay relay,
            BiConsumer<Event, InvalidEventException> rejects) {
        this.ledger = ledger;
        this.stores = stores;
        this.states = states;
        this.counters = counters;
        this.relay = relay;
        this.rejects = rejects;
    }

    /** Applies or forwards one id's events, and leaves its user open. */
    OpenUser apply(List<EventBatch.Entry> events) {
        OpenUser user = ledger.open(events.get(0).userId);
        if (linkOf(user.id) != null) {
            events.forEach(entry -> forward(user, entry.routed));
            return user;
        }
        long erasedAt = user.state.erasedAt;
        ledger.apply(user, events);
        if (user.state.erasedAt > erasedAt) {
            Claim.of(user.id, states, Integer.MAX_VALUE).stream()
                    .filter(claim -> claim.merge().timestamp() <= user.state.erasedAt)
                    .forEach(claim -> {
                        states.delete(claim.key());
                        eraseWith(user, claim.merge().visitorId());
                    });
        }
        for (EventBatch.Entry entry : events) {
            if (entry.routed.event() instanceof Event.Merge merge
                    && !merge.visitorId().equals(user.id)) {
                claim(user, merge);
            }
        }
        return user;
    }

    private @Nullable VisitorLink linkOf(String id) {
        return counters.mergedIds == 0 ? null : stores.link(id);
    }

    private void forward(OpenUser visitor, RoutedEvent routed) {
        VisitorLink link = Objects.requireNonNull(linkOf(visitor.id));
        Event event = routed.event();
        if (event instanceof Event.DescribeUser description) {
            if (description.attributes() == null) {
                return;
            }
            // The user's erasure would not find a record that is keyed by another id.
            ledger.tombstoneAttributes(visitor.id, routed.origin(), event.timestamp());
            if (event.timestamp() < link.describedAt()) {
                return;
            }
            states.put(StoreKeys.link(visitor.id), new VisitorLink(link.userId(), event.timestamp()).toBytes());
        }
        if (event.timestamp() > visitor.state.erasedAt) {
            relay.forward(event, link.userId());
        }
    }

    private void claim(OpenUser user, Event.Merge merge) {
        Claim held = claimOf(merge);
        if (merge.timestamp() > user.state.erasedAt) {
            Claim claim = new Claim(
                    held != null && held.merge().timestamp() > merge.timestamp() ? held.merge() : merge,
                    relay.ticket());
            states.put(claim.key(), claim.value());
            relay.send(new MergeStep(Kind.CLAIM, claim.merge(), claim.ticket()));
        } else if (held == null) {
            // Had it come in time, the erasure would have taken the visitor along.
            eraseWith(user, merge.visitorId());
        }
    }

    private @Nullable Claim claimOf(Event.Merge merge) {
        Bytes key = StoreKeys.claim(merge.userId(), merge.visitorId());
        byte[] value = states.get(key);
        return value == null ? null : Claim.fromStore(key, value);
    }

    private void eraseWith(OpenUser user, String visitorId) {
        relay.send(new MergeStep(Kind.ERASED, new Event.Merge(user.id, visitorId, user.state.erasedAt), 0));
    }

    void receive(byte[] value) {
        MergeStep step = MergeStep.fromBytes(value);
        Event.Merge merge = step.merge();
        switch (step.kind()) {
            case CLAIM -> answer(step);
            case REFUSED -> {
                Claim claim = claimOf(merge);
                if (claim != null && claim.ticket() == step.number()) {
                    states.delete(claim.key());
                }
            }
            case PART -> states.put(StoreKeys.movedPart(merge.visitorId(), step.number()), value);
            case LAST_PART -> takeIn(step);
            case ARRIVED -> {
                if (isLinked(merge)) {
                    ledger.vacate(ledger.open(merge.visitorId()));
                }
            }
            case ERASED -> erase(merge);
        }
    }

    private boolean isLinked(Event.Merge merge) {
        VisitorLink link = linkOf(merge.visitorId());
        return link != null && link.userId().equals(merge.userId());
    }

    /** Why an id that is not the user's yet cannot become theirs; null if it can. */
    private @Nullable String obstacleTo(String visitorId) {
        if (linkOf(visitorId) != null) {
            return "is already merged into another user";
        }
        return Claim.of(visitorId, states, 1).isEmpty() ? null : "has other ids merged into it";
    }

    private void answer(MergeStep claim) {
        Event.Merge merge = claim.merge();
        if (isLinked(merge)) {
            return;
        }
        OpenUser visitor = ledger.open(merge.visitorId());
        String obstacle = obstacleTo(visitor.id);
        if (obstacle != null) {
            rejects.accept(
                    merge, new InvalidEventException(InvalidEventException.INVALID_FIELD, "visitorId", obstacle));
        }
        // A link would bring back an id that has been erased since.
        if (obstacle != null || merge.timestamp() <= visitor.state.erasedAt) {
            relay.send(new MergeStep(Kind.REFUSED, merge, claim.number()));
            return;
        }
        states.put(StoreKeys.link(visitor.id), new VisitorLink(merge.userId(), visitor.state.describedAt).toBytes());
        counters.mergedIds++;
        visitor.changed = true;
        relay.move(merge, visitor.state.attributes, stores.pairsOf(visitor.id));
    }

    private void takeIn(MergeStep last) {
        List<RoutedEvent> events = new ArrayList<>(last.events());
        for (long part = 0; part < last.number(); part++) {
            events.addAll(MergeStep.fromBytes(
                            states.delete(StoreKeys.movedPart(last.merge().visitorId(), part)))
                    .events());
        }
        if (!events.isEmpty()) {
            apply(events.stream().map(EventBatch.Entry::ofMerge).toList());
        }
        relay.send(new MergeStep(Kind.ARRIVED, last.merge(), 0));
    }

    private void erase(Event.Merge merge) {
        String visitorId = merge.visitorId();
        if (isLinked(merge)) {
            ledger.vacate(ledger.open(visitorId));
            states.delete(StoreKeys.link(visitorId));
            counters.mergedIds--;
        }
        if (obstacleTo(visitorId) == null) {
            apply(List.of(EventBatch.Entry.ofMerge(new RoutedEvent(new Event.Erase(visitorId, merge.timestamp()), 0))));
        }
    }
}
