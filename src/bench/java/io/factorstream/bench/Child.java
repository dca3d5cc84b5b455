package io.factorstream.bench;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.lang.reflect.InvocationTargetException;
import java.util.Arrays;
import org.slf4j.LoggerFactory;

/** Runs another main class. It exits when the benchmark has gone, and answers each input line with its live heap. */
public final class Child {
    static final String LIVE_HEAP = "live heap ";

    private Child() {}

    public static void main(String[] args) throws ReflectiveOperationException {
        // Not a daemon: a main method may return while its server runs.
        new Thread(Child::answerParent, "bench-parent").start();
        try {
            Object arguments = Arrays.copyOfRange(args, 1, args.length);
            Class.forName(args[0]).getMethod("main", String[].class).invoke(null, arguments);
        } catch (InvocationTargetException e) {
            LoggerFactory.getLogger(Child.class).error("{} failed", args[0], e.getCause());
            System.exit(1);
        }
    }

    private static void answerParent() {
        try {
            while (System.in.read() >= 0) {
                System.gc();
                // As of the collection's end, so that what other threads have allocated since does not count.
                long live = ManagementFactory.getMemoryPoolMXBeans().stream()
                        .filter(pool -> pool.getType() == MemoryType.HEAP && pool.getCollectionUsage() != null)
                        .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                        .sum();
                System.out.println(LIVE_HEAP + live);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            System.exit(0);
        }
    }
}
