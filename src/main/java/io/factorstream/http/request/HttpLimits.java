package io.factorstream.http.request;

/** The bounds on a request. Those on a single record are {@link io.factorstream.wire.Limits}. */
public final class HttpLimits {
    public static final int BATCH_BYTES = 32 << 20;
    public static final int BODY_BYTES = 4 << 20;
    public static final int URL_BYTES = 64 << 10;
    public static final int HEADER_BYTES = 32 << 10;
    public static final int RATINGS = 250_000;
    public static final int PREDICTIONS = 10_000;
    public static final int IDS = 100_000;
    public static final int FILTERS = 100;
    public static final int BASKET = 100;
    public static final int DIVERSE_PAGE = 100;
    public static final int GROUP = 100;
    public static final int QUESTIONS = 100;
    public static final int PAGE = 10_000;
    public static final int PAGING_DEPTH = 5_000;

    private HttpLimits() {}
}
