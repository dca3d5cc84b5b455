package io.factorstream.model.choice.fit;

import io.factorstream.model.choice.Profile;
import io.factorstream.model.choice.Signal;
import io.factorstream.model.choice.SignalWeights;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.linalg.Kernels;
import io.factorstream.model.linalg.NormalEquations;
import it.unimi.dsi.fastutil.ints.Int2DoubleMap;
import java.util.Arrays;
import java.util.List;

/** Finds the weights under which the items that were taken are likeliest, by Newton's method on a softmax. */
final class SoftmaxFit {
    /** With fewer choices than this the default weights stand. */
    static final int LEAST_CHOICES = 100;

    private static final int SIGNALS = Signal.COUNT;
    private static final int SIDE = Kernels.padded(SIGNALS + 1);
    private static final int SIZE = SignalWeights.ROWS * SIGNALS;
    /** How strongly the weights lean on their defaults, and the situations' changes on zero. */
    private static final double PULL = 3;

    private static final double PULL_ON_CHANGES = 6;
    private static final int MOST_STEPS = 25;
    private static final double ENOUGH_GAIN = 0.05;

    private final List<Choice> choices;
    private final Runnable breather;

    /** Each rival's signals less those of the item that was taken, and the log of how many items it stands for. */
    record Choice(double[] mix, float[] signals, float[] offsets) {}

    private record Slope(double loss, double[] gradient, double[] hessian) {}

    SoftmaxFit(List<Choice> choices, Runnable breather) {
        this.choices = choices;
        this.breather = breather;
    }

    /** {@code standsFor} holds the taken item and its rivals. */
    static Choice choiceOf(Profile profile, int taken, Int2DoubleMap standsFor) {
        double[] own = new double[SIGNALS];
        double[] other = new double[SIGNALS];
        profile.fill(taken, own);
        float[] signals = new float[standsFor.size() * SIGNALS];
        float[] offsets = new float[standsFor.size()];
        int row = 0;
        for (Int2DoubleMap.Entry rival : standsFor.int2DoubleEntrySet()) {
            profile.fill(rival.getIntKey(), other);
            for (int c = 0; c < SIGNALS; c++) {
                signals[row * SIGNALS + c] = (float) (other[c] - own[c]);
            }
            offsets[row++] = (float) Math.log(rival.getDoubleValue());
        }
        return new Choice(profile.mix(), signals, offsets);
    }

    SignalWeights solve() {
        if (choices.size() < LEAST_CHOICES) {
            return SignalWeights.DEFAULT;
        }
        double[] weights = SignalWeights.DEFAULT.values().clone();
        Slope here = slopeAt(weights);
        for (int step = 0; step < MOST_STEPS; step++) {
            double[] direction = new NormalEquations(here.hessian(), SIZE).solve(here.gradient());
            double promised = Dense.dot(direction, here.gradient());
            if (!(promised > ENOUGH_GAIN)) {
                break;
            }
            for (double length = 1; length > 1e-3; length /= 2) {
                double[] tried = weights.clone();
                Dense.add(tried, -length, direction);
                Slope there = slopeAt(tried);
                if (there.loss() < here.loss()) {
                    weights = tried;
                    here = there;
                    break;
                }
            }
        }

        return new SignalWeights(weights);
    }

    static double pullOn(int at) {
        return at < SIGNALS ? PULL : PULL_ON_CHANGES;
    }

    private Slope slopeAt(double[] values) {
        double[] gradient = new double[SIZE];
        double[] hessian = new double[SIZE * SIZE];
        double loss = 0;
        for (int at = 0; at < SIZE; at++) {
            double pull = pullOn(at);
            double gap = values[at] - SignalWeights.DEFAULT.values()[at];

            loss += pull * gap * gap / 2;
            gradient[at] = pull * gap;
            hessian[at * SIZE + at] = pull;
        }
        SignalWeights weights = new SignalWeights(values);
        Moments moments = new Moments();
        double[] covariance = new double[SIGNALS * SIGNALS];
        double[][] blocks = new double[Dense.packedSize(SignalWeights.ROWS)][covariance.length];
        for (Choice choice : choices) {
            breather.run();
            double[] mix = choice.mix();
            loss += moments.take(choice, weights.mixed(mix));
            moments.fillCovariance(covariance);
            // g += mix ⊗ E x;  H += mix mix' ⊗ Cov x, in its lower half
            for (int r = 0; r < mix.length; r++) {
                for (int signal = 0; signal < SIGNALS; signal++) {
                    gradient[r * SIGNALS + signal] += mix[r] * moments.mean(signal);
                }
                for (int c = 0; c <= r; c++) {
                    if (mix[r] * mix[c] != 0) {
                        Dense.add(blocks[Dense.packedSize(r) + c], mix[r] * mix[c], covariance);
                    }
                }
            }
        }
        for (int r = 0; r < SIZE; r++) {
            for (int c = 0; c <= r; c++) {
                double[] block = blocks[Dense.packedSize(r / SIGNALS) + c / SIGNALS];
                hessian[r * SIZE + c] += block[r % SIGNALS * SIGNALS + c % SIGNALS];
            }
        }
        return new Slope(loss, gradient, hessian);
    }

    /** The mean and the covariance of one choice's signals under the softmax. */
    private static final class Moments {
        /** Row r of the lower triangle starts at r × SIDE. The row after the signals' holds their mean. */
        final double[] square = new double[SIDE * SIDE];

        private double[] chances = {};
        /** For each rival (its signals, 1) × √chance. */
        private double[] table = {};

        /** Returns −log P(taken). */
        double take(Choice choice, double[] weights) {
            int rivals = choice.offsets().length;
            if (chances.length < rivals) {
                chances = new double[rivals];
                table = new double[rivals * SIDE];
            }
            double highest = Double.NEGATIVE_INFINITY;
            for (int row = 0; row < rivals; row++) {
                chances[row] = choice.offsets()[row] + score(choice.signals(), row * SIGNALS, weights);
                highest = Math.max(highest, chances[row]);
            }
            double total = 0;
            for (int row = 0; row < rivals; row++) {
                chances[row] = Math.exp(chances[row] - highest);
                total += chances[row];
            }
            for (int row = 0; row < rivals; row++) {
                setRow(row, choice.signals(), Math.sqrt(chances[row] / total));
            }
            Arrays.fill(square, 0);
            Kernels.BEST.addOuterProducts(table, rivals, SIGNALS + 1, square);
            return highest + Math.log(total);
        }

        private static double score(float[] signals, int from, double[] weights) {
            double score = 0;
            for (int c = 0; c < SIGNALS; c++) {
                score += weights[c] * signals[from + c];
            }
            return score;
        }

        private void setRow(int row, float[] signals, double root) {
            for (int c = 0; c < SIGNALS; c++) {
                table[row * SIDE + c] = root * signals[row * SIGNALS + c];
            }
            table[row * SIDE + SIGNALS] = root;
        }

        double mean(int signal) {
            return square[SIGNALS * SIDE + signal];
        }

        void fillCovariance(double[] covariance) {
            for (int r = 0; r < SIGNALS; r++) {
                for (int c = 0; c <= r; c++) {
                    covariance[r * SIGNALS + c] = square[r * SIDE + c] - mean(r) * mean(c);
                    covariance[c * SIGNALS + r] = covariance[r * SIGNALS + c];
                }
            }
        }
    }
}
