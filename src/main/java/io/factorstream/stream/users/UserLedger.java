package io.factorstream.stream.users;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.factorstream.model.Attributes;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import io.factorstream.model.picks.ActionWeights;
import io.factorstream.model.picks.Pick;
import io.factorstream.stream.intake.RoutedEvent;
import io.factorstream.stream.status.TaskCounters;
import io.factorstream.stream.store.StoreKeys;
import io.factorstream.stream.store.ValueWriter;
import io.factorstream.stream.topics.Address;
import io.factorstream.stream.topics.TaskOutput;
import io.factorstream.wire.Event;
import io.factorstream.wire.Topics;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;

/** Applies events to one partition's users. */
final class UserLedger {
    /** A scan reads about this many pairs in the time that a look-up takes. */
    private static final int SCANNED_PER_LOOKUP = 8;

    private final OpenUsers users;
    private final TaskOutput output;
    private final KeyValueStore<Bytes, byte[]> states;
    private final TaskCounters counters;
    private final ActionWeights actions;
    private final ListScorer listScorer;

    UserLedger(
            OpenUsers users,
            ActionWeights actions,
            TaskOutput output,
            KeyValueStore<Bytes, byte[]> states,
            TaskCounters counters,
            ListScorer listScorer) {
        this.users = users;
        this.listScorer = listScorer;
        this.output = output;
        this.states = states;
        this.counters = counters;
        this.actions = actions;
    }

    OpenUser open(String userId) {
        return users.open(userId);
    }

    /** Applies events of a user who is open. A merge is only counted. */
    void apply(OpenUser user, List<EventBatch.Entry> events) {
        if (events.size() > 1 + user.live.pairCount() / SCANNED_PER_LOOKUP) {
            user.live.held();
        }
        events.forEach(entry -> apply(user, entry));
        user.noteChanges();
    }

    private void apply(OpenUser user, EventBatch.Entry entry) {
        RoutedEvent routed = entry.routed;
        Event event = routed.event();
        users.prepare(user, event instanceof Event.Rate || event instanceof Event.Interact);
        if (event instanceof Event.DescribeUser echo
                && echo.attributes() == null
                && echo.timestamp() <= user.state.erasedAt) {
            // An erasure's own tombstone has come round. It is no event, even after newer attributes.
            return;
        }
        counters.applied += entry.isInput ? 1 : 0;
        if (event instanceof Event.DescribeUser description) {
            describe(user, description, routed.origin());
        } else if (event.timestamp() <= user.state.erasedAt) {
            return;
        } else if (event instanceof Event.Rate rate) {
            scoreList(
                    user,
                    new Pick(
                            rate.rating().itemId(),
                            event.timestamp(),
                            true,
                            rate.rating().value()),
                    entry);
            user.live.rate(rate.rating(), () -> score(user, rate.rating(), entry));
            user.state.top.remove(rate.rating().itemId());
        } else if (event instanceof Event.Interact interact) {
            Interaction interaction = interact.interaction();
            double weight = actions.weightOf(interaction.action());
            if (weight != 0) {
                scoreList(user, new Pick(interaction.itemId(), event.timestamp(), false, weight), entry);
                user.state.top.remove(interaction.itemId());
            }
            user.live.interact(interaction);
        } else if (event instanceof Event.Retract retraction) {
            user.live.retract(retraction.itemId(), event.timestamp());
        } else if (event instanceof Event.RetractInteraction retraction) {
            user.live.retractInteraction(retraction.itemId(), retraction.action(), event.timestamp());
        } else if (event instanceof Event.Erase) {
            erase(user, event.timestamp());
        }
    }

    private void scoreList(OpenUser user, Pick pick, EventBatch.Entry entry) {
        if (entry.scored && users.isCurrent(user)) {
            listScorer.score(user, pick);
        }
    }

    private void score(OpenUser user, Rating rating, EventBatch.Entry entry) {
        if (entry.scored) {
            entry.prediction = user.version
                    .predictor()
                    .predict(user.live.posterior(), rating.itemId(), rating.context(), rating.timestamp());
        }
    }

    private void erase(OpenUser user, long time) {
        UserState state = user.state;
        user.live.erase(time);
        state.erasedAt = time;
        states.put(StoreKeys.erasure(user.id), new ValueWriter(10).whole(time).toBytes());
        if (state.describedAt <= time) {
            dropAttributes(user, time);
        }
        state.top.clear();
        user.erased = true;
    }

    /** Drops all that is held under an id, and unlike an erasure lets old events come again. */
    void vacate(OpenUser user) {
        users.prepare(user, false);
        user.live.erase(Long.MAX_VALUE);
        dropAttributes(user, user.state.describedAt);
        user.state.describedAt = UserState.NEVER;
        user.state.top.clear();
        user.noteChanges();
    }

    private void dropAttributes(OpenUser user, long time) {
        setAttributes(user, Attributes.NONE);
        Arrays.stream(user.state.describedIn).forEach(partition -> tombstoneAttributes(user.id, (int) partition, time));
        user.state.describedIn = new long[0];
    }

    private void describe(OpenUser user, Event.DescribeUser description, int origin) {
        UserState state = user.state;
        Attributes attributes = description.attributes();
        if (description.timestamp() <= state.erasedAt && state.describedAt <= state.erasedAt) {
            if (attributes != null) {
                tombstoneAttributes(user.id, origin, state.erasedAt);
            }
            return;
        }
        if (attributes != null && Arrays.stream(state.describedIn).noneMatch(partition -> partition == origin)) {
            state.describedIn = LongStream.concat(Arrays.stream(state.describedIn), LongStream.of(origin))
                    .toArray();
            user.changed = true;
        }
        if (description.timestamp() >= state.describedAt) {
            user.changed |= description.timestamp() > state.describedAt;
            state.describedAt = description.timestamp();
            setAttributes(user, attributes == null ? Attributes.NONE : attributes);
        }
    }

    private void setAttributes(OpenUser user, Attributes attributes) {
        if (!attributes.equals(user.state.attributes)) {
            user.state.attributes = attributes;
            counters.changes++;
            user.live.describe(attributes);
        }
    }

    /** It bears the time up to which they go, so that when it comes round again it cannot undo newer attributes. */
    void tombstoneAttributes(String userId, int partition, long time) {
        Address address = new Address(output.topics().users(), partition, userId.getBytes(UTF_8));
        output.send(address, null, Math.min(time, System.currentTimeMillis()), Topics.tombstoneHeaders());
    }
}
