package io.factorstream.cli.feed;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.factorstream.cli.options.FileOptions;
import io.factorstream.dataset.Dataset;
import io.factorstream.dataset.ReadOptions;
import io.factorstream.model.Attributes;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import io.factorstream.wire.Event;
import io.factorstream.wire.Limits;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Files that have been read and checked, ready to be sent.
 *
 * @param files what each file of rows holds. The first has the attributes too
 * @param itemsDescribed whether a file of items was given. If not, the items' titles come from the rows
 */
public record Upload(List<Dataset> files, boolean itemsDescribed) {
    /** Older than any description, so that a title from a log never replaces an item's attributes or withdrawal. */
    private static final long TITLES_TIME = 0;

    /** Options that refuse a file with anything that the service would reject. */
    public static ReadOptions checkedOptions(FileOptions files, @Nullable RatingScale scale, Consumer<String> notices) {
        long now = System.currentTimeMillis();
        return files.readOptions(notices)
                .allContext()
                .checkAttributes((id, attributes) -> {
                    Limits.DEFAULT.checkId("the id", id);
                    Limits.DEFAULT.checkAttributes("attributes", attributes);
                })
                .checkInteractions(event -> Limits.DEFAULT.check(new Event.Interact(event), now))
                .checkRatings(rating -> {
                    Limits.DEFAULT.check(new Event.Rate(rating), now);
                    if (scale != null && !scale.contains(rating.value())) {
                        throw new IllegalArgumentException(
                                "the rating " + rating.value() + " is outside --rating-scale " + scale);
                    }
                });
    }

    public long ratings() {
        return files.stream().mapToLong(data -> data.ratings().size()).sum();
    }

    public long events() {
        return files.stream().mapToLong(data -> data.interactions().size()).sum();
    }

    private Map<String, Attributes> users() {
        return files.get(0).users();
    }

    private Map<String, Attributes> items() {
        if (itemsDescribed) {
            return files.get(0).items();
        }
        Map<String, Attributes> titled = new LinkedHashMap<>();
        files.forEach(data -> titled.putAll(data.items()));
        return titled;
    }

    /** Returns once the broker has acknowledged all of it. */
    public void send(EventSender sender) {
        long now = System.currentTimeMillis();
        sender.sendItems(items(), itemsDescribed ? now : TITLES_TIME);
        sender.sendUsers(users(), now);
        sender.sendAll("ratings", ratings(), sink -> files.forEach(data -> giveRatings(data, now, sink)));
        sender.sendAll("events", events(), sink -> files.forEach(data -> giveEvents(data, now, sink)));
    }

    public String summary() {
        return ratings() + " ratings, " + (events() > 0 ? events() + " events, " : "") + users().size() + " users and "
                + items().size() + " items";
    }

    /** A hash of what was read, so it changes with the files and with the options that they were read by. */
    public String fingerprint() {
        MessageDigest digest;
        try {
            digest = MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JVM has SHA-256", e);
        }
        Consumer<List<Object>> add = fields -> fields.forEach(field -> digest.update((field + "\0").getBytes(UTF_8)));
        for (Map<String, Attributes> described : List.of(users(), items())) {
            add.accept(List.of(described.size()));
            described.forEach((id, attributes) -> add.accept(List.of(id, attributes.asMap())));
        }
        for (Dataset data : files) {
            data.ratings()
                    .forEach(row -> add.accept(List.of(
                            row.userId(),
                            row.itemId(),
                            row.value(),
                            row.timestamp(),
                            row.context().asMap())));
            data.interactions()
                    .forEach(row -> add.accept(List.of(
                            row.userId(),
                            row.itemId(),
                            row.action(),
                            row.timestamp(),
                            row.context().asMap())));
        }
        return HexFormat.of().formatHex(digest.digest());
    }

    private static void giveRatings(Dataset data, long now, Consumer<Event> sink) {
        for (Rating rating : data.ratings()) {
            sink.accept(new Event.Rate(data.timed() ? rating : stamped(rating, now)));
        }
    }

    private static void giveEvents(Dataset data, long now, Consumer<Event> sink) {
        // The last millisecond of the second before, as in `evaluate`, so that the two give the same lists.
        long base = now - now % 1000 - 1;
        for (Interaction event : data.interactions()) {
            sink.accept(new Event.Interact(data.timed() ? event : stamped(event, base + event.timestamp())));
        }
    }

    static Interaction stamped(Interaction event, long timestamp) {
        return new Interaction(event.userId(), event.itemId(), event.action(), timestamp, event.context());
    }

    static Rating stamped(Rating rating, long timestamp) {
        return new Rating(rating.userId(), rating.itemId(), rating.value(), timestamp, rating.context());
    }
}
