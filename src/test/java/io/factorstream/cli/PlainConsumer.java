package io.factorstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.factorstream.SharedBroker;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.message.BinaryMessageDecoder;

/** A consumer written from docs/reference/prediction-topics.md and the files under schemas/, with none of the product's classes. */
final class PlainConsumer {
    private final Map<String, GenericRecord> users;
    private final Map<String, GenericRecord> loadings;
    private final Map<String, GenericRecord> choices;
    private final Map<String, GenericRecord> histories;

    record Answer(long version, double mean, double stddev, double lower) {}

    PlainConsumer(String prefix) throws IOException {
        users = latest(prefix + ".predictions.users", "UserPrediction");
        loadings = latest(prefix + ".predictions.loadings", "LoadingsRecord");
        choices = latest(prefix + ".predictions.choices", "ChoiceRecord");
        histories = latest(prefix + ".predictions.histories", "UserHistory");
        loadings.replaceAll((key, record) -> record(record, "body"));
    }

    private static Map<String, GenericRecord> latest(String topic, String schemaName) throws IOException {
        Schema schema = new Schema.Parser().parse(new File("schemas/" + schemaName + ".avsc"));
        var decoder = new BinaryMessageDecoder<GenericRecord>(GenericData.get(), schema);
        Map<String, GenericRecord> values = new HashMap<>();
        for (var record : SharedBroker.readAll(topic)) {
            String key = new String(record.key(), UTF_8);
            if (record.value() == null) {
                values.remove(key);
            } else {
                values.put(key, decoder.decode(record.value()));
            }
        }
        return values;
    }

    /** The context holds numbers only. */
    Answer predict(String userId, String itemId, Map<String, Double> context) {
        GenericRecord user = users.get(userId);
        GenericRecord marker = loadings.values().stream()
                .filter(body -> body.getSchema().getName().equals("VersionComplete"))
                .filter(body -> user == null || body.get("version").equals(user.get("modelVersion")))
                .max((a, b) -> Long.compare((Long) a.get("version"), (Long) b.get("version")))
                .orElseThrow();
        String keys = "version/" + marker.get("version") + "/" + marker.get("sweepId") + "/";
        GenericRecord header = loadings.get(keys + "parameters");
        GenericRecord parameters = record(header, "parameters");
        GenericRecord item = item(itemId, marker, keys, header);

        double[][] c = covariance(user, parameters);
        double[] m = user == null ? priorMean(parameters, c.length) : numbers(user, "mean");
        double[] columns = columns(parameters, user, item, context);
        double[] itemMean = numbers(item, "mean");
        double[] loadingVariance = numbers(item, "loadingVariance");
        int rank = loadingVariance.length;
        int effects = itemMean.length - rank;
        double[] slopes = numbers(parameters, "slopeColumns");
        double[] z = new double[1 + slopes.length];
        for (int s = 0; s < z.length; s++) {
            z[s] = s == 0 ? 1 : columns[(int) slopes[s - 1]];
        }
        double[] g = new double[m.length];
        for (int k = 0; k < g.length; k++) {
            g[k] = k < rank ? itemMean[k] : z[k - rank];
        }

        GenericRecord tuning = record(record(choices.get(keys + "complete"), "body"), "tuning");
        GenericRecord history = histories.get(userId);
        double centre = user == null ? 0 : shift(user, history, tuning);
        double ownNoise = history == null ? number(tuning, "newcomerNoise") : number(history, "noise");
        double itemWeight = number(tuning, "itemVarianceWeight");
        double[] fixed = numbers(parameters, "fixedColumns");
        for (int f = 0; f < fixed.length; f++) {
            centre += numbers(parameters, "beta")[f] * (fixed[f] < 0 ? 1 : columns[(int) fixed[f]]);
        }
        double variance = ownNoise * number(item, "noise");
        for (int r = 0; r < g.length; r++) {
            centre += g[r] * m[r];
            variance += r < rank ? itemWeight * loadingVariance[r] * (m[r] * m[r] + c[r][r]) : 0;
            for (int s = 0; s < g.length; s++) {
                variance += ownNoise * g[r] * c[r][s] * g[s];
            }
        }
        for (int r = 0; r < effects; r++) {
            centre += z[r] * itemMean[rank + r];
            for (int s = 0; s < effects; s++) {
                variance += itemWeight * z[r] * numbers(item, "effectCovariance")[r * effects + s] * z[s];
            }
        }
        double mean = Math.min(Math.max(centre, number(parameters, "ratingMin")), number(parameters, "ratingMax"));
        double stddev = Math.sqrt(variance);
        return new Answer((Long) marker.get("version"), mean, stddev, centre - 1.644853626951 * stddev);
    }

    private static double shift(GenericRecord user, GenericRecord history, GenericRecord tuning) {
        double pause = Math.abs(System.currentTimeMillis() - number(user, "lastRatedAt"));
        double drift = history == null ? 0 : number(history, "drift");
        return pause <= 3.6e6
                ? number(user, "recentShift")
                : drift * Math.pow(0.5, pause / number(tuning, "driftHalfLife"));
    }

    private GenericRecord item(String itemId, GenericRecord marker, String keys, GenericRecord header) {
        GenericRecord update = loadings.get("update/" + itemId);
        if (update != null && update.get("version").equals(marker.get("version")) && update.get("numbers") != null) {
            return record(update, "numbers");
        }
        List<String> parts = loadings.keySet().stream()
                .filter(key -> key.startsWith(keys + "items/"))
                .toList();
        assertThat(parts).hasSize((Integer) marker.get("itemRecords"));
        return parts.stream()
                .flatMap(key -> records(loadings.get(key), "items").stream())
                .filter(item -> item.get("itemId").toString().equals(itemId))
                .map(item -> record(item, "numbers"))
                .findFirst()
                .orElse(record(header, "unknownItem"));
    }

    private static double[] priorMean(GenericRecord parameters, int dim) {
        double[] coefficients = numbers(record(parameters, "userPrior"), "coefficients");
        double[] mean = new double[dim];
        for (int r = 0; r < dim; r++) {
            mean[r] = coefficients[r * coefficients.length / dim];
        }
        return mean;
    }

    private static double[][] covariance(GenericRecord user, GenericRecord parameters) {
        GenericRecord prior = record(parameters, "userPrior");
        int dim = numbers(prior, "average").length;
        double[] packed = numbers(user == null ? prior : user, "covariance");
        double[][] c = new double[dim][dim];
        for (int r = 0; r < dim; r++) {
            for (int s = 0; s <= r; s++) {
                c[r][s] = packed[user == null ? r * dim + s : r * (r + 1) / 2 + s];
                c[s][r] = c[r][s];
            }
        }
        return c;
    }

    private static double[] columns(
            GenericRecord parameters, GenericRecord user, GenericRecord item, Map<String, Double> context) {
        Map<String, double[]> encoded = Map.of(
                "user",
                user == null ? new double[0] : numbers(user, "covariates"),
                "item",
                numbers(item, "covariates"));
        Map<String, Integer> seen = new HashMap<>();
        List<Double> values = new ArrayList<>();
        for (GenericRecord column : records(parameters, "covariates")) {
            String source = column.get("source").toString();
            int at = seen.merge(source, 1, Integer::sum) - 1;
            Double raw = context.get(column.get("attribute").toString());
            if (encoded.containsKey(source)) {
                values.add(at < encoded.get(source).length ? encoded.get(source)[at] : 0);
            } else if (raw == null) {
                values.add(0.0);
            } else {
                double held = Math.min(Math.max(raw, number(column, "min")), number(column, "max"));
                values.add((held - number(column, "center")) / number(column, "scale"));
            }
        }
        return values.stream().mapToDouble(Double::doubleValue).toArray();
    }

    private static GenericRecord record(GenericRecord parent, String field) {
        return (GenericRecord) parent.get(field);
    }

    private static List<GenericRecord> records(GenericRecord parent, String field) {
        return ((List<?>) parent.get(field))
                .stream().map(GenericRecord.class::cast).toList();
    }

    private static double number(GenericRecord parent, String field) {
        return ((Number) parent.get(field)).doubleValue();
    }

    private static double[] numbers(GenericRecord parent, String field) {
        return ((List<?>) parent.get(field))
                .stream().mapToDouble(each -> ((Number) each).doubleValue()).toArray();
    }
}
