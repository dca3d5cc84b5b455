package io.factorstream.model.fit;

import static io.factorstream.model.fit.DenseModel.column;
import static io.factorstream.model.fit.DenseModel.dot;
import static io.factorstream.model.fit.DenseModel.matrix;

import io.factorstream.model.Rating;
import io.factorstream.model.Sample;
import io.factorstream.model.covariates.Design;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.posterior.DensePosterior;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.model.version.ModelVersion;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.ejml.simple.SimpleMatrix;

/** One EM iteration and its objective, rating by rating in dense matrices, with the constants of docs/reference/rating-model.md. */
final class DenseIteration {
    /** A user's or an item's posterior, and its regressors. */
    record Member(
            SimpleMatrix mean, SimpleMatrix covariance, SimpleMatrix regressors, SimpleMatrix widening, double weight) {
        Member(SimpleMatrix mean, SimpleMatrix covariance, SimpleMatrix regressors, double weight) {
            this(mean, covariance, regressors, covariance.scale(0), weight);
        }
    }

    /** With k = (f, z) and ρ = y − x'β − z'a: x, E k, E ρ, E[k k'], E[k ρ] and Var ρ. The last three hold the user's weight. */
    private record Terms(
            String user,
            String item,
            SimpleMatrix x,
            SimpleMatrix k,
            double rho,
            SimpleMatrix kk,
            SimpleMatrix kRho,
            double rhoVariance,
            double weight) {}

    final Map<String, Member> items = new TreeMap<>();
    final Map<String, Double> itemNoise = new TreeMap<>();
    final Map<Source, SimpleMatrix> coefficients = new EnumMap<>(Source.class);
    final Map<Source, SimpleMatrix> covariances = new EnumMap<>(Source.class);
    final double[] beta;
    double noise;
    double objective;

    private final Map<String, Member> users = new TreeMap<>();
    private final List<Terms> terms = new ArrayList<>();
    private final Sample data;
    private final ModelVersion before;
    private final DenseModel model;
    private final double variance;

    DenseIteration(Sample data, ModelVersion before) {
        this.data = data;
        this.before = before;
        this.model = new DenseModel(before.parameters());
        this.variance = before.parameters().ratings().variance();
        this.beta = before.parameters().beta().clone();
        data.ratings().stream().map(Rating::userId).distinct().forEach(this::updateUser);
        data.ratings().forEach(rating -> terms.add(terms(rating)));
        data.ratings().stream().map(Rating::itemId).distinct().forEach(this::updateItem);
        if (model.design.slopeColumns().length > 0) {
            terms.forEach(this::couple);
        }
        items.keySet().forEach(this::updateOwnNoise);
        updateNoise(updateBeta());
        updatePrior(Source.USER, users.values());
        updatePrior(Source.ITEM, items.values());
    }

    /** What one rating adds to both sides' covariances, and to the bound, at first order. Here k is z. */
    private void couple(Terms t) {
        ItemFactors old = before.items().find(t.item());
        double weight = 1 / old.noise() / old.noise();
        double oldItemVariance = dot(t.kk(), model.covariance(old));
        widen(users.get(t.user()), weight * oldItemVariance, t.kk());
        widen(items.get(t.item()), weight * t.rhoVariance(), t.kk());
        objective += weight * t.rhoVariance() * oldItemVariance / 2;
    }

    private static void widen(Member member, double weight, SimpleMatrix zz) {
        SimpleMatrix more = member.covariance().mult(zz).mult(member.covariance());
        member.widening().setTo(member.widening().plus(weight, more));
    }

    private List<SimpleMatrix> patternsOf(String user) {
        return data.ratingsOf(user).stream()
                .map(rating -> DenseModel.pattern(before.items().find(rating.itemId())))
                .toList();
    }

    private void updateUser(String id) {
        DensePosterior posterior = DensePosterior.of(before, data.user(id), data.ratingsOf(id));
        SimpleMatrix regressors = model.regressors(Source.USER, data.user(id), patternsOf(id));
        double weight = 1;
        if (model.learned) {
            regressors.set(regressors.getNumRows() - 1, 0);
            // The precision is Gamma(8, 8) beforehand, and Gamma(shape, shape / weight) afterwards.
            double shape = 8 + data.ratingsOf(id).size() / 2.0;
            weight = Math.min(2.5, shape / (8 + posterior.squares() / 2));
            objective += shape * (Math.log(weight / shape) + 1)
                    + logGamma(shape)
                    + 8 * Math.log(8)
                    - logGamma(8)
                    - 8 * weight;
        }
        users.put(
                id,
                new Member(
                        column(posterior.mean()),
                        matrix(model.userDim, model.userDim, posterior.covariance()),
                        regressors,
                        weight));
    }

    /** Of a multiple of a half. */
    private static double logGamma(double x) {
        return x == 1 ? 0 : x == 0.5 ? Math.log(Math.PI) / 2 : Math.log(x - 1) + logGamma(x - 1);
    }

    private Terms terms(Rating rating) {
        Member user = users.get(rating.userId());
        double[] columns = DenseModel.join(
                model.encode(Source.USER, data.user(rating.userId())),
                model.encode(Source.ITEM, data.item(rating.itemId())),
                model.encode(Source.CONTEXT, rating.context()));
        SimpleMatrix toItem = model.pairing().transpose();
        SimpleMatrix z = model.z(columns, model.userDim);
        SimpleMatrix k = toItem.mult(user.mean()).plus(model.z(columns, model.itemDim));
        double rho = rating.value() - model.fixed(columns) - dot(z, user.mean());
        return new Terms(
                rating.userId(),
                rating.itemId(),
                model.x(columns),
                k,
                rho,
                k.mult(k.transpose())
                        .scale(user.weight())
                        .plus(toItem.mult(user.covariance()).mult(toItem.transpose())),
                k.scale(user.weight() * rho)
                        .minus(toItem.mult(user.covariance()).mult(z)),
                dot(z, user.covariance().mult(z)),
                user.weight());
    }

    private void updateItem(String id) {
        ItemFactors old = before.items().find(id);
        List<Terms> own = terms.stream().filter(t -> t.item().equals(id)).toList();
        List<SimpleMatrix> raters = data.ratings().stream()
                .filter(rating -> rating.itemId().equals(id))
                .map(rating -> DenseModel.pooled(patternsOf(rating.userId())))
                .toList();
        SimpleMatrix v = model.regressors(Source.ITEM, data.item(id), raters);
        int dim = model.itemDim;
        SimpleMatrix mean = new SimpleMatrix(dim, 1);
        SimpleMatrix covariance = new SimpleMatrix(dim, dim);
        if (dim > 0) {
            SimpleMatrix precision = model.priorCovariance(Source.ITEM).invert();
            for (int c = 0; c < model.rank && !model.learned; c++) {
                precision.set(c, c, 0);
            }
            SimpleMatrix shift = precision.mult(model.coefficients(Source.ITEM)).mult(v);
            for (Terms t : own) {
                precision = precision.plus(t.kk().divide(old.noise()));
                shift = shift.plus(t.kRho().divide(old.noise()));
            }
            mean = model.mean(old)
                    .plus(model.learned ? 1.4 : 1, precision.solve(shift).minus(model.mean(old)));
            for (int c = 0; c < model.rank && model.learned; c++) {
                covariance.set(c, c, 1 / precision.get(c, c));
            }
            if (dim > model.rank) {
                covariance.insertIntoThis(
                        model.rank, model.rank, from(model.rank, precision).invert());
            }
        }
        items.put(id, new Member(mean, covariance, v, 1));
    }

    private void updateOwnNoise(String id) {
        List<Terms> own = terms.stream().filter(t -> t.item().equals(id)).toList();
        int n = own.size();
        double squares = own.stream().mapToDouble(t -> squaredError(t, 0)).sum();
        double pooled = before.parameters().noise();
        double floor = variance * 4 / (4 + n) / (1 + n * n / 900.0);
        double ownNoise = model.learned ? (squares + 30 * pooled) / (n + 30) : Math.max(floor, squares / n);
        itemNoise.put(id, model.parameters.spec().perItemNoise() ? ownNoise : pooled);
    }

    private static SimpleMatrix from(int first, SimpleMatrix square) {
        return square.extractMatrix(first, SimpleMatrix.END, first, SimpleMatrix.END);
    }

    /** E[ε²] after x'β has risen by {@code rise}. */
    private double squaredError(Terms t, double rise) {
        Member item = items.get(t.item());
        SimpleMatrix second =
                item.covariance().plus(item.mean().mult(item.mean().transpose()));
        double coupling = model.design.slopeColumns().length == 0
                ? 0
                : dot(t.kk(), item.widening().plus(users.get(t.user()).widening()))
                        - 2
                                * t.rhoVariance()
                                * dot(t.kk(), item.covariance())
                                / before.items().find(t.item()).noise();
        return t.weight() * Math.pow(t.rho() - rise, 2)
                + coupling
                + t.rhoVariance()
                - 2 * dot(item.mean(), t.kRho().minus(t.k().scale(t.weight() * rise)))
                + dot(second, t.kk());
    }

    /** Weighted least squares on the residuals. Returns the change. */
    private SimpleMatrix updateBeta() {
        SimpleMatrix gram = new SimpleMatrix(beta.length, beta.length);
        SimpleMatrix right = new SimpleMatrix(beta.length, 1);
        for (Terms t : terms) {
            double weight = t.weight() / itemNoise.get(t.item());
            gram = gram.plus(weight, t.x().mult(t.x().transpose()));
            right = right.plus(
                    weight * (t.rho() - dot(t.k(), items.get(t.item()).mean())), t.x());
        }
        SimpleMatrix change = beta.length == 0 ? right : gram.solve(right);
        for (int c = 0; c < beta.length; c++) {
            beta[c] += change.get(c);
        }
        return change;
    }

    private void updateNoise(SimpleMatrix change) {
        int n = terms.size();
        if (!model.parameters.spec().perItemNoise()) {
            double more = model.learned ? 5 : 0;
            double squares = terms.stream()
                    .mapToDouble(t -> squaredError(t, dot(t.x(), change)))
                    .sum();
            noise = (squares + more * variance) / (n + more);
            objective -= more / 2 * (Math.log(noise) + variance / noise);
            itemNoise.replaceAll((id, old) -> noise);
        } else if (model.learned) {
            // The stationary point of the two penalties below, by fixed-point iteration.
            double precision =
                    itemNoise.values().stream().mapToDouble(psi -> 1 / psi).sum();
            noise = variance;
            for (int step = 0; step < 20; step++) {
                noise = (30 * items.size() - 5 + 5 * variance / noise) / (30 * precision);
            }
            objective -= 2.5 * (Math.log(noise) + variance / noise);
            itemNoise.values().forEach(psi -> objective -= 15 * (Math.log(psi / noise) + noise / psi - 1));
        } else {
            noise = terms.stream().mapToDouble(t -> squaredError(t, 0)).sum() / n;
        }
        for (Terms t : terms) {
            double psi = itemNoise.get(t.item());
            objective -= (Math.log(2 * Math.PI * psi) + squaredError(t, dot(t.x(), change)) / psi) / 2;
        }
    }

    private void updatePrior(Source side, Collection<Member> members) {
        int dim = model.dim(side);
        if (dim == 0) {
            return;
        }
        SimpleMatrix penalty = penalty(side, members);
        SimpleMatrix a = regress(side, members, penalty);
        SimpleMatrix start = SimpleMatrix.identity(dim).scale(side == Source.USER ? 1 : 0.04 * variance);
        start.set(dim - 1, dim - 1, 0.16 * variance);
        double more = model.learned ? 1 : 0;
        SimpleMatrix leaning = a.mult(penalty).mult(a.transpose()).plus(more, start);
        SimpleMatrix scatter = leaning;
        for (Member member : members) {
            scatter = scatter.plus(spread(member, a));
        }
        SimpleMatrix covariance = model.priorCovariance(side);
        int learnedFrom = model.learned ? 0 : model.rank;
        if (learnedFrom < dim) {
            covariance.insertIntoThis(
                    learnedFrom, learnedFrom, from(learnedFrom, scatter).divide(members.size() + more));
        }
        coefficients.put(side, a);
        covariances.put(side, covariance);

        int randomFrom = side == Source.USER ? 0 : learnedFrom;
        if (randomFrom < dim) {
            SimpleMatrix prior = from(randomFrom, covariance);
            objective -= (dot(prior.invert(), from(randomFrom, leaning)) + more * Math.log(prior.determinant())) / 2;
            for (Member member : members) {
                // KL(posterior, prior)
                double ratio = prior.determinant()
                        / from(randomFrom, member.covariance()).determinant();
                double trace = dot(prior.invert(), from(randomFrom, spread(member, a)));
                objective -= (trace - (dim - randomFrom) + Math.log(ratio)) / 2;
            }
        }
    }

    private static SimpleMatrix spread(Member member, SimpleMatrix coefficients) {
        SimpleMatrix gap = member.mean().minus(coefficients.mult(member.regressors()));
        return member.covariance().plus(member.widening()).plus(member.weight(), gap.mult(gap.transpose()));
    }

    private SimpleMatrix penalty(Source side, Collection<Member> members) {
        int width = model.coefficients(side).getNumCols();
        SimpleMatrix penalty = new SimpleMatrix(width, width);
        for (int c = 1; c < width && model.learned; c++) {
            double mean = 0;
            double square = 0;
            for (Member member : members) {
                mean += member.regressors().get(c) / members.size();
                square += Math.pow(member.regressors().get(c), 2) / members.size();
            }
            boolean pattern = c >= width - 1 - Design.PATTERN_WIDTH && c < width - 1;
            penalty.set(c, c, pattern ? 50 * (1.001 * square - mean * mean) : 10);
        }
        return penalty;
    }

    /** Generalised least squares over the coefficients that the model has: all, or the intercept's and slope means. */
    private SimpleMatrix regress(Source side, Collection<Member> members, SimpleMatrix penalty) {
        int dim = model.dim(side);
        int width = penalty.getNumRows();
        SimpleMatrix precision = model.priorCovariance(side).invert();
        SimpleMatrix gram = penalty;
        SimpleMatrix cross = new SimpleMatrix(dim, width);
        for (Member member : members) {
            gram = gram.plus(
                    member.weight(),
                    member.regressors().mult(member.regressors().transpose()));
            cross = cross.plus(
                    member.weight(),
                    precision.mult(member.mean()).mult(member.regressors().transpose()));
        }
        SimpleMatrix system = precision.kron(gram);
        SimpleMatrix right = column(DenseModel.values(cross));
        for (int c = 0; c < dim * width && !model.learned; c++) {
            if (c / width < model.rank || (c / width > model.rank && c % width > 0)) {
                system.setRow(c, 0, new double[dim * width]);
                system.set(c, c, 1);
                right.set(c, 0);
            }
        }
        return matrix(dim, width, DenseModel.values(system.solve(right)));
    }
}
