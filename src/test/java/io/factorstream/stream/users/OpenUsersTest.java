package io.factorstream.stream.users;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingTable;
import io.factorstream.model.Sample;
import io.factorstream.model.covariates.ModelKind;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.fit.BatchFit;
import io.factorstream.model.picks.ActionWeights;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.publication.Publication;
import io.factorstream.publication.VersionId;
import io.factorstream.stream.pacing.Backlog;
import io.factorstream.stream.pacing.TimeBudget;
import io.factorstream.stream.status.TaskCounters;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.streams.state.internals.InMemoryKeyValueStore;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A user has ratings under one version, and the next has just come. */
class OpenUsersTest {
    private static final Publication OLD = fit(1);
    private static final Publication NEW = fit(2);

    private final TimeBudget budget = new TimeBudget(new Backlog(), () -> false, 1000);
    private final OpenUsers users = new OpenUsers(
            0,
            OLD,
            ActionWeights.DEFAULT,
            budget,
            new InMemoryKeyValueStore("states"),
            new InMemoryKeyValueStore("pairs"),
            new TaskCounters(1));
    private final List<Rating> ratings = new ArrayList<>();

    private static Publication fit(int number) {
        BatchFit fit = new BatchFit(
                ModelSpec.of(ModelKind.HIERARCHICAL).withRank(1 + number).withStopping(3, 0), Sample.WIDE);
        return new Publication(
                new VersionId(number, "s" + number),
                fit.fit(RatingTable.of(Sample.SMALL.ratings()), Map.of(), Map.of()),
                0,
                List.of(),
                List.of());
    }

    @BeforeEach
    void rateAndChangeVersion() {
        rate("i1");
        rate("i2");
        users.use(NEW);
    }

    @Test
    void withTimeToSpareTheirNextRatingMovesThem() {
        assertExactUnder(NEW, rate("i3"));
        assertThat(users.active.anyDue()).isFalse();
    }

    @Test
    void withoutItTheyStayExactUnderTheOldVersionAndAreNextInLine() {
        useUpTheTimeForMoves();

        assertExactUnder(OLD, rate("i3"));
        assertThat(users.active.nextDue()).isEqualTo("ana");
        assertExactUnder(NEW, users.openUnder("ana", NEW));
    }

    @Test
    void takingARatingBackMovesThemWhateverTheTime() {
        useUpTheTimeForMoves();
        OpenUser user = users.open("ana");

        users.prepare(user, false);
        user.live.retract(ratings.remove(0).itemId(), 100);

        assertExactUnder(NEW, user);
    }

    @Test
    void nobodyStaysOnceTheGraceHasEnded() {
        useUpTheTimeForMoves();
        users.endGrace();

        assertExactUnder(NEW, rate("i3"));
    }

    private void useUpTheTimeForMoves() {
        budget.moveTime().spend(1e15);
    }

    private OpenUser rate(String itemId) {
        Rating rating = new Rating("ana", itemId, ratings.size(), 1 + ratings.size());
        ratings.add(rating);
        OpenUser user = users.open("ana");
        users.prepare(user, true);
        user.live.rate(rating, () -> {});
        user.noteChanges();
        users.close(user, published -> {});
        return user;
    }

    private void assertExactUnder(Publication version, OpenUser user) {
        assertThat(user.version).isSameAs(version);
        assertThat(user.live.posterior().mean())
                .containsExactly(
                        UserPosterior.of(version.model(), Attributes.NONE, ratings)
                                .mean(),
                        within(1e-9));
    }
}
