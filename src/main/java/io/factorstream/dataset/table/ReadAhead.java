package io.factorstream.dataset.table;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Splits a long text on another core while its rows are being read. The rows, and any failure, come in their order. */
final class ReadAhead {
    private static final int ROWS_AT_ONCE = 4096;
    /** Bounds the memory of a batch of wide rows. */
    private static final int CHARACTERS_AT_ONCE = 1 << 20;

    private ReadAhead() {}

    private record Batch(
            List<Row> rows, boolean last, @Nullable RuntimeException failure) {}

    /** {@code source} is left alone once this returns or throws. */
    static void forEach(Iterator<Row> source, Consumer<Row> action) {
        // Most passes end within their first rows, and are not worth a second thread.
        for (int row = 0; row < ROWS_AT_ONCE; row++) {
            if (!source.hasNext()) {
                return;
            }
            action.accept(source.next());
        }
        ExecutorService thread = Executors.newSingleThreadExecutor();
        CompletableFuture<Batch> next = CompletableFuture.supplyAsync(() -> take(source), thread);
        try {
            Batch batch;
            do {
                batch = next.join();
                if (!batch.last()) {
                    next = CompletableFuture.supplyAsync(() -> take(source), thread);
                }
                batch.rows().forEach(action);
            } while (!batch.last());
            if (batch.failure() != null) {
                throw batch.failure();
            }
        } catch (CompletionException e) {
            throw e.getCause() instanceof Error error ? error : new AssertionError(e);
        } finally {
            next.handle((batch, failure) -> thread).join().shutdown();
        }
    }

    private static Batch take(Iterator<Row> source) {
        List<Row> rows = new ArrayList<>(ROWS_AT_ONCE);
        try {
            for (int size = 0; rows.size() < ROWS_AT_ONCE && size < CHARACTERS_AT_ONCE; ) {
                if (!source.hasNext()) {
                    return new Batch(rows, true, null);
                }
                Row row = source.next();
                rows.add(row);
                for (String cell : row.cells()) {
                    size += 1 + cell.length();
                }
            }
            return new Batch(rows, false, null);
        } catch (RuntimeException e) {
            return new Batch(rows, true, e);
        }
    }
}
