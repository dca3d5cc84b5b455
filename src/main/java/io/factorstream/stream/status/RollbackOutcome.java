package io.factorstream.stream.status;

/**
 * How a rollback ended.
 *
 * @param target the version that was asked for
 * @param version the one that is served after it
 * @param problem why the target is not served; otherwise empty
 */
public record RollbackOutcome(long target, long version, String problem, long finishedAt) {
    public boolean isFailure() {
        return !problem.isEmpty();
    }
}
