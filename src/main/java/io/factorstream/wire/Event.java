package io.factorstream.wire;

import io.factorstream.model.Attributes;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import org.jspecify.annotations.Nullable;

/** What a producer can tell the service. */
public sealed interface Event {
    /** Event time in milliseconds since the epoch. */
    long timestamp();

    /** A rating, which replaces an earlier one of that item by that user. */
    record Rate(Rating rating) implements Event {
        @Override
        public long timestamp() {
            return rating.timestamp();
        }
    }

    /** Takes one rating back. */
    record Retract(String userId, String itemId, long timestamp) implements Event {}

    /** Something that a user did with an item without giving a score. */
    record Interact(Interaction interaction) implements Event {
        @Override
        public long timestamp() {
            return interaction.timestamp();
        }
    }

    /** Takes one action on an item back. The user's other actions on it stay. */
    record RetractInteraction(String userId, String itemId, String action, long timestamp) implements Event {}

    /** Removes all that is held on a user. */
    record Erase(String userId, long timestamp) implements Event {}

    /** Makes a visitor's id another name of a user: all that is held or sent under it becomes the user's. */
    record Merge(String userId, String visitorId, long timestamp) implements Event {}

    /** Replaces a user's attributes. Null attributes stand for a tombstone. */
    record DescribeUser(String userId, @Nullable Attributes attributes, long timestamp) implements Event {}

    /** Replaces an item's attributes, or keeps them if null, and withdraws or restores the item. */
    record DescribeItem(String itemId, @Nullable Attributes attributes, boolean withdrawn, long timestamp)
            implements Event {}
}
