package io.factorstream.publication;

import io.factorstream.model.arrival.Basis;
import io.factorstream.model.choice.ChoiceModel;
import io.factorstream.model.choice.LiveChoices;
import io.factorstream.model.picks.ActionWeights;
import io.factorstream.model.picks.Liking;
import io.factorstream.model.posterior.LiveItems;
import io.factorstream.model.posterior.Predictor;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.model.version.ModelVersion;
import io.factorstream.model.version.Tuning;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A whole version as read from the prediction topics, with the updates of its items since. */
public final class Publication {
    private final VersionId id;
    private final long createdAt;
    private final List<Long> userChanges;
    private final List<Long> itemChanges;
    private final LiveItems liveItems = new LiveItems();
    private volatile Predictor predictor;
    private volatile LiveChoices choices;
    private volatile boolean hasChoices;

    public Publication(
            VersionId id, ModelVersion model, long createdAt, List<Long> userChanges, List<Long> itemChanges) {
        this.id = id;
        this.createdAt = createdAt;
        this.userChanges = List.copyOf(userChanges);
        this.itemChanges = List.copyOf(itemChanges);
        this.predictor = new Predictor(model, liveItems);
        this.choices = new LiveChoices(ChoiceModel.prior(
                ActionWeights.DEFAULT, Liking.of(model.parameters().ratings())));
    }

    void attach(LiveChoices own, Tuning tuning) {
        predictor = new Predictor(model().with(model().parameters().withTuning(tuning)), liveItems);
        choices = own;
        hasChoices = true;
    }

    /** False for a version of the first release, whose lists go by the blend. */
    public boolean hasChoices() {
        return hasChoices;
    }

    /** Empty unless the version {@linkplain #hasChoices has a choice model}. */
    public LiveChoices choices() {
        return choices;
    }

    /** Whether the item has attributes, a rating or a taker. */
    public boolean knows(String itemId) {
        return choices.numberOf(itemId) >= 0 || predictor.knows(itemId);
    }

    public VersionId id() {
        return id;
    }

    /** Zero is the prior, served before the first sweep. */
    public long number() {
        return id.number();
    }

    public ModelVersion model() {
        return predictor.version();
    }

    public Predictor predictor() {
        return predictor;
    }

    public long createdAt() {
        return createdAt;
    }

    /** How many of a user partition's changes the version holds. */
    public long userChanges(int partition) {
        return partition < userChanges.size() ? userChanges.get(partition) : 0;
    }

    /** What the arrivals of a user partition are applied under. */
    public Basis basis(int partition, ActionWeights actions) {
        return new Basis(model(), choices, userChanges(partition), actions);
    }

    public long itemChanges(int partition) {
        return partition < itemChanges.size() ? itemChanges.get(partition) : 0;
    }

    public @Nullable ItemFactors liveItem(String itemId) {
        return liveItems.get(itemId);
    }

    void update(String itemId, @Nullable ItemFactors item) {
        liveItems.update(itemId, item);
    }
}
