package io.factorstream.model.version;

import io.factorstream.model.Attributes;
import io.factorstream.model.RatingScale;
import io.factorstream.model.covariates.Census;
import io.factorstream.model.covariates.Design;
import io.factorstream.model.covariates.ItemLayout;
import io.factorstream.model.covariates.ModelSpec;
import java.util.Arrays;
import java.util.List;

/** A whole, immutable model: the global parameters and the items that were fitted with them. */
public final class ModelVersion {
    private final Parameters parameters;
    private final FitReport report;
    private final ItemTable items;
    private final ItemFactors unknown;
    private final ItemFactors unknownAsEvidence;

    public ModelVersion(Parameters parameters, FitReport report, ItemTable items) {
        this.parameters = parameters;
        this.report = report;
        this.items = items;
        this.unknown = parameters.unratedItem(Attributes.NONE);
        this.unknownAsEvidence = withUncertaintyAsNoise(unknown, parameters);
    }

    /** The model before any data: every pair is predicted at the middle of the scale. */
    public static ModelVersion prior(ModelSpec spec, RatingScale scale) {
        Design design = new Design(spec, List.of());
        Parameters parameters = StartingPoint.cold(design, RatingSummary.of(scale, new Census()));
        return new ModelVersion(parameters, FitReport.NOT_FITTED, new ItemTable(design.itemLayout(), 0));
    }

    /** A rating of an item that nothing is known of says little of the user's factors, so it must not narrow them. */
    private static ItemFactors withUncertaintyAsNoise(ItemFactors item, Parameters parameters) {
        ItemLayout layout = item.layout();
        double[] row = item.slice(0, layout.width());
        row[layout.noiseAt()] += layout.effects() == 0 ? 0 : item.effectCovariance(0, 0);
        Arrays.fill(row, layout.effectCovarianceAt(), layout.noiseAt(), 0);
        for (int c = 0; c < layout.rank(); c++) {
            row[layout.noiseAt()] +=
                    item.loadingVariance(c) * parameters.userPrior().covariance(c, c);
            row[layout.loadingVarianceAt() + c] = 0;
        }
        return ItemFactors.of(layout, 0, row);
    }

    /** The same items under other global parameters. */
    public ModelVersion with(Parameters other) {
        return new ModelVersion(other, report, items);
    }

    public Parameters parameters() {
        return parameters;
    }

    public Design design() {
        return parameters.design();
    }

    public FitReport report() {
        return report;
    }

    public ItemTable items() {
        return items;
    }

    /** The prior of an item with no attributes and no ratings. */
    public ItemFactors unknownItem() {
        return unknown;
    }

    /** The numbers that the E-step uses for a rating of this item. They depend on the version alone. */
    public ItemFactors evidenceItem(String itemId) {
        ItemFactors item = items.find(itemId);
        return item == null ? unknownAsEvidence : item;
    }
}
