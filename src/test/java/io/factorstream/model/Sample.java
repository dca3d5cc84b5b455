package io.factorstream.model;

import io.factorstream.model.covariates.ModelKind;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.fit.BatchFit;
import io.factorstream.model.linalg.Dense;
import io.factorstream.model.posterior.Prediction;
import io.factorstream.model.posterior.Predictor;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.model.values.ValueModel;
import io.factorstream.model.values.ValueSet;
import io.factorstream.model.version.Drift;
import io.factorstream.model.version.ModelVersion;
import io.factorstream.model.version.Tuning;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;

/** Ratings with attributes, and the small data set and the model options that most of these tests share. */
public record Sample(
        List<Rating> ratings, Map<String, Attributes> users, Map<String, Attributes> items, RatingScale scale) {
    public static final RatingScale WIDE = new RatingScale(-20, 20);
    static final List<String> COVARIATES = List.of("user.age", "user.group", "item.year", "item.tags", "device");
    public static final Attributes PHONE = Attributes.of(Map.of("device", "phone"));

    /** Users u0 to u59 and items i0 to i29, which all have attributes; so has "fresh", which has no ratings. */
    public static final Sample SMALL = random(60, 30, 0.45, 1);

    private static final Map<ModelSpec, ModelVersion> FITS = new ConcurrentHashMap<>();

    /** Two factors, both intercepts, and an effect of each covariate. */
    public static Sample random(int userCount, int itemCount, double density, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        Map<String, Attributes> users = new HashMap<>();
        Map<String, Attributes> items = new HashMap<>();
        double[][] loadings = new double[itemCount][];
        for (int j = 0; j < itemCount; j++) {
            int year = 1980 + random.nextInt(40);
            List<String> tags =
                    Stream.of("a", "b", "c").filter(tag -> random.nextBoolean()).toList();
            items.put("i" + j, Attributes.of(Map.of("year", year, "tags", tags)));
            double intercept = 0.02 * (year - 2000) + 0.2 * tags.size() + 0.4 * random.nextGaussian();
            loadings[j] = new double[] {0.6 * random.nextGaussian(), 0.5 * random.nextGaussian(), intercept};
        }
        items.put("fresh", Attributes.of(Map.of("year", 2019, "tags", List.of("a", "b", "c"))));
        List<Rating> ratings = new ArrayList<>();
        for (int i = 0; i < userCount; i++) {
            int age = 20 + random.nextInt(50);
            users.put("u" + i, Attributes.of(Map.of("age", age, "group", "g" + i % 3)));
            double[] user = {random.nextGaussian(), random.nextGaussian(), 1};
            double intercept = 2.3 + 0.01 * age + 0.4 * random.nextGaussian();
            double onPhone = 0.3 + 0.3 * random.nextGaussian();
            for (int j = 0; j < itemCount; j++) {
                if (random.nextDouble() < density * (1.5 - (double) j / itemCount)) {
                    boolean phone = random.nextBoolean();
                    double value = intercept + Dense.dot(user, loadings[j]) + (phone ? onPhone : 0);
                    Attributes context = phone ? PHONE : Attributes.of(Map.of("device", "desk"));
                    ratings.add(new Rating(
                            "u" + i, "i" + j, value + 0.5 * random.nextGaussian(), random.nextLong(1L << 24), context));
                }
            }
        }
        return new Sample(ratings, users, items, WIDE);
    }

    public static Sample of(List<Rating> ratings, RatingScale scale) {
        return new Sample(ratings, Map.of(), Map.of(), scale);
    }

    /** Every kind with both noise options, with covariates from all three sources, and slopes on each. */
    static Stream<ModelSpec> specs() {
        return Stream.of(ModelKind.values())
                .map(kind -> ModelSpec.of(kind)
                        .withRank(kind == ModelKind.HIERARCHICAL ? 3 : 2)
                        .withCovariates(COVARIATES)
                        .withSlopes(kind == ModelKind.SLOPES ? List.of("user.age", "item.year", "device") : List.of())
                        .withStopping(20, 0))
                .flatMap(spec -> Stream.of(spec, spec.withPerItemNoise(true)));
    }

    public static ModelSpec spec(ModelKind kind) {
        return specs().filter(spec -> spec.kind() == kind).findFirst().orElseThrow();
    }

    /** The fit of {@link #SMALL}, with a recency weight, a drift and five values where the model can have them. */
    public static ModelVersion fitted(ModelSpec spec) {
        return FITS.computeIfAbsent(spec, key -> {
            ModelVersion fit = SMALL.fit(spec);
            if (!spec.learnsPriors()) {
                return fit;
            }
            Tuning own = fit.parameters().tuning();
            ValueModel stars = ValueModel.normal(
                    new ValueSet(new double[] {1, 2, 3, 4, 5}), new double[] {0.1, 0.1, 0.3, 0.3, 0.2});
            Drift drift = new Drift(1L << 22, 1 << 23, 0.3, 0, spec.perItemNoise());
            return fit.with(fit.parameters()
                    .withRecencyWeight(0.4)
                    .withTuning(new Tuning(false, own.firstRating(), own.noise(), drift, stars)));
        });
    }

    public ModelVersion fit(ModelSpec spec) {
        return fit(new BatchFit(spec, scale).shards(1));
    }

    public ModelVersion fit(BatchFit fit) {
        return fit.fit(RatingTable.of(ratings), users, items);
    }

    public Sample with(List<Rating> others) {
        return new Sample(others, users, items, scale);
    }

    /** The ratings and their scale under a rising function. */
    public Sample rescaled(DoubleUnaryOperator change) {
        List<Rating> changed = ratings.stream()
                .map(r ->
                        new Rating(r.userId(), r.itemId(), change.applyAsDouble(r.value()), r.timestamp(), r.context()))
                .toList();
        RatingScale ends = new RatingScale(change.applyAsDouble(scale.min()), change.applyAsDouble(scale.max()));
        return new Sample(changed, users, items, ends);
    }

    public List<Rating> ratingsOf(String user) {
        return ratings.stream().filter(rating -> rating.userId().equals(user)).toList();
    }

    public Attributes user(String id) {
        return users.getOrDefault(id, Attributes.NONE);
    }

    public Attributes item(String id) {
        return items.getOrDefault(id, Attributes.NONE);
    }

    public UserPosterior posterior(ModelVersion version, String user) {
        return UserPosterior.of(version, user(user), ratingsOf(user));
    }

    public Prediction predict(ModelVersion version, String user, String item) {
        return new Predictor(version).predict(posterior(version, user), item, PHONE, UserPosterior.NO_TIME);
    }
}
