package io.factorstream.model.posterior;

import io.factorstream.model.Attributes;
import io.factorstream.model.covariates.Design;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.model.version.Parameters;

/** A rating's mean as a linear function of the user's vector u: fixed + itemEffect + g'u. */
public record PairTerms(double fixed, double itemEffect, double[] g, double[] z) {
    public static PairTerms of(Parameters parameters, double[] userColumns, ItemFactors item, Attributes context) {
        Design design = parameters.design();
        double[] x = new double[design.fixedWidth()];
        double[] z = new double[1 + design.slopeWidth()];
        design.fill(
                userColumns, item.covariates(), design.encoding(Source.CONTEXT).encode(context), x, z);
        // g = (E l, z)
        double[] g = new double[design.userDim];
        for (int c = 0; c < design.rank; c++) {
            g[c] = item.mean(c);
        }
        System.arraycopy(z, 0, g, design.rank, design.userEffects);
        double itemEffect = 0;
        for (int c = 0; c < design.itemEffects; c++) {
            itemEffect += z[c] * item.mean(design.rank + c);
        }
        return new PairTerms(Dense.dot(x, parameters.beta()), itemEffect, g, z);
    }

    /** ψ + g' C g: what a user's own noise multiplies. */
    public double userVariance(UserPosterior user, ItemFactors item) {
        return item.noise() + Dense.quadratic(user.covariance(), g);
    }

    /** Σ Var(l) E[f²] + z' Cov(b) z. */
    public double itemVariance(UserPosterior user, ItemFactors item) {
        double variance = item.varianceAlong(user.mean(), z);
        for (int c = 0; c < item.layout().rank(); c++) {
            variance += item.loadingVariance(c) * user.covariance()[c * g.length + c];
        }
        return variance;
    }

    public double offset() {
        return fixed + itemEffect;
    }
}
