package io.factorstream.bench;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** What a benchmark passes on to {@code serve}, and to the peer beside it. */
final class ServeOptions {
    @Option(names = "--heap", description = "The heap of the service, and of its peer.")
    private String heap;

    @Option(names = "--jvm-flag", description = "A flag for the service's JVM, as in --jvm-flag=-XX:+UseParallelGC.")
    private List<String> jvmFlags = new ArrayList<>();

    @Option(names = "--serve-flag", description = "A flag of serve, for both sides, as in --serve-flag=--rank=32.")
    private List<String> serveFlags = new ArrayList<>();

    ServeOptions(String heap) {
        this.heap = heap;
    }

    /** Tells apart the flags that shape what the service stores. */
    String label() {
        return Integer.toHexString(serveFlags.stream()
                .filter(flag -> !flag.matches("(-X|--stream-threads|--commit-interval|--store-memory).*"))
                .toList()
                .hashCode());
    }

    /** As if each task ran on an instance of its own. */
    ServeOptions throughKafka() {
        ServeOptions copy = new ServeOptions(heap);
        copy.serveFlags.addAll(serveFlags);
        copy.jvmFlags.addAll(jvmFlags);
        copy.jvmFlags.add("-Dfactorstream.sweep.throughKafka=true");
        return copy;
    }

    /** As in the image. */
    List<String> peerJvm() {
        return List.of("-Xmx" + heap, "-XX:+ExitOnOutOfMemoryError", "-XX:-ClassUnloadingWithConcurrentMark");
    }

    List<String> serviceJvm() {
        return Stream.concat(peerJvm().stream(), jvmFlags.stream()).toList();
    }

    /** The flags for one process. The user's stand above the benchmark's, and both above the common ones. */
    List<String> flags(Broker broker, Path folder, String... ofBenchmark) {
        Stream<String> common = Stream.of(
                "--bootstrap-servers=" + broker.servers,
                "--data-dir=" + folder,
                "--port=0",
                "--partitions=4",
                "--sweep-interval=off",
                // A side that is suspended for the other's turn must keep its tasks and its transaction.
                "--session-timeout=10m");
        Map<String, String> byName = new LinkedHashMap<>();
        Stream.of(common, Stream.of(ofBenchmark), serveFlags.stream())
                .flatMap(flags -> flags)
                .forEach(flag -> byName.put(flag.split("=", 2)[0], flag));
        byName.putIfAbsent("-Xtransaction.timeout.ms", "-Xtransaction.timeout.ms=600000");
        return List.copyOf(byName.values());
    }
}
