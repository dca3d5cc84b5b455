package io.factorstream.publication;

import io.factorstream.avro.ItemDescription;
import io.factorstream.avro.ItemUpdate;
import io.factorstream.avro.LoadingsRecord;
import io.factorstream.avro.VersionComplete;
import io.factorstream.avro.VersionItem;
import io.factorstream.avro.VersionItems;
import io.factorstream.avro.VersionParameters;
import io.factorstream.model.Attributes;
import io.factorstream.model.covariates.ItemLayout;
import io.factorstream.model.version.FitReport;
import io.factorstream.model.version.ItemTable;
import io.factorstream.model.version.ModelVersion;
import io.factorstream.model.version.Parameters;
import io.factorstream.wire.AvroAttributes;
import io.factorstream.wire.RecordCodec;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;

/**
 * The loadings topic and the choices topic, folded into whole versions. A version appears at once, when its marker has been
 * read after all of its parts; a marker whose parts compaction has taken is passed over. One thread feeds each topic, and
 * any may read.
 */
public final class Loadings {
    private final RecordCodec codec;
    private final RecentVersions kept;
    private final boolean awaitsChoices;
    private final Catalogue catalogue = new Catalogue();
    private final Choices choices;
    private final NavigableMap<Long, Publication> versions = new ConcurrentSkipListMap<>();
    /** Those whose loadings are whole, and whose choice model is still to come. */
    private final NavigableMap<Long, Publication> awaiting = new TreeMap<>();
    /** Parts stay encoded until their marker arrives, which is the smallest that they will ever be. */
    private final VersionParts<byte[]> parts = new VersionParts<>();

    private volatile @Nullable Publication latest;

    public Loadings(RecordCodec codec, int versionsKept, boolean awaitsChoices) {
        this(codec, new RecentVersions(versionsKept), awaitsChoices);
    }

    /**
     * Keeps at most these versions, and none but the latest once the service has retired it. Unless it
     * {@code awaitsChoices}, a version appears as soon as its loadings are whole, and gains its choice model later.
     */
    public Loadings(RecordCodec codec, RecentVersions kept, boolean awaitsChoices) {
        this.codec = codec;
        this.kept = kept;
        this.awaitsChoices = awaitsChoices;
        this.choices = new Choices(codec, catalogue, kept);
    }

    public @Nullable Publication latest() {
        return latest;
    }

    public @Nullable Publication version(long number) {
        return versions.get(number);
    }

    public Catalogue catalogue() {
        return catalogue;
    }

    /** The keys that the loadings topic holds for each attempt at a version, whole or not. */
    public Map<VersionId, Set<String>> keysOnTopic() {
        return parts.keys();
    }

    /** The same for the choices topic. */
    public Map<VersionId, Set<String>> choiceKeysOnTopic() {
        return choices.keys();
    }

    /** Takes the loadings topic's next record. If it throws, it may be given the same record again. */
    public synchronized void accept(String key, byte @Nullable [] value) {
        VersionId id = VersionId.ofKey(key);
        if (id == null) {
            if (value != null) {
                acceptItem(body(value));
            }
        } else if (value == null) {
            remove(id, key);
        } else if (key.equals(id.completeKey())) {
            complete(id, (VersionComplete) body(value));
        } else {
            parts.add(id, key, value);
        }
    }

    /** The same for the choices topic. */
    public synchronized void acceptChoices(String key, byte @Nullable [] value) {
        if (choices.accept(key, value)) {
            List.copyOf(awaiting.values()).forEach(this::join);
        }
    }

    private Object body(byte[] value) {
        return codec.decode(value, LoadingsRecord.class).getBody();
    }

    private void acceptItem(Object body) {
        if (body instanceof ItemDescription item) {
            Attributes attributes = AvroAttributes.fromAvro(item.getAttributes());
            catalogue.describe(item.getItemId(), attributes, item.getWithdrawn());
            versions.values().stream()
                    .filter(Publication::hasChoices)
                    .forEach(version -> version.choices().describe(item.getItemId(), attributes));
        } else if (body instanceof ItemUpdate update) {
            catalogue.count(update.getItemId(), update.getRatings());
            Publication version = awaiting.getOrDefault(update.getVersion(), versions.get(update.getVersion()));
            if (version != null) {
                ItemLayout layout = version.model().design().itemLayout();
                version.update(
                        update.getItemId(),
                        update.getNumbers() == null ? null : ItemRecords.fromRecord(update.getNumbers(), layout));
            }
        }
    }

    private void remove(VersionId id, String key) {
        parts.remove(id, key);
        Publication retired = versions.get(id.number());
        if (retired != null && retired.id().equals(id) && versions.higherKey(id.number()) != null) {
            versions.remove(id.number());
        }
    }

    private void complete(VersionId id, VersionComplete marker) {
        Map<String, byte[]> found = parts.complete(id);
        byte[] header = found.get(id.parametersKey());
        if (header != null && found.size() == 1 + marker.getItemRecords()) {
            ModelVersion model = assemble((VersionParameters) body(header), found, marker.getItems());
            Publication version =
                    new Publication(id, model, marker.getCreatedAt(), marker.getUserChanges(), marker.getItemChanges());
            if (id.promisesChoices()) {
                kept.add(awaiting, version.number(), version);
                join(version);
            }
            if (!id.promisesChoices() || !awaitsChoices) {
                show(version);
            }
        }
        parts.forgetUpTo(id);
    }

    private void join(Publication version) {
        Choices.Whole own = choices.of(version.id());
        if (own != null) {
            catalogue.forEachDescribed(own.choices()::describe);
            version.attach(own.choices(), own.tuning());
            awaiting.remove(version.number());
            if (awaitsChoices) {
                awaiting.headMap(version.number()).clear();
                show(version);
            }
        }
    }

    private void show(Publication version) {
        kept.add(versions, version.number(), version);
        latest = version;
    }

    private ModelVersion assemble(VersionParameters header, Map<String, byte[]> found, int itemCount) {
        Parameters parameters = ParameterRecords.fromRecord(header.getParameters());
        ItemLayout layout = parameters.design().itemLayout();
        ItemTable table = new ItemTable(layout, itemCount);
        for (byte[] part : found.values()) {
            if (body(part) instanceof VersionItems items) {
                for (VersionItem item : items.getItems()) {
                    table.add(item.getItemId(), ItemRecords.fromRecord(item.getNumbers(), layout));
                }
            }
        }
        FitReport report = new FitReport(
                header.getObjective(),
                header.getConverged(),
                header.getWarm(),
                header.getRatingsAtColdStart(),
                header.getNotes());
        return new ModelVersion(parameters, report, table);
    }
}
