package io.factorstream.stream;

import io.factorstream.stream.SweepMessage.Kind;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A task's messages of one sweep, held until every sender's has come. Senders' messages interleave in any order. */
final class Mailbox {
    private final Map<Slot, List<SweepMessage>> parts = new HashMap<>();
    private final Map<Slot, double[][]> handedOver = new HashMap<>();
    private final Map<Sender, Long> runs = new HashMap<>();

    private record Slot(Kind kind, int round, int sender) {}

    private record Sender(Role role, int task) {}

    /** The sweep's messages no longer fit together, because a task was restarted or a record was lost. */
    static final class BrokenException extends IllegalStateException {
        private static final long serialVersionUID = 1;

        BrokenException(String message) {
            super(message);
        }
    }

    void add(SweepMessage message) {
        checkRun(new Sender(message.kind().from, message.sender()), message.senderRun());
        List<SweepMessage> held = parts.computeIfAbsent(
                new Slot(message.kind(), message.round(), message.sender()), absent -> new ArrayList<>());
        if (held.size() != message.part()) {
            throw new BrokenException("a part of a " + message.kind() + " message is missing");
        }
        held.add(message);
    }

    /** A whole message from a task of this instance. */
    void addRows(Kind kind, int round, int sender, long senderRun, double[][] rows) {
        checkRun(new Sender(kind.from, sender), senderRun);
        handedOver.put(new Slot(kind, round, sender), rows);
    }

    private void checkRun(Sender sender, long run) {
        if (runs.computeIfAbsent(sender, first -> run) != run) {
            throw new BrokenException("task " + sender.task() + " of the " + sender.role().label + " was restarted");
        }
    }

    boolean has(Kind kind, int round, int senders) {
        return IntStream.range(0, senders)
                .mapToObj(sender -> new Slot(kind, round, sender))
                .allMatch(slot -> handedOver.containsKey(slot) || isWhole(parts.get(slot)));
    }

    private static boolean isWhole(@Nullable List<SweepMessage> held) {
        return held != null && !held.isEmpty() && held.get(held.size() - 1).last();
    }

    /** Takes what {@link SweepChannel#send} sent. */
    byte[] bytesOf(Kind kind, int round, int sender) {
        ByteArrayOutputStream joined = new ByteArrayOutputStream();
        take(kind, round, sender).forEach(part -> joined.writeBytes(part.body().bytes()));
        return joined.toByteArray();
    }

    /** Takes what {@link SweepChannel#sendRows} sent, from every sender in order. */
    List<double[][]> rowsOf(Kind kind, int round, int senders) {
        List<double[][]> bySender = new ArrayList<>();
        for (int sender = 0; sender < senders; sender++) {
            double[][] rows = handedOver.remove(new Slot(kind, round, sender));
            bySender.add(rows == null ? readRows(take(kind, round, sender)) : rows);
        }
        return bySender;
    }

    private static double[][] readRows(List<SweepMessage> message) {
        List<double[]> rows = new ArrayList<>();
        for (SweepMessage part : message) {
            while (part.body().hasMore()) {
                rows.add(part.body().numbers());
            }
        }
        return rows.toArray(double[][]::new);
    }

    private List<SweepMessage> take(Kind kind, int round, int sender) {
        return Objects.requireNonNull(parts.remove(new Slot(kind, round, sender)));
    }
}
