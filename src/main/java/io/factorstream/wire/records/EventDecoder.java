package io.factorstream.wire.records;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.factorstream.model.Interaction;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import io.factorstream.wire.AvroSchemas;
import io.factorstream.wire.Event;
import io.factorstream.wire.EventJson;
import io.factorstream.wire.InvalidEventException;
import io.factorstream.wire.JsonInput;
import io.factorstream.wire.Limits;
import io.factorstream.wire.PlainAvro;
import io.factorstream.wire.RegistryUnavailableException;
import io.factorstream.wire.SchemaRegistry;
import io.factorstream.wire.TreeDecoder;
import io.factorstream.wire.TreeDecoder.Encoding;
import io.factorstream.wire.TreeDecoder.Tree;
import io.factorstream.wire.records.Change.Kind;
import java.time.Clock;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the records of input topics. FactorStream's own shapes take a short cut; any other is taken out of its envelopes
 * and read by the names of its fields.
 *
 * <p>Thread-safe. Throws only {@link InvalidEventException} and {@link RegistryUnavailableException}.
 */
public final class EventDecoder {
    private final RatingScale scale;
    private final Limits limits;
    private final Clock clock;
    private final TreeDecoder trees;
    private final JsonInput json;
    private final EventJson values;
    private final Reading reading;

    /** For the deployment's own topics, with no paths given. */
    public EventDecoder(RatingScale scale, Limits limits, @Nullable SchemaRegistry registry, Clock clock) {
        this(scale, limits, registry, clock, FieldPaths.NONE, false);
    }

    /** On a {@code borrowed} topic, which somebody else owns, FactorStream's own shapes have no privilege. */
    public EventDecoder(
            RatingScale scale,
            Limits limits,
            @Nullable SchemaRegistry registry,
            Clock clock,
            FieldPaths paths,
            boolean borrowed) {
        AvroSchemas.trustGeneratedClasses();
        this.scale = scale;
        this.limits = limits;
        this.clock = clock;
        trees = new TreeDecoder(limits, registry);
        json = new JsonInput(limits);
        values = new EventJson(scale, limits, clock);
        reading = new Reading(values, new RowTime(values, limits, clock), paths, borrowed);
    }

    /**
     * What the record says: mostly one event, none for the tombstone after a delete, and two for an update that moves a
     * row to another user or item. The memory is that of the record's topic, and is untouched if the registry is away.
     */
    public List<Event> decode(Input input, RawRecord given, RowMemory memory) {
        RawRecord record = given.timestamp() >= 0
                ? given
                : new RawRecord(given.key(), given.value(), clock.millis(), given.headers());
        byte[] value = record.value();
        // Console producers cannot tell an empty value from none.
        if (value == null
                || (value.length == 0
                        && record.key() != null
                        && !TreeDecoder.namesSchema(value, record.headers(), "value"))) {
            return read(input, keyOf(input, record), Envelope.tombstone(record.timestamp()), false, memory);
        }
        limits.checkRecordSize(value.length);
        Event plain = plainAvro(input, value, record.timestamp());
        if (plain != null) {
            return List.of(plain);
        }
        Tree tree = trees.read(value, record.headers(), "value", input.ownSchema());
        JsonNode root = tree.root();
        boolean protobuf = tree.encoding() == Encoding.PROTOBUF;
        if (tree.encoding() == Encoding.AVRO && OwnShapes.hasOwnNames(input, root)) {
            OwnShapes.markMilliseconds((ObjectNode) root);
        }
        boolean own = !protobuf && !reading.borrowed();
        if (own && OwnShapes.needsNoGuess(input, root) && !record.hasTellingHeaders()) {
            return List.of(ownRecord(input, record, root));
        }
        if (own && OwnShapes.isMerge(input, root)) {
            return List.of(values.merge(root, record.timestamp()));
        }
        own = own && OwnShapes.hasOwnNames(input, root);
        Change change = Envelope.open(root, record, json, values);
        if (own && input.holdsAttributes() && change.kind() == Kind.PLAIN && root.hasNonNull("attributes")) {
            return List.of(
                    ownRecord(input, new RawRecord(record.key(), value, change.changedAt(), record.headers()), root));
        }
        return read(input, keyOf(input, record), change, own, memory);
    }

    private @Nullable Event plainAvro(Input input, byte[] value, long timestamp) {
        if (input == Input.RATINGS) {
            Rating rating = PlainAvro.rating(value, timestamp);
            return rating != null && scale.contains(rating.value()) ? values.checked(new Event.Rate(rating)) : null;
        }
        Interaction interaction = input == Input.EVENTS ? PlainAvro.interaction(value, timestamp) : null;
        return interaction == null ? null : values.checked(new Event.Interact(interaction));
    }

    private Event ownRecord(Input input, RawRecord record, JsonNode root) {
        return switch (input) {
            case RATINGS -> values.rating(root, record.timestamp());
            case EVENTS -> values.interaction(root, record.timestamp());
            case USERS -> values.user(keyedId(input, record, root.get("userId")), root, record.timestamp());
            case ITEMS -> values.item(keyedId(input, record, root.get("itemId")), root, record.timestamp());
        };
    }

    /** An id that only looks like JSON stays as it is, where the value bears it out. */
    private @Nullable String keyedId(Input input, RawRecord record, @Nullable JsonNode inValue) {
        RecordKey key = keyOf(input, record);
        if (key.fault() != null) {
            throw Refusals.invalid("key", key.fault());
        }
        if (!key.isPresent()
                || key.isPlainText()
                || (inValue != null && inValue.asText().equals(key.text()))) {
            return key.isPresent() ? key.text() : null;
        }
        DescribedId ids = new DescribedId(values, input);
        return ids.text(ids.find(reading.fields(MissingNode.getInstance(), key, List.of()), key));
    }

    private RecordKey keyOf(Input input, RawRecord record) {
        return RecordKey.of(record, input, trees, json);
    }

    private List<Event> read(Input input, RecordKey key, Change change, boolean own, RowMemory memory) {
        if (change.kind() == Kind.NOTHING) {
            return List.of();
        }
        if (!change.row().isObject() && !change.deletes()) {
            throw Refusals.invalid("record", "must be an object");
        }
        return input.holdsAttributes()
                ? new DescriptionReader(reading, input, key, change, memory).read()
                : new PairReader(reading, input, key, change, own, memory).read();
    }
}
