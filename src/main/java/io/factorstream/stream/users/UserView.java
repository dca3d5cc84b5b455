package io.factorstream.stream.users;

import io.factorstream.model.Attributes;
import io.factorstream.model.posterior.UserPosterior;
import io.factorstream.publication.Publication;
import org.jspecify.annotations.Nullable;

/**
 * A user under one version. Score it with that version's predictor and no other.
 *
 * @param interactions the items that the user has an event of
 * @param known false for an id with no ratings, events or attributes, whose posterior is the prior
 * @param mergedInto the user to ask for instead, if this is a visitor's id that has been merged
 * @param stale whether it came from a standby, which may lack the latest writes
 */
public record UserView(
        String userId,
        Attributes attributes,
        UserPosterior posterior,
        int interactions,
        Publication version,
        boolean known,
        @Nullable String mergedInto,
        boolean stale) {}
