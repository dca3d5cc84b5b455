package io.factorstream.cli.output;

import java.io.PrintWriter;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/** The stage of work of unknown length, and its seconds: redrawn on a terminal, and a line now and then elsewhere. */
public final class StatusLine {
    private static final long REDRAW_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
    private static final long LINE_NANOS = TimeUnit.SECONDS.toNanos(5);

    private final PrintWriter err;
    private final String label;
    private final boolean terminal = ProgressBar.standardErrorIsTerminal();
    private final long startedAt = System.nanoTime();
    private long shownAt = startedAt;

    public StatusLine(PrintWriter err, String label) {
        this.err = err;
        this.label = label;
    }

    public void update(String stage) {
        if (System.nanoTime() - shownAt >= (terminal ? REDRAW_NANOS : LINE_NANOS)) {
            show(stage);
        }
    }

    public void finish(String stage) {
        show(stage);
        if (terminal) {
            err.println();
        }
    }

    private void show(String stage) {
        shownAt = System.nanoTime();
        String text = stage + " (" + TimeUnit.NANOSECONDS.toSeconds(shownAt - startedAt) + " s)";
        err.format(Locale.ROOT, terminal ? "\r%-7s %-40s" : "%s: %s%n", label, text);
        err.flush();
    }
}
