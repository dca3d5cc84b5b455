package io.factorstream.cli.output;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** A bar that redraws itself on a terminal, and a plain line every few seconds anywhere else. */
public final class ProgressBar {
    private static final int WIDTH = 30;
    private static final long REDRAW_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long LINE_NANOS = TimeUnit.SECONDS.toNanos(5);

    private final PrintWriter err;
    private final boolean terminal;
    private final String label;
    private final long total;
    private final LongSupplier nanos;
    private long shownAt;

    public ProgressBar(PrintWriter err, String label, long total) {
        this(err, standardErrorIsTerminal(), label, total, System::nanoTime);
    }

    ProgressBar(PrintWriter err, boolean terminal, String label, long total, LongSupplier nanos) {
        this.err = err;
        this.terminal = terminal;
        this.label = label;
        this.total = total;
        this.nanos = nanos;
        this.shownAt = nanos.getAsLong();
    }

    /** Java's console speaks only of standard input and output, so ask Linux where it can be asked. */
    @SuppressWarnings("SystemConsoleNull") // Console.isTerminal() needs Java 22.
    static boolean standardErrorIsTerminal() {
        if ("dumb".equals(System.getenv("TERM"))) {
            return false;
        }
        try {
            return Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString().matches("/dev/(pts/|tty).*");
        } catch (IOException e) {
            return System.console() != null;
        }
    }

    public void update(long done) {
        long now = nanos.getAsLong();
        if (now - shownAt >= (terminal ? REDRAW_NANOS : LINE_NANOS)) {
            shownAt = now;
            show(done);
        }
    }

    /** Shows where it ended, and ends the line. */
    public void finish(long done) {
        show(done);
        if (terminal) {
            err.println();
        }
    }

    private void show(long done) {
        long percent = total == 0 ? 100 : 100 * done / total;
        if (terminal) {
            String bar = "#".repeat((int) (percent * WIDTH / 100));
            err.format(Locale.ROOT, "\r%-7s [%-" + WIDTH + "s] %3d%% %,d of %,d", label, bar, percent, done, total);
        } else {
            err.format(Locale.ROOT, "%s: %,d of %,d (%d%%)%n", label, done, total, percent);
        }
        err.flush();
    }
}
