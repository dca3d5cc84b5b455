package io.factorstream.cli;

/**
 * Loads the Vector API into a running JVM. Asking for it with {@code --add-modules} makes the JVM print a warning that no
 * option turns off. So this calls the method by which the JDK loads its own optional modules, which the jar's manifest
 * exports. Where that fails, the plain kernels give the same results more slowly.
 */
final class VectorModule {
    private VectorModule() {}

    /** Must run before the first use of the kernels. */
    @SuppressWarnings("EmptyCatch") // The log is not set up yet, and the plain kernels need nothing.
    static void load() {
        try {
            Class.forName("jdk.internal.module.Modules")
                    .getMethod("loadModule", String.class)
                    .invoke(null, "jdk.incubator.vector");
        } catch (ReflectiveOperationException notFromTheJarOrNoSuchModule) {
            // Kernels looks for itself whether the module is there.
        }
    }
}
