package io.factorstream.model.tuning;

import io.factorstream.model.linalg.Dense;
import io.factorstream.model.linalg.NormalEquations;
import io.factorstream.model.values.ValueModel;
import io.factorstream.model.version.UserNoise;
import java.util.Arrays;
import java.util.List;

/** Fits a {@link ValueModel} to held-out ratings by Newton's method. With few of them it stays near the normal curve. */
final class ValueFit {
    private static final int FEATURES = ValueModel.FEATURES;
    private static final double FEATURE_PENALTY = 10;
    private static final double CONSTANT_PENALTY = 1;
    private static final int MOST_STEPS = 25;
    private static final int MOST_HALVINGS = 20;

    /** A step that promises less than this, in log-likelihood, is the last. */
    private static final double SETTLED = 0.01;

    private final double[] start;
    private final double[][] features;
    private final int[] outcomes;
    private final double[] chances;

    private ValueFit(ValueModel normal, UserNoise noise, List<HeldOutRating> ratings, double[] errors) {
        this.start = normal.weights();
        this.chances = new double[normal.values().size()];
        this.outcomes = ratings.stream()
                .mapToInt(rating -> normal.values().positionOf(rating.value()))
                .toArray();
        this.features = new double[errors.length][];
        Arrays.setAll(features, n -> {
            HeldOutRating rating = ratings.get(n);
            return normal.features(rating.value() - errors[n], Math.sqrt(rating.variance(noise)), rating.given());
        });
    }

    static ValueModel of(ValueModel normal, UserNoise noise, List<HeldOutRating> ratings, double[] errors) {
        return normal.values().isEmpty()
                ? normal
                : new ValueModel(
                        normal.values(), normal.shares(), new ValueFit(normal, noise, ratings, errors).solve());
    }

    /** The penalised log-likelihood at some weights, with its gradient and, packed, its curvature. */
    private record Point(double[] weights, double objective, double[] gradient, double[] curvature) {}

    private double[] solve() {
        Point point = at(start);
        for (int step = 0; step < MOST_STEPS; step++) {
            double[] change = new NormalEquations(Dense.unpack(point.curvature(), 0, start.length), start.length)
                    .solve(point.gradient());
            if (!(Dense.dot(change, point.gradient()) / 2 > SETTLED)) {
                return moved(point.weights(), 1, change);
            }
            Point next = at(moved(point.weights(), 1, change));
            for (int halved = 1; halved <= MOST_HALVINGS && !(next.objective() > point.objective()); halved++) {
                next = at(moved(point.weights(), Math.scalb(1.0, -halved), change));
            }
            point = next;
        }
        return point.weights();
    }

    private static double[] moved(double[] weights, double length, double[] change) {
        double[] result = weights.clone();
        Dense.add(result, length, change);
        return result;
    }

    private Point at(double[] weights) {
        double objective = 0;
        double[] gradient = new double[weights.length];
        double[] curvature = new double[Dense.packedSize(weights.length)];
        for (int c = 0; c < weights.length; c++) {
            double penalty = c < FEATURES ? FEATURE_PENALTY : CONSTANT_PENALTY;
            objective -= penalty * (weights[c] - start[c]) * (weights[c] - start[c]) / 2;
            gradient[c] = -penalty * (weights[c] - start[c]);
            curvature[Dense.diagonalAt(c)] = penalty;
        }
        for (int n = 0; n < outcomes.length; n++) {
            ValueModel.softmax(features[n], weights, chances);
            objective += Math.log(chances[outcomes[n]]);
            addRating(features[n], outcomes[n], gradient, curvature);
        }
        return new Point(weights, objective, gradient, curvature);
    }

    /** With φ a value's features and indicator: gradient += φ(outcome) − E φ, and curvature += Cov φ. */
    private void addRating(double[] byValue, int outcome, double[] gradient, double[] curvature) {
        double[] expected = new double[FEATURES];
        for (int value = 0; value < chances.length; value++) {
            for (int c = 0; c < FEATURES; c++) {
                expected[c] += chances[value] * byValue[value * FEATURES + c];
            }
        }
        double[] gap = new double[FEATURES];
        for (int value = 0; value < chances.length; value++) {
            double chance = chances[value];
            int row = Dense.packedSize(FEATURES + value);
            for (int c = 0; c < FEATURES; c++) {
                gap[c] = byValue[value * FEATURES + c] - expected[c];
                curvature[row + c] += chance * gap[c];
            }
            Dense.addOuter(curvature, 0, chance, gap);
            for (int other = 0; other <= value; other++) {
                curvature[row + FEATURES + other] += chance * ((other == value ? 1 : 0) - chances[other]);
            }
            gradient[FEATURES + value] += (value == outcome ? 1 : 0) - chance;
            if (value == outcome) {
                Dense.add(gradient, gap);
            }
        }
    }
}
