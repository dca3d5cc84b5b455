package io.factorstream.bench;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** A command that runs in a {@link Sandbox}. A missed target is a result, so only a broken run fails. */
abstract class Benchmark implements Callable<Integer> {
    private static final int STEAL = 7;

    abstract void run(Sandbox sandbox) throws Exception;

    @Override
    public final Integer call() throws Exception {
        Report.note(
                "%d cores, Java %s, load average %.1f",
                Runtime.getRuntime().availableProcessors(),
                Runtime.version(),
                ManagementFactory.getOperatingSystemMXBean().getSystemLoadAverage());
        long[] before = processorTicks();
        try (Sandbox sandbox = new Sandbox()) {
            run(sandbox);
        }
        long[] after = processorTicks();
        double all =
                (double) (LongStream.of(after).sum() - LongStream.of(before).sum());
        Report.figure("time that a virtual machine's host took away", 100 * (after[STEAL] - before[STEAL]) / all, "%");
        Report.note("done");
        return 0;
    }

    private static long[] processorTicks() throws IOException {
        String[] fields = Files.readAllLines(Path.of("/proc/stat")).get(0).split(" +", -1);
        return Stream.of(fields)
                .skip(1)
                .limit(STEAL + 1)
                .mapToLong(Long::parseLong)
                .toArray();
    }
}
