package io.factorstream.stream.status;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.factorstream.model.version.ModelVersion;
import io.factorstream.publication.Catalogue;
import io.factorstream.publication.Loadings;
import io.factorstream.publication.Publication;
import io.factorstream.publication.RecentVersions;
import io.factorstream.publication.TopicFollower;
import io.factorstream.publication.VersionId;
import io.factorstream.stream.settings.NodeSettings;
import io.factorstream.wire.RecordCodec;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongPredicate;
import java.util.stream.Collectors;

/** The version that this instance serves, and the catalogue, kept current by following their two topics. */
public final class ServedModel implements AutoCloseable {
    private final Publication prior;
    private final Loadings loadings;
    private final TopicFollower loadingsFollower;
    private final TopicFollower choicesFollower;
    private final CompletableFuture<Void> caughtUp;

    /** An older version stays in memory too if it is {@code pinned} when the next one comes. */
    public ServedModel(NodeSettings settings, RecordCodec codec, LongPredicate pinned) {
        this.prior = priorOf(settings);
        this.loadings = new Loadings(codec, new RecentVersions(1, pinned), true);
        this.loadingsFollower = new TopicFollower(
                settings.kafka(),
                settings.topics().loadings(),
                record -> loadings.accept(record.key(), record.value()));
        this.choicesFollower =
                new TopicFollower(settings.kafka(), settings.topics().choices(), record -> {
                    Publication before = loadings.latest();
                    loadings.acceptChoices(record.key(), record.value());
                    if (!Objects.equals(before, loadings.latest())) {
                        loadingsFollower.conditions().check();
                    }
                });

        this.caughtUp = CompletableFuture.allOf(
                loadingsFollower.start().caughtUp(), choicesFollower.start().caughtUp());
    }

    /** Instances with the same options make the same prior, and give it the same id. */
    private static Publication priorOf(NodeSettings settings) {
        byte[] options = (settings.spec() + " " + settings.scale()).getBytes(UTF_8);
        VersionId id = VersionId.withChoices(
                0, UUID.nameUUIDFromBytes(options).toString().substring(0, 8));
        return new Publication(
                id,
                ModelVersion.prior(settings.spec(), settings.scale()),
                System.currentTimeMillis(),
                List.of(),
                List.of());
    }

    /** The latest whole version, or the prior until one has been published. */
    public Publication current() {
        Publication latest = loadings.latest();
        return latest == null ? prior : latest;
    }

    /** Completes once this version or a later one is served. Give it a time-out. */
    public CompletableFuture<Void> reaches(long number) {
        return loadingsFollower.conditions().when(() -> current().number() >= number);
    }

    /** Completes once all that the topics held at the start has been read, and fails if they cannot be. */
    public CompletableFuture<Void> caughtUp() {
        return caughtUp;
    }

    /** Completes with what has stopped either topic from being read. */
    public CompletableFuture<Throwable> failure() {
        return loadingsFollower.failure().applyToEither(choicesFollower.failure(), cause -> cause);
    }

    /** The versions that the coordinator has not retired, as far as this instance has read. */
    public Set<VersionId> wholeOnTopics() {
        Map<VersionId, Set<String>> choices = loadings.choiceKeysOnTopic();
        return loadings.keysOnTopic().entrySet().stream()
                .filter(version -> version.getValue().contains(version.getKey().completeKey()))
                .map(Map.Entry::getKey)
                .filter(id -> !id.promisesChoices()
                        || choices.getOrDefault(id, Set.of()).contains(id.completeKey()))
                .collect(Collectors.toSet());
    }

    public Loadings loadings() {
        return loadings;
    }

    public Catalogue catalogue() {
        return loadings.catalogue();
    }

    TopicFollower loadingsFollower() {
        return loadingsFollower;
    }

    TopicFollower choicesFollower() {
        return choicesFollower;
    }

    @Override
    public void close() {
        loadingsFollower.close();
        choicesFollower.close();
    }
}
