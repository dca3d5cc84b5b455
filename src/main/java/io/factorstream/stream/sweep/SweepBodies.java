package io.factorstream.stream.sweep;

import io.factorstream.avro.ModelOptions;
import io.factorstream.avro.ModelParameters;
import io.factorstream.avro.RatingTuning;
import io.factorstream.model.covariates.Census;
import io.factorstream.model.covariates.ModelSpec;
import io.factorstream.model.fit.Roster;
import io.factorstream.model.fit.Round;
import io.factorstream.model.picks.ActionWeights;
import io.factorstream.model.version.Parameters;
import io.factorstream.publication.ParameterRecords;
import io.factorstream.publication.Publication;
import io.factorstream.publication.VersionId;
import io.factorstream.stream.status.ServedModel;
import io.factorstream.stream.store.ValueReader;
import io.factorstream.stream.store.ValueWriter;
import io.factorstream.wire.RecordCodec;
import io.factorstream.wire.WireFormat;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.KafkaException;

/** The bodies of a sweep's messages, as bytes. */
public final class SweepBodies {
    public static final byte[] EMPTY = {};

    private static final RecordCodec AVRO = new RecordCodec(WireFormat.AVRO, null);

    private SweepBodies() {}

    /** The coordinator's options rule, so that instances with old and new ones agree during a rolling change. */
    public record Begin(ModelSpec spec, VersionId served, ActionWeights actions) {
        public byte[] toBytes() {
            ValueWriter out = new ValueWriter(256)
                    .bytes(AVRO.encode("", ParameterRecords.toRecord(spec)))
                    .whole(served.number())
                    .text(served.sweepId());
            actions.byAction().forEach((action, weight) -> out.text(action).number(weight));
            return out.toBytes();
        }

        /** Blocks until this instance serves the version that the coordinator does. */
        public Publication awaitServed(ServedModel model) {
            model.reaches(served.number()).orTimeout(5, TimeUnit.MINUTES).join();
            Publication current = model.current();
            if (current.number() != served.number()) {
                throw new Mailbox.BrokenException("version " + served.number() + " is no longer served");
            }
            return current;
        }

        public static Begin fromBytes(byte[] bytes) {
            ValueReader in = new ValueReader(bytes);
            ModelSpec spec = ParameterRecords.fromRecord(AVRO.decode(in.bytes(), ModelOptions.class));
            VersionId served = new VersionId(in.whole(), in.text());
            Map<String, Double> actions = new HashMap<>();
            while (in.hasMore()) {
                actions.put(in.text(), in.number());
            }
            return new Begin(spec, served, new ActionWeights(actions));
        }
    }

    /** {@code changes} is the task's count of them when its snapshot was taken. */
    public record Snapshot(long changes, long picks, Census census) {
        public byte[] toBytes() {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            try (DataOutputStream out = new DataOutputStream(bytes)) {
                out.writeLong(changes);
                out.writeLong(picks);
                census.writeTo(out);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            return bytes.toByteArray();
        }

        public static Snapshot fromBytes(byte[] bytes) {
            try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes))) {
                return new Snapshot(in.readLong(), in.readLong(), Census.readFrom(in));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    public record Publish(long version, Parameters parameters) {
        public byte[] toBytes() {
            return new ValueWriter(4096)
                    .whole(version)
                    .bytes(encode(parameters))
                    .toBytes();
        }

        public static Publish fromBytes(byte[] bytes) {
            ValueReader in = new ValueReader(bytes);
            return new Publish(in.whole(), decode(in.bytes()));
        }
    }

    /** {@code error} tells a fault that may well recur from a task that merely moved. */
    public record Lost(String reason, boolean error) {
        /** Trouble with Kafka or a moved task passes by itself; anything else may well happen again. */
        public static boolean isError(Throwable failure) {
            return !(failure instanceof KafkaException
                    || failure instanceof Mailbox.BrokenException
                    || failure instanceof CancellationException);
        }

        byte[] toBytes() {
            return new ValueWriter(128).text(reason).flag(error).toBytes();
        }

        public static Lost fromBytes(byte[] bytes) {
            ValueReader in = new ValueReader(bytes);
            return new Lost(in.text(), in.flag());
        }
    }

    public static byte[] toBytes(Round round) {
        return new ValueWriter(4096)
                .text(round.phase().name())
                .whole(round.step())
                .bytes(encode(round.parameters()))
                .flag(round.warm())
                .numbers(round.patternTransform())
                .toBytes();
    }

    public static Round round(byte[] bytes) {
        ValueReader in = new ValueReader(bytes);
        return new Round(Round.Phase.valueOf(in.text()), in.count(), decode(in.bytes()), in.flag(), in.numbers());
    }

    public static byte[] toBytes(Roster roster) {
        ValueWriter out = new ValueWriter(16 * roster.counts().length);
        out.wholes(Arrays.stream(roster.counts()).asLongStream().toArray());
        out.wholes(Arrays.stream(roster.firstDays()).asLongStream().toArray());
        roster.itemIds().forEach(out::text);
        return out.toBytes();
    }

    public static Roster roster(byte[] bytes) {
        ValueReader in = new ValueReader(bytes);
        int[] counts = Arrays.stream(in.wholes()).mapToInt(Math::toIntExact).toArray();
        int[] firstDays = Arrays.stream(in.wholes()).mapToInt(Math::toIntExact).toArray();
        List<String> ids = new ArrayList<>(counts.length);
        while (in.hasMore()) {
            ids.add(in.text());
        }
        return new Roster(ids, counts, firstDays);
    }

    private static byte[] encode(Parameters parameters) {
        return new ValueWriter(4096)
                .bytes(AVRO.encode("", ParameterRecords.toRecord(parameters)))
                .bytes(AVRO.encode("", ParameterRecords.toRecord(parameters.tuning())))
                .toBytes();
    }

    private static Parameters decode(byte[] bytes) {
        ValueReader in = new ValueReader(bytes);
        return ParameterRecords.fromRecord(AVRO.decode(in.bytes(), ModelParameters.class))
                .withTuning(ParameterRecords.fromRecord(AVRO.decode(in.bytes(), RatingTuning.class)));
    }
}
