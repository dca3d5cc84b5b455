package io.factorstream.publication;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One attempt at a version, and the keys of its records. No two attempts share a key, so a publication never overwrites
 * another, whole or not.
 */
public record VersionId(long number, String sweepId) {
    private static final String PREFIX = "version/";
    private static final String WITH_CHOICES = "-c";
    private static final Pattern COPY = Pattern.compile("from(\\d+)-");

    /** A new attempt at a version that has a choice model. */
    public static VersionId withChoices(long number, String unique) {
        return new VersionId(number, unique + WITH_CHOICES);
    }

    /** A new attempt that publishes this version's numbers again. Its id names the version that they were fitted as. */
    public VersionId copy(long newNumber, String unique) {
        return new VersionId(newNumber, "from" + fittedAs() + "-" + unique + (promisesChoices() ? WITH_CHOICES : ""));
    }

    /** The version's own number, unless it is a {@linkplain #copy copy}. */
    public long fittedAs() {
        Matcher copy = COPY.matcher(sweepId);
        return copy.lookingAt() ? Long.parseLong(copy.group(1)) : number;
    }

    /** Null unless it is a {@linkplain #copy copy}. */
    public @Nullable Long restoredFrom() {
        return fittedAs() == number ? null : fittedAs();
    }

    /** The key here of a record of another attempt. */
    public String keyFor(String otherKey) {
        return key(otherKey.split("/", 4)[3]);
    }

    public boolean owns(String key) {
        return key.startsWith(key(""));
    }

    /** Whether the choices topic has a part of this version. The released schemas have no other place to say so. */
    public boolean promisesChoices() {
        return sweepId.endsWith(WITH_CHOICES);
    }

    /** The attempt that a key belongs to; null for the key of an item's description or update. */
    static @Nullable VersionId ofKey(String key) {
        if (!key.startsWith(PREFIX)) {
            return null;
        }
        String[] parts = key.split("/", 4);
        return new VersionId(Long.parseLong(parts[1]), parts[2]);
    }

    public String itemsKey(int partition, int position) {
        return key("items/" + partition + "/" + position);
    }

    public String parametersKey() {
        return key("parameters");
    }

    public String completeKey() {
        return key("complete");
    }

    private String key(String part) {
        return PREFIX + number + "/" + sweepId + "/" + part;
    }
}
