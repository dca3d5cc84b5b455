package io.factorstream.simulation;

import io.factorstream.model.Attributes;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * The parameters behind a {@link Simulation}. Users and items are numbered from 0 here; the id of number n is n + 1.
 *
 * <pre>y = x'β + a_user + b_item + f_user'l_item + ε</pre>
 *
 * x holds the user's age and country and the item's year and genres. f is standard normal, and l leans towards a
 * direction for each of the item's genres.
 */
public final class SimulatedTruth {
    public static final int RANK = 4;
    public static final double USER_VARIANCE = 0.16;
    public static final double ITEM_VARIANCE = 0.16;
    public static final double NOISE_VARIANCE = 0.36;

    private static final List<String> COUNTRIES = List.of("Brazil", "Canada", "France", "India", "Japan", "Nigeria");
    private static final List<String> GENRES = List.of(
            "Action", "Animation", "Comedy", "Crime", "Documentary", "Drama", "Horror", "Romance", "Sci-Fi", "Western");
    private static final double[] COUNTRY_EFFECTS = {0, 0.1, -0.25, 0.2, -0.15, 0.1};
    private static final double[] GENRE_EFFECTS = {-0.1, 0.15, -0.15, 0.1, 0.3, 0.2, -0.35, 0, 0.05, -0.2};
    private static final double CENTRE = 3.4;
    private static final int CENTRAL_AGE = 40;
    private static final int CENTRAL_YEAR = 2000;
    private static final double PER_YEAR_OF_AGE = 0.012;
    private static final double PER_YEAR_OF_RELEASE = -0.008;
    private static final double LOADING_SPREAD = 0.21;

    private final long seed;
    private final byte[] ages;
    private final byte[] countries;
    private final short[] years;
    private final short[] genres;

    // Each row is the factors, then the intercept, then that side's share of x'β: one cache line for a rating.
    private static final int INTERCEPT = RANK;
    private static final int FIXED = RANK + 1;
    private static final int WIDTH = RANK + 2;
    private final float[] users;
    private final float[] items;
    private final double[] directions = new double[GENRES.size() * RANK];

    SimulatedTruth(int userCount, int itemCount, SplittableRandom random) {
        seed = random.nextLong();
        ages = new byte[userCount];
        countries = new byte[userCount];
        users = new float[userCount * WIDTH];
        years = new short[itemCount];
        genres = new short[itemCount];
        items = new float[itemCount * WIDTH];
        drawUsers(random.split());
        drawItems(random.split());
    }

    private void drawUsers(SplittableRandom random) {
        for (int user = 0; user < ages.length; user++) {
            ages[user] = (byte) (18 + Math.min(random.nextInt(60), random.nextInt(60)));
            countries[user] = (byte) random.nextInt(COUNTRIES.size());
            for (int k = 0; k < RANK; k++) {
                users[user * WIDTH + k] = (float) random.nextGaussian();
            }
            users[user * WIDTH + INTERCEPT] = (float) random.nextGaussian(0, Math.sqrt(USER_VARIANCE));
            users[user * WIDTH + FIXED] =
                    (float) (CENTRE + PER_YEAR_OF_AGE * (ages[user] - CENTRAL_AGE) + COUNTRY_EFFECTS[countries[user]]);
        }
    }

    private void drawItems(SplittableRandom random) {
        for (int i = 0; i < directions.length; i++) {
            directions[i] = random.nextGaussian();
        }
        for (int item = 0; item < years.length; item++) {
            years[item] = (short) (2021 - Math.min(random.nextInt(70), random.nextInt(70)));
            int set = 0;
            for (int draws = 1 + random.nextInt(3); draws > 0; draws--) {
                set |= 1 << random.nextInt(GENRES.size());
            }
            genres[item] = (short) set;
            double fixed = PER_YEAR_OF_RELEASE * (years[item] - CENTRAL_YEAR);
            double[] lean = new double[RANK];
            for (int rest = set; rest != 0; rest &= rest - 1) {
                int genre = Integer.numberOfTrailingZeros(rest);
                fixed += GENRE_EFFECTS[genre];
                for (int k = 0; k < RANK; k++) {
                    lean[k] += directions[genre * RANK + k] / Math.sqrt(Integer.bitCount(set));
                }
            }
            for (int k = 0; k < RANK; k++) {
                items[item * WIDTH + k] = (float) (LOADING_SPREAD * (lean[k] + random.nextGaussian()));
            }
            items[item * WIDTH + INTERCEPT] = (float) random.nextGaussian(0, Math.sqrt(ITEM_VARIANCE));
            items[item * WIDTH + FIXED] = (float) fixed;
        }
    }

    public int userCount() {
        return ages.length;
    }

    public int itemCount() {
        return years.length;
    }

    /** β, for ages and years as they are, with the first country as the baseline. */
    public Map<String, Double> coefficients() {
        Map<String, Double> beta = new LinkedHashMap<>();
        beta.put("intercept", CENTRE - PER_YEAR_OF_AGE * CENTRAL_AGE - PER_YEAR_OF_RELEASE * CENTRAL_YEAR);
        beta.put("user.age", PER_YEAR_OF_AGE);
        for (int country = 1; country < COUNTRIES.size(); country++) {
            beta.put("user.country=" + COUNTRIES.get(country), COUNTRY_EFFECTS[country]);
        }
        beta.put("item.year", PER_YEAR_OF_RELEASE);
        for (int genre = 0; genre < GENRES.size(); genre++) {
            beta.put("item.genres=" + GENRES.get(genre), GENRE_EFFECTS[genre]);
        }
        return beta;
    }

    public double userIntercept(int user) {
        return users[user * WIDTH + INTERCEPT];
    }

    public double itemIntercept(int item) {
        return items[item * WIDTH + INTERCEPT];
    }

    public double[] factors(int user) {
        return row(users, user);
    }

    public double[] loadings(int item) {
        return row(items, item);
    }

    private static double[] row(float[] side, int index) {
        double[] row = new double[RANK];
        for (int k = 0; k < RANK; k++) {
            row[k] = side[index * WIDTH + k];
        }
        return row;
    }

    /** The expected rating before noise, rounding and clipping. */
    public double mean(int user, int item) {
        return userIntercept(user)
                + itemIntercept(item)
                + users[user * WIDTH + FIXED]
                + items[item * WIDTH + FIXED]
                + taste(user, item);
    }

    /** f'l. */
    double taste(int user, int item) {
        double sum = 0;
        for (int k = 0; k < RANK; k++) {
            sum += (double) users[user * WIDTH + k] * items[item * WIDTH + k];
        }
        return sum;
    }

    /** Whether the item has the genre whose direction suits the user best. */
    boolean hasFavouriteGenre(int user, int item) {
        int favourite = 0;
        double best = Double.NEGATIVE_INFINITY;
        for (int genre = 0; genre < GENRES.size(); genre++) {
            double along = 0;
            double squares = 0;
            for (int k = 0; k < RANK; k++) {
                along += users[user * WIDTH + k] * directions[genre * RANK + k];
                squares += directions[genre * RANK + k] * directions[genre * RANK + k];
            }
            if (along / Math.sqrt(squares) > best) {
                best = along / Math.sqrt(squares);
                favourite = genre;
            }
        }
        return (genres[item] >> favourite & 1) != 0;
    }

    public Attributes userAttributes(int user) {
        return Attributes.of(Map.of("age", ages[user], "country", COUNTRIES.get(countries[user])));
    }

    public Attributes itemAttributes(int item) {
        List<String> names = new ArrayList<>();
        for (int rest = genres[item]; rest != 0; rest &= rest - 1) {
            names.add(GENRES.get(Integer.numberOfTrailingZeros(rest)));
        }
        return Attributes.of(Map.of("title", SimulatedTitles.of(item, seed), "year", years[item], "genres", names));
    }
}
