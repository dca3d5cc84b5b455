package io.factorstream.publication;

import io.factorstream.avro.ChoiceComplete;
import io.factorstream.avro.ChoiceItems;
import io.factorstream.avro.ChoiceRecord;
import io.factorstream.avro.ItemTakers;
import io.factorstream.model.choice.ChoiceModel;
import io.factorstream.model.choice.ChoicePart;
import io.factorstream.model.choice.LiveChoices;
import io.factorstream.model.version.Tuning;
import io.factorstream.wire.RecordCodec;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The choices topic, folded into whole choice models as {@link Loadings} does for the loadings topic. */
final class Choices {
    private final RecordCodec codec;
    private final Catalogue catalogue;
    private final RecentVersions kept;
    private final VersionParts<ChoicePart> parts = new VersionParts<>();
    private final NavigableMap<Long, Whole> versions = new TreeMap<>();

    /** A version's choice model, and what came with it for its rating model. */
    record Whole(VersionId id, LiveChoices choices, Tuning tuning) {}

    Choices(RecordCodec codec, Catalogue catalogue, RecentVersions kept) {
        this.codec = codec;
        this.catalogue = catalogue;
        this.kept = kept;
    }

    /** Takes the topic's next record, and says whether it completed a model. If it throws, it may be given it again. */
    boolean accept(String key, byte @Nullable [] value) {
        VersionId id = VersionId.ofKey(key);
        Object body =
                value == null ? null : codec.decode(value, ChoiceRecord.class).getBody();
        if (body instanceof ItemTakers item) {
            catalogue.see(item.getItemId(), item.getInteractions(), item.getFirstSeenAt());
            Whole version = versions.get(item.getVersion());
            if (version != null) {
                version.choices().update(item.getItemId(), ChoiceRecords.fromRecord(item));
            }
        } else if (id != null && body instanceof ChoiceItems items) {
            parts.add(id, key, ChoiceRecords.fromRecord(items));
        } else if (id != null && body instanceof ChoiceComplete marker) {
            return complete(id, marker);
        } else if (id != null) {
            parts.remove(id, key);
        }
        return false;
    }

    private boolean complete(VersionId id, ChoiceComplete marker) {
        List<ChoicePart> found = List.copyOf(parts.complete(id).values());
        parts.forgetUpTo(id);
        if (found.size() != marker.getItemRecords()) {
            return false;
        }
        kept.add(
                versions,
                id.number(),
                new Whole(
                        id,
                        new LiveChoices(ChoiceModel.of(ChoiceRecords.fromRecord(marker), found)),
                        ParameterRecords.fromRecord(marker.getTuning())));
        return true;
    }

    @Nullable
    Whole of(VersionId id) {
        Whole version = versions.get(id.number());
        return version != null && version.id().equals(id) ? version : null;
    }

    Map<VersionId, Set<String>> keys() {
        return parts.keys();
    }
}
