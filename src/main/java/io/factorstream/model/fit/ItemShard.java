package io.factorstream.model.fit;

import io.factorstream.model.Attributes;
import io.factorstream.model.IdIndex;
import io.factorstream.model.covariates.Census;
import io.factorstream.model.covariates.Design;
import io.factorstream.model.covariates.ItemLayout;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.covariates.Source;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.linalg.SeededRandom;
import io.factorstream.model.tuning.RecentLevels;
import io.factorstream.model.version.Drift;
import io.factorstream.model.version.ItemFactors;
import io.factorstream.model.version.ModelVersion;
import io.factorstream.model.version.Parameters;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.stream.DoubleStream;

/** The items' side of a sweep, for one partition's items. Not thread-safe. */
public final class ItemShard {
    private static final int PATTERN = Design.PATTERN_WIDTH;
    private static final double STARTING_LOADING = 0.09;

    /** The property lets a benchmark count what over-relaxation saves. */
    private static final double RELAXATION = Boolean.getBoolean("factorstream.sweep.unrelaxed") ? 1 : 1.4;

    private final ModelSpec spec;
    private final ModelVersion served;
    private final Map<String, Attributes> catalogue;
    private final IdIndex ids = new IdIndex();
    private final int[] counts;
    private final int[] firstDays;

    /** Per user shard, the positions of its roster's items. */
    private final List<int[]> rosters;

    private double[][] basis;
    private double[][] rows = {};
    private double[][] regressors = {};
    private double[][] grams = {};
    private double[][] outgoing = {};

    /** The rows as they would be without the held-out users, each followed by its departure. */
    private double[][] heldOut = {};

    /** How far each item's recent ratings lie from its level. */
    private double[] departures = {};

    private double noiseCentre = 1;

    /** {@code catalogue} holds the attributes of this shard's items, rated or not. */
    public ItemShard(ModelSpec spec, ModelVersion served, List<Roster> rosters, Map<String, Attributes> catalogue) {
        this.spec = spec;
        this.served = served;
        this.catalogue = catalogue;
        this.rosters = rosters.stream()
                .map(roster -> roster.itemIds().stream().mapToInt(ids::intern).toArray())
                .toList();
        this.counts = new int[ids.size()];
        this.firstDays = new int[ids.size()];
        Arrays.fill(firstDays, Character.MAX_VALUE);
        this.basis = new double[ids.size()][];
        for (int shard = 0; shard < rosters.size(); shard++) {
            int[] positions = this.rosters.get(shard);
            for (int n = 0; n < positions.length; n++) {
                counts[positions[n]] += rosters.get(shard).counts()[n];
                firstDays[positions[n]] =
                        Math.min(firstDays[positions[n]], rosters.get(shard).firstDays()[n]);
            }
        }
    }

    public Census census() {
        Census census = new Census();
        census.items = counts.length;
        ids.ids().forEach(id -> census.add(spec, Source.ITEM, attributesOf(id)));
        return census;
    }

    /** Brings the items up to the round. Call it once, before {@link #rowsFor}. */
    public void begin(Round round) {
        Parameters parameters = round.parameters();
        switch (round.phase()) {
            case PATTERN -> {
                updateBasis(round);
                outgoing = basis;
            }
            case PREPARE -> {
                // A fit that starts again at a higher rank has its basis already.
                if (round.patternTransform().length > 0) {
                    updateBasis(round);
                }
                createRows(parameters);
                outgoing = rows;
            }
            case ITERATE, HOLD_OUT -> {
                ItemLayout layout = parameters.design().itemLayout();
                double centre = parameters.tuning().noise().centre();
                outgoing = new double[rows.length][];
                for (int item = 0; item < rows.length; item++) {
                    if (round.step() == 0) {
                        start(item, round);
                    } else {
                        rows[item][layout.noiseAt()] *= noiseCentre / centre;
                    }
                    shareNoise(item, parameters);
                    outgoing[item] = Arrays.copyOf(rows[item], layout.covariatesAt());
                }
                noiseCentre = centre;
            }
            case TUNE -> outgoing = heldOut;
            case CHECK -> {
                heldOut = new double[0][];
                for (int item = 0; item < departures.length; item++) {
                    rows[item][parameters.design().rank] +=
                            parameters.tuning().drift().items() * departures[item];
                    // An item's next rating finds it with one more than the fit did.
                    parameters.followCount(rows[item], counts[item], counts[item] + 1);
                }
                for (int item = 0; item < rows.length; item++) {
                    shareNoise(item, parameters);
                    parameters.describe(rows[item], encode(item, parameters));
                }
                outgoing = rows;
            }
        }
    }

    /** The rows that a user shard needs for the round, in its roster's order. */
    public double[][] rowsFor(int userShard) {
        return Arrays.stream(rosters.get(userShard))
                .mapToObj(item -> outgoing[item])
                .toArray(double[][]::new);
    }

    /** Takes every user shard's sums for the round, which it may overwrite, and returns this shard's totals. */
    public double[] absorb(Round round, List<double[][]> sumsByShard) {
        double[][] sums = new double[counts.length][];
        for (int shard = 0; shard < rosters.size(); shard++) {
            int[] positions = rosters.get(shard);
            for (int n = 0; n < positions.length; n++) {
                if (sums[positions[n]] == null) {
                    sums[positions[n]] = sumsByShard.get(shard)[n];
                } else {
                    Dense.add(sums[positions[n]], sumsByShard.get(shard)[n]);
                }
            }
        }
        return switch (round.phase()) {
            case PATTERN -> {
                double[] totals = new double[2 * Dense.packedSize(PATTERN)];
                for (int item = 0; item < basis.length; item++) {
                    basis[item] = Arrays.copyOf(sums[item], PATTERN);
                    Dense.addOuter(totals, 0, 1, basis[item]);
                    Dense.addOuter(totals, Dense.packedSize(PATTERN), sums[item][PATTERN], basis[item]);
                }
                yield totals;
            }
            case PREPARE -> prepare(round, sums);
            case ITERATE -> {
                boolean relaxed = spec.learnsPriors() && round.step() > 0;
                ItemStep step = new ItemStep(round.parameters(), relaxed ? RELAXATION : 1);
                for (int item = 0; item < counts.length; item++) {
                    step.update(rows[item], counts[item], regressors[item], sums[item], grams[item]);
                }
                yield step.totals();
            }
            case HOLD_OUT -> holdOut(round.parameters(), sums);
            case TUNE -> new double[0];
            case CHECK -> {
                double[] notFinite = new double[1];
                forEachItem(round.parameters(), (id, item) -> notFinite[0] += item.isFinite() ? 0 : 1);
                yield notFinite;
            }
        };
    }

    /** Totals: the sums of the items' means and then of their regressors, weighted by how lately each was first rated. */
    private double[] holdOut(Parameters parameters, double[][] sums) {
        ItemLayout layout = parameters.design().itemLayout();
        Drift drift = parameters.tuning().drift();
        ItemStep step = new ItemStep(parameters, 1);
        double[] newest = new double[layout.dim() + parameters.design().regressorWidth(Source.ITEM)];
        heldOut = new double[rows.length][];
        departures = new double[rows.length];
        for (int item = 0; item < rows.length; item++) {
            double[] row = Arrays.copyOf(rows[item], layout.width() + 1);
            step.update(row, counts[item], regressors[item], sums[item], grams[item]);
            row[layout.noiseAt()] = rows[item][layout.noiseAt()];
            row[layout.width()] = RecentLevels.departure(sums[item], row, layout.dim());
            heldOut[item] = row;
            departures[item] = RecentLevels.departure(sums[item], rows[item], layout.dim());
            double age = (double) (RecentLevels.dayOf(drift.newest()) - firstDays[item]) * Drift.DAY_MILLIS;
            double weight = drift.isPossible() ? drift.remaining(age) : 1;
            for (int c = 0; c < newest.length; c++) {
                newest[c] += weight * (c < layout.dim() ? rows[item][c] : regressors[item][c - layout.dim()]);
            }
        }
        return newest;
    }

    /** After the last round: every rated item, and every other item of the catalogue at its prior. */
    public void forEachItem(Parameters parameters, BiConsumer<String, ItemFactors> action) {
        ItemLayout layout = parameters.design().itemLayout();
        for (int item = 0; item < rows.length; item++) {
            action.accept(ids.id(item), ItemFactors.of(layout, counts[item], rows[item]));
        }
        catalogue.forEach((id, attributes) -> {
            if (ids.find(id) == IdIndex.ABSENT) {
                action.accept(id, parameters.unratedItem(attributes));
            }
        });
    }

    private void updateBasis(Round round) {
        for (int item = 0; item < basis.length; item++) {
            basis[item] = round.patternTransform().length == 0
                    ? startingPattern(item, round.warm())
                    : Dense.multiply(round.patternTransform(), basis[item], new double[PATTERN]);
        }
    }

    private double[] startingPattern(int item, boolean warm) {
        double[] vector = warm ? servedPattern(item) : new double[PATTERN];
        // A little noise even when warm, or a direction that small data left empty would stay empty.
        SplittableRandom random = SeededRandom.of(~spec.seed(), ids.id(item));
        for (int c = 0; c < PATTERN; c++) {
            vector[c] += 1e-6 * random.nextGaussian();
        }
        return vector;
    }

    private double[] servedPattern(int item) {
        ItemFactors before = served.evidenceItem(ids.id(item));
        return before.slice(before.layout().patternAt(), PATTERN);
    }

    private void createRows(Parameters parameters) {
        ItemLayout layout = parameters.design().itemLayout();
        rows = new double[counts.length][layout.width()];
        for (int item = 0; item < rows.length; item++) {
            System.arraycopy(encode(item, parameters), 0, rows[item], layout.covariatesAt(), layout.covariates());
            for (int c = 0; c < PATTERN; c++) {
                // Rounded as it will be published, so that the fit and the live posteriors see the same patterns.
                rows[item][layout.patternAt() + c] = (float) basis[item][c];
            }
        }
    }

    /** Totals: the overlap of the served pattern basis with the new one, Σ v v' packed, then the served items' sums. */
    private double[] prepare(Round round, double[][] sums) {
        Design design = round.parameters().design();
        double[] totals = new double[PATTERN * PATTERN + Dense.packedSize(design.regressorWidth(Source.ITEM))];
        regressors = new double[counts.length][];
        grams = new double[counts.length][];
        for (int item = 0; item < counts.length; item++) {
            regressors[item] =
                    design.regressors(Source.ITEM, encode(item, round.parameters()), sums[item], counts[item]);
            grams[item] = Arrays.copyOfRange(sums[item], PATTERN, sums[item].length);
            Dense.addOuter(totals, PATTERN * PATTERN, 1, regressors[item]);
            double[] before = servedPattern(item);
            for (int c = 0; c < PATTERN * PATTERN; c++) {
                totals[c] += before[c / PATTERN] * basis[item][c % PATTERN];
            }
        }

        return round.warm() && spec.learnsPriors()
                ? DoubleStream.concat(Arrays.stream(totals), Arrays.stream(servedSums(design)))
                        .toArray()
                : totals;
    }

    /** The served items' posteriors against their present regressors, from which a warm start takes its item prior. */
    private double[] servedSums(Design design) {
        PriorSums sums = new PriorSums(design, Source.ITEM);
        for (int item = 0; item < counts.length; item++) {
            ItemFactors before = served.items().find(ids.id(item));
            if (before == null) {
                before = served.parameters().unratedItem(attributesOf(ids.id(item)));
            }
            double[] covariance = before.count() == 0
                    ? served.parameters().itemPrior().covariance()
                    : before.layout().covariance(before.slice(0, before.layout().noiseAt()));
            sums.add(before.slice(0, design.itemDim), covariance, 0, regressors[item]);
        }
        return sums.values;
    }

    private void start(int item, Round round) {
        Parameters parameters = round.parameters();
        ItemLayout layout = parameters.design().itemLayout();
        double[] row = rows[item];
        ItemFactors before = round.warm() ? served.items().find(ids.id(item)) : null;
        if (before != null && before.count() > 0) {
            System.arraycopy(before.slice(0, layout.covariatesAt()), 0, row, 0, layout.covariatesAt());
        } else {
            parameters.startAtPrior(row, regressors[item]);
            SplittableRandom random = SeededRandom.of(spec.seed(), ids.id(item));
            double spread = STARTING_LOADING * Math.sqrt(parameters.ratings().variance());
            for (int c = 0; c < layout.rank(); c++) {
                row[c] += round.warm() && spec.learnsPriors() ? 0 : spread * random.nextGaussian();
                row[layout.loadingVarianceAt() + c] *= round.warm() && spec.learnsPriors() ? 1 : 0;
            }
        }
        if (spec.perItemNoise() && !spec.learnsPriors()) {
            double floor = ItemStep.noiseFloor(parameters.ratings(), counts[item]);
            row[layout.noiseAt()] = Math.max(row[layout.noiseAt()], floor);
        }
    }

    private void shareNoise(int item, Parameters parameters) {
        if (!spec.perItemNoise()) {
            rows[item][parameters.design().itemLayout().noiseAt()] = parameters.noise();
        }
    }

    private double[] encode(int item, Parameters parameters) {
        return parameters.design().encoding(Source.ITEM).encode(attributesOf(ids.id(item)));
    }

    private Attributes attributesOf(String id) {
        return catalogue.getOrDefault(id, Attributes.NONE);
    }
}
