package io.factorstream.client;

import io.factorstream.avro.UserHistory;
import io.factorstream.model.picks.History;
import io.factorstream.model.posterior.Habits;
import io.factorstream.model.version.Tuning;
import it.unimi.dsi.fastutil.floats.FloatArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A user's history record in a few arrays, since a client holds one for every user. */
record PackedHistory(
        String[] itemIds,
        float[] weights,
        long lastLikedAt,
        boolean lastWasRating,
        double noise,
        double drift,
        String[] values,
        int[] counts) {
    static PackedHistory of(UserHistory record) {
        return new PackedHistory(
                record.getItemIds().stream().map(String::intern).toArray(String[]::new),
                new FloatArrayList(record.getWeights()).toFloatArray(),
                record.getLastLikedAt(),
                record.getLastWasRating(),
                record.getNoise(),
                record.getDrift(),
                record.getValueCounts().keySet().stream().map(String::intern).toArray(String[]::new),
                record.getValueCounts().values().stream()
                        .mapToInt(Integer::intValue)
                        .toArray());
    }

    Habits habits(Tuning tuning) {
        List<String> labels = tuning.values().values().labels();
        double[] given = new double[labels.size()];
        for (int n = 0; n < values.length; n++) {
            int position = labels.indexOf(values[n]);
            if (position >= 0) {
                given[position] = counts[n];
            }
        }
        return new Habits(tuning.noise().isPerUser() ? noise : 1, drift, tuning.drift(), given);
    }

    History history() {
        Map<Boolean, List<History.Entry>> byLiking = IntStream.range(0, itemIds.length)
                .mapToObj(n -> new History.Entry(itemIds[n], lastLikedAt, lastWasRating, weights[n]))
                .collect(Collectors.partitioningBy(entry -> entry.weight() > 0));
        return new History(byLiking.getOrDefault(true, List.of()), byLiking.getOrDefault(false, List.of()));
    }
}
