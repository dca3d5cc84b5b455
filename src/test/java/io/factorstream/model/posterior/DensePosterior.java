package io.factorstream.model.posterior;

import static io.factorstream.model.fit.DenseModel.dot;

import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.fit.DenseModel;
import io.factorstream.model.version.Drift;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.model.version.ModelVersion;
import io.factorstream.model.version.Tuning;
import io.factorstream.model.version.UserNoise;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import org.ejml.simple.SimpleMatrix;

/** A user's posterior by one dense regression on all their ratings: the reference for the incremental E-step. */
public final class DensePosterior {
    private static final long HOUR = 3_600_000;

    private final ModelVersion version;
    private final DenseModel model;
    private final Attributes attributes;
    private final List<Rating> newestFirst;
    private final SimpleMatrix mean;
    private final SimpleMatrix covariance;
    private final double squares;
    private final double errors;

    /** {@code ratings} are the user's present ones, one for each item. */
    public static DensePosterior of(ModelVersion version, Attributes attributes, Collection<Rating> ratings) {
        return new DensePosterior(version, attributes, ratings);
    }

    private DensePosterior(ModelVersion version, Attributes attributes, Collection<Rating> ratings) {
        this.version = version;
        this.model = new DenseModel(version.parameters());
        this.attributes = attributes;
        this.newestFirst = ratings.stream()
                .sorted(Comparator.comparingLong(Rating::timestamp)
                        .thenComparing(Rating::itemId)
                        .reversed())
                .toList();
        List<SimpleMatrix> patterns = new ArrayList<>();
        ratings.forEach(rating -> patterns.add(DenseModel.pattern(item(rating))));
        SimpleMatrix pairing = model.pairing();
        SimpleMatrix precision = model.priorCovariance(Source.USER).invert();
        Tuning tuning = version.parameters().tuning();
        SimpleMatrix priorMean =
                model.coefficients(Source.USER).mult(model.regressors(Source.USER, attributes, patterns));
        if (!ratings.isEmpty() && tuning.firstRating() != 0) {
            priorMean.set(model.userDim - 1, priorMean.get(model.userDim - 1) - tuning.firstRating());
        }
        SimpleMatrix shift = precision.mult(priorMean);
        // Q is the least value of a quadratic in the user's vector, whose constant this gathers.
        double constant = dot(priorMean, shift);
        for (Rating rating : ratings) {
            ItemFactors item = item(rating);
            SimpleMatrix g = g(item, rating.context());
            SimpleMatrix spread = pairing.mult(model.covariance(item)).mult(pairing.transpose());
            double noise = item.noise();
            double effectVariance = item.layout().effects() > 0 ? item.effectCovariance(0, 0) : 0;
            if (version.items().find(rating.itemId()) == null) {
                // What is unknown of an item outside the version counts as noise.
                noise += dot(spread, model.priorCovariance(Source.USER)) + effectVariance;
                noise = (float) noise;
                spread.zero();
                effectVariance = 0;
            }
            constant += (Math.pow(rating.value() - offset(item, rating.context()), 2) + effectVariance) / noise;
            if (rating.timestamp() > tuning.drift().newest() || item.count() == 0) {
                constant -= 2 * (effectVariance + dot(spread, model.priorCovariance(Source.USER))) / noise;
            }
            precision = precision.plus(g.mult(g.transpose()).plus(spread).divide(noise));
            shift = shift.plus(g.scale((rating.value() - offset(item, rating.context())) / noise));
        }
        this.covariance = precision.invert();
        this.mean = precision.solve(shift);
        this.squares = constant - dot(mean, shift);
        SimpleMatrix priorPrecision = model.priorCovariance(Source.USER).invert();
        SimpleMatrix moved = mean.minus(priorMean);
        this.errors = Math.max(
                0, squares - dot(moved, priorPrecision.mult(moved)) + dot(precision.minus(priorPrecision), covariance));
    }

    /** What the fit weights the user by. */
    public double squares() {
        return squares;
    }

    public double noise() {
        UserNoise noise = version.parameters().tuning().noise();
        return noise.priorRatings() == 0
                ? 1
                : (noise.priorRatings() * noise.newcomer() + noise.squaresWeight() * errors)
                        / (noise.priorRatings() + newestFirst.size());
    }

    public double[] mean() {
        return DenseModel.values(mean);
    }

    /** Row by row. */
    public double[] covariance() {
        return DenseModel.values(covariance);
    }

    /** The weighted errors of the newest eight ratings: those within an hour of the last, and the drift's share of the others. */
    public double recentShift() {
        Drift drift = version.parameters().tuning().drift();
        double sitting = drift.quick()
                ? newest((place, age) -> age > HOUR ? 0 : Math.exp(-age / 60_000.0), true)
                        / (2 + newest((place, age) -> age > HOUR ? 0 : Math.exp(-age / 60_000.0), false))
                : newest((place, age) -> age > HOUR ? 0 : 0.25 * Math.pow(0.75, place), true);
        return version.parameters().recencyWeight() * sitting + drift.users() * earlier();
    }

    public double drift() {
        return version.parameters().tuning().drift().users()
                * (earlier() + newest((place, age) -> age > HOUR ? 0 : 0.25 * Math.pow(0.75, place), true));
    }

    private double earlier() {
        double halfLife = version.parameters().tuning().drift().halfLife();
        return newest(
                (place, age) -> age > HOUR ? 0.25 * Math.pow(0.75, place) * Math.pow(0.5, age / halfLife) : 0, true);
    }

    /** The sum of weights that go by a rating's place and age, times its error if asked. */
    private double newest(DoubleBinaryOperator weight, boolean timesError) {
        double sum = 0;
        for (int place = 0; place < Math.min(8, newestFirst.size()); place++) {
            Rating rating = newestFirst.get(place);
            sum += weight.applyAsDouble(place, (double) (newestFirst.get(0).timestamp() - rating.timestamp()))
                    * (timesError ? rating.value() - predictedMean(item(rating), rating.context()) : 1);
        }
        return sum;
    }

    /** Unclipped, and without the recent shift. */
    public double predictedMean(ItemFactors item, Attributes context) {
        return offset(item, context) + dot(g(item, context), mean);
    }

    /** By the law of total variance: ψ + Var_u(E_v y) + E_u(Var_v y). */
    public double predictedVariance(ItemFactors item, Attributes context) {
        SimpleMatrix g = g(item, context);
        SimpleMatrix toItem = model.pairing().transpose();
        SimpleMatrix k = toItem.mult(mean).plus(model.z(model.columns(attributes, item, context), model.itemDim));
        SimpleMatrix moments =
                k.mult(k.transpose()).plus(toItem.mult(covariance).mult(toItem.transpose()));
        return noise() * (item.noise() + dot(g, covariance.mult(g)))
                + version.parameters().tuning().noise().itemWeight() * dot(moments, model.covariance(item));
    }

    private ItemFactors item(Rating rating) {
        ItemFactors item = version.items().find(rating.itemId());
        return item == null ? version.unknownItem() : item;
    }

    private SimpleMatrix g(ItemFactors item, Attributes context) {
        return model.pairing()
                .mult(model.mean(item))
                .plus(model.z(model.columns(attributes, item, context), model.userDim));
    }

    private double offset(ItemFactors item, Attributes context) {
        double[] columns = model.columns(attributes, item, context);
        return model.fixed(columns) + dot(model.z(columns, model.itemDim), model.mean(item));
    }
}
