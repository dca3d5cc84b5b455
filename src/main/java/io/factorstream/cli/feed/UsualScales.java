package io.factorstream.cli.feed;

import io.factorstream.model.RatingScale;
import io.factorstream.model.RatingTable;
import java.util.List;
import java.util.stream.Stream;

/** Works out the scale of a file's ratings, which may never reach its ends. */
public final class UsualScales {
    /** The narrower of two comes first. */
    private static final List<RatingScale> USUAL = Stream.of(
                    "0:1", "-1:1", "1:5", "0.5:5", "0:5", "1:10", "0:10", "-10:10", "0:100")
            .map(RatingScale::parse)
            .toList();

    /** Fewer ratings than this say little about where the scale ends. */
    private static final int FEW = 30;

    private static final double NEAR_THE_TOP = 0.1;

    private UsualScales() {}

    /** The first usual scale that holds the ratings and whose top they come near, or else their own range. */
    public static RatingScale around(RatingTable ratings) {
        RatingScale range = ratings.range();
        return USUAL.stream()
                .filter(scale -> scale.contains(range.min()) && scale.contains(range.max()))
                .filter(scale ->
                        ratings.size() < FEW || scale.max() - range.max() <= NEAR_THE_TOP * (scale.max() - scale.min()))
                .findFirst()
                .orElse(range);
    }
}
