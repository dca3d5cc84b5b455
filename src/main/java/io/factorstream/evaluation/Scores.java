package io.factorstream.evaluation;

import io.factorstream.model.RatingScale;
import io.factorstream.model.RatingTable;
import io.factorstream.model.values.ValueSet;
import io.factorstream.model.values.ValueTally;
import java.util.stream.IntStream;

/** A model's errors, beside those of predicting the mean of the ratings that it has seen. */
public record Scores(Errors model, Errors mean, Breakdown breakdown) {
    /** The values that the ratings of these tables take; none if they take many. */
    public static ValueSet valuesOf(RatingScale scale, RatingTable... tables) {
        ValueTally tally = new ValueTally();
        for (RatingTable table : tables) {
            IntStream.range(0, table.size()).forEach(row -> tally.add(table.value(row)));
        }
        return tally.values(scale);
    }
}
