package io.factorstream.http;

import java.time.Duration;

/** The bounds on a request. Those on a single record are {@link io.factorstream.wire.Limits}. */
final class HttpLimits {
    static final int BATCH_BYTES = 32 << 20;
    static final int BODY_BYTES = 4 << 20;
    static final int URL_BYTES = 64 << 10;
    static final int HEADER_BYTES = 32 << 10;
    static final int RATINGS = 250_000;
    static final int PREDICTIONS = 10_000;
    static final int IDS = 100_000;
    static final int FILTERS = 100;
    static final int GROUP = 100;
    static final int QUESTIONS = 100;
    static final int PAGE = 10_000;
    static final int PAGING_DEPTH = 5_000;
    static final Duration BODY_TIME = Duration.ofMinutes(2);

    private HttpLimits() {}
}
