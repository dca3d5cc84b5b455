package io.factorstream.model.posterior;

import io.factorstream.model.Attributes;
import io.factorstream.model.covariates.ItemLayout;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.model.version.ModelVersion;
import io.factorstream.model.version.Parameters;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/** The ratings that an item has received since a version was fitted, as sums. Not thread-safe. */
public final class ItemEvidence {
    /** Σ w k target, then Σ w k k' packed. */
    private double[] sums;

    private int count;

    public ItemEvidence() {
        this(0, new double[0]);
    }

    public ItemEvidence(int count, double[] sums) {
        this.count = count;
        this.sums = sums.clone();
    }

    public void add(ItemObservation observation) {
        double[] k = observation.k();
        count += observation.weight() > 0 ? 1 : -1;
        if (count <= 0) {
            count = 0;
            sums = new double[0];
            return;
        }
        if (sums.length == 0) {
            sums = new double[k.length + Dense.packedSize(k.length)];
        }
        Dense.add(sums, observation.weight() * observation.target(), k);
        Dense.addOuter(sums, k.length, observation.weight(), k);
    }

    public int count() {
        return count;
    }

    public double[] sums() {
        return sums.clone();
    }

    /** The item under its present attributes and with this evidence, or null if the version's own numbers stand. */
    public @Nullable ItemFactors refresh(ModelVersion version, String itemId, Attributes attributes) {
        Parameters parameters = version.parameters();
        ItemLayout layout = version.design().itemLayout();
        ItemFactors fitted = version.items().find(itemId);
        ItemFactors base = fitted == null ? parameters.unratedItem(attributes) : fitted;
        double[] row = base.slice(0, layout.width());
        boolean changed = fitted == null || redescribe(parameters, fitted, attributes, row);
        if (count > 0) {
            parameters.followCount(row, base.count() + 1, base.count() + count + 1);
            absorb(layout, row);
        }
        ItemFactors live = ItemFactors.of(layout, base.count() + count, row);
        if (!live.isFinite()) {
            return fitted == null ? base : null;
        }
        return changed || count > 0 ? live : null;
    }

    /** Moves the mean as far as the item's ratings let its prior move it. */
    private static boolean redescribe(Parameters parameters, ItemFactors fitted, Attributes attributes, double[] row) {
        ItemLayout layout = fitted.layout();
        int dim = layout.dim();
        parameters.describe(row, parameters.design().encoding(Source.ITEM).encode(attributes));
        if (Arrays.equals(ItemFactors.of(layout, 0, row).row(), fitted.row())) {
            return false;
        }
        double[] move = Arrays.copyOfRange(row, layout.attributeEffectAt(), layout.patternAt());
        Dense.add(move, -1, fitted.slice(layout.attributeEffectAt(), dim));
        parameters.followPrior(row, move);
        return true;
    }

    /** In covariance form, because the paper's loadings have no variance and so no precision. */
    private void absorb(ItemLayout layout, double[] row) {
        int dim = layout.dim();
        DMatrixRMaj before = DMatrixRMaj.wrap(dim, dim, layout.covariance(row));
        DMatrixRMaj information = DMatrixRMaj.wrap(dim, dim, Dense.unpack(sums, dim, dim));
        // S⁺ = (I + S M)⁻¹ S
        DMatrixRMaj system = CommonOps_DDRM.identity(dim);
        CommonOps_DDRM.multAdd(before, information, system);
        DMatrixRMaj after = new DMatrixRMaj(dim, dim);
        if (!CommonOps_DDRM.solve(system, before, after)) {
            return;
        }
        for (int c = 0; c < dim; c++) {
            // Taking a rating back is approximate, and must not leave the item less certain than it began.
            if (!(after.get(c, c) >= 0 && after.get(c, c) <= 1.5 * before.get(c, c))) {
                return;
            }
        }
        // m⁺ = m + S⁺ (c − M m)
        double[] surprise = Arrays.copyOf(sums, dim);
        Dense.add(surprise, -1, Dense.multiply(information.data, Arrays.copyOf(row, dim), new double[dim]));
        Dense.add(row, Dense.multiply(after.data, surprise, new double[dim]));
        layout.putCovariance(row, after.data);
    }
}
