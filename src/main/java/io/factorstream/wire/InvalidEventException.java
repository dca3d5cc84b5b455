package io.factorstream.wire;

import org.jspecify.annotations.Nullable;

/** A record or a request body that can never be accepted. The message is one bounded line that names the field. */
public final class InvalidEventException extends IllegalArgumentException {
    /** The bytes are not JSON or Avro. */
    public static final String UNDECODABLE = "undecodable";
    /** The Avro fingerprint or the registry id names no usable schema. */
    public static final String UNKNOWN_SCHEMA = "unknown_schema";

    public static final String MISSING_FIELD = "missing_field";
    public static final String INVALID_FIELD = "invalid_field";
    public static final String OUT_OF_SCALE = "out_of_scale";
    /** The key of an attribute record is not the id in its value. */
    public static final String KEY_MISMATCH = "key_mismatch";
    /** The record as a whole has too many bytes: 413 over HTTP. */
    public static final String TOO_LARGE = "too_large";
    /** A field is past one of the {@link Limits}: 422 over HTTP. */
    public static final String OVER_LIMIT = "over_limit";

    /** The field named when the fault is in the record as a whole. */
    static final String RECORD = "record";

    private static final long serialVersionUID = 1;
    private static final int MAX_FIELD_CHARS = 100;
    private static final int MAX_PROBLEM_CHARS = 300;

    private final String reason;
    private final String field;

    /** The message is the field followed by the problem, as in "rating" "is missing". */
    public InvalidEventException(String reason, String field, String problem) {
        this(reason, field, problem, null);
    }

    InvalidEventException(String reason, String field, String problem, @Nullable Throwable cause) {
        super(Text.oneLine(field, MAX_FIELD_CHARS) + " " + Text.oneLine(problem, MAX_PROBLEM_CHARS), cause);
        this.reason = reason;
        this.field = Text.oneLine(field, MAX_FIELD_CHARS);
    }

    static InvalidEventException missing(String field) {
        return new InvalidEventException(MISSING_FIELD, field, "is missing");
    }

    static InvalidEventException invalid(String field, String problem) {
        return new InvalidEventException(INVALID_FIELD, field, problem);
    }

    static InvalidEventException overLimit(String field, long limit, String unit) {
        return new InvalidEventException(OVER_LIMIT, field, "is over the limit of " + limit + " " + unit);
    }

    static InvalidEventException undecodable(String problem, @Nullable Throwable cause) {
        return new InvalidEventException(UNDECODABLE, RECORD, problem, cause);
    }

    /** One of this class's constants. */
    public String reason() {
        return reason;
    }

    /** The path of the field at fault, such as {@code context.device}, or {@code record}. */
    public String field() {
        return field;
    }

    /** Whether the input was past a limit rather than malformed. */
    public boolean isLimit() {
        return reason.equals(TOO_LARGE) || reason.equals(OVER_LIMIT);
    }
}
