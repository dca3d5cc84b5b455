package io.factorstream.bench;

import java.lang.management.ManagementFactory;
import java.util.concurrent.Callable;

/** A command that runs in a {@link Sandbox}. A missed target is a result, so only a broken run fails. */
abstract class Benchmark implements Callable<Integer> {
    abstract void run(Sandbox sandbox) throws Exception;

    @Override
    public final Integer call() throws Exception {
        Report.note(
                "%d cores, Java %s, load average %.1f",
                Runtime.getRuntime().availableProcessors(),
                Runtime.version(),
                ManagementFactory.getOperatingSystemMXBean().getSystemLoadAverage());
        try (Sandbox sandbox = new Sandbox()) {
            run(sandbox);
        }
        Report.note("done");
        return 0;
    }
}
