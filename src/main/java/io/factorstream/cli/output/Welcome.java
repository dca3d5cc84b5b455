package io.factorstream.cli.output;

import io.factorstream.stream.status.ClusterStatus;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The first screen of {@code demo} and {@code start}: what is served, and what to try.
 *
 * @param item a well-known item for the examples, if one has an id that {@link #needsNoQuoting}
 */
public record Welcome(
        String url,
        String servers,
        ClusterStatus status,
        @Nullable String item) {
    public static boolean needsNoQuoting(String id) {
        return id.matches("\\w[\\w.-]{0,39}");
    }

    /** The examples add a user. */
    public void printForDemo(PrintWriter out) {
        printOpening(out);
        if (item != null) {
            printStep(
                    out,
                    "Like an item",
                    "curl '" + url + "/v1/events?wait=true' -d '{\"userId\": \"you\", \"itemId\": \"" + item + "\"}'");
            printStep(out, "Get your list", "curl '" + url + "/v1/users/you/recommendations?limit=3'");
        }
        printStep(out, "Use your data", "factorstream start FILE");
        out.println();
    }

    /** The examples store nothing. */
    public void printForOwnData(PrintWriter out) {
        printOpening(out);
        printStep(out, "What is trending", "curl '" + url + "/v1/trending?limit=3'");
        if (item != null) {
            printStep(
                    out,
                    "A visitor's list",
                    "curl " + url + "/v1/visitor/recommendations -d '{\"events\": [{\"itemId\": \"" + item
                            + "\"}], \"limit\": 3}'");
        }
        printStep(
                out,
                "Add a file",
                "factorstream load --bootstrap-servers " + servers + " --wait --"
                        + (status.ratings() > 0 ? "ratings" : "events") + " FILE");
        out.println();
    }

    private void printOpening(PrintWriter out) {
        List<String> held = new ArrayList<>();
        if (status.ratings() > 0 || status.interactions() == 0) {
            held.add(String.format(Locale.ROOT, "%,d ratings", status.ratings()));
        }
        if (status.interactions() > 0) {
            held.add(String.format(Locale.ROOT, "%,d user–item pairs with events", status.interactions()));
        }
        out.println();
        out.format(
                Locale.ROOT,
                "Ready with model version %d: %s, %,d users and %,d items.%n",
                status.modelVersion(),
                String.join(", ", held),
                status.users(),
                status.items());
        out.println("Serving at " + url + " with Kafka at " + servers);
        out.println();
        out.println("Try next, in a browser or another terminal:");
        printStep(out, "Open the console", url);
    }

    private static void printStep(PrintWriter out, String purpose, String how) {
        out.format(Locale.ROOT, "  %-17s %s%n", purpose, how);
    }
}
