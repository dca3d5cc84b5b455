package io.factorstream.stream.topics;

import io.factorstream.avro.ChoiceRecord;
import io.factorstream.avro.LoadingsRecord;
import io.factorstream.avro.UserHistory;
import io.factorstream.avro.UserPrediction;
import io.factorstream.wire.RecordCodec;
import org.apache.avro.specific.SpecificRecord;

/** Encodes the records of the prediction topics, in the format that the operator chose. Thread-safe. */
public final class OutputCodec {
    private final RecordCodec codec;
    private final TopicLayout layout;

    public OutputCodec(RecordCodec codec, TopicLayout layout) {
        this.codec = codec;
        this.layout = layout;
    }

    /** Registers the schemas if the format needs that, and throws as {@link RecordCodec#prepare} does. */
    public void prepare() {
        codec.prepare(layout.topics().loadings(), LoadingsRecord.getClassSchema());
        codec.prepare(layout.userPredictions(), UserPrediction.getClassSchema());
        codec.prepare(layout.topics().choices(), ChoiceRecord.getClassSchema());
        codec.prepare(layout.topics().histories(), UserHistory.getClassSchema());
    }

    /** {@code body} is one of the types that a {@link LoadingsRecord} holds. */
    public byte[] loadings(SpecificRecord body) {
        return codec.encode(layout.topics().loadings(), new LoadingsRecord(body));
    }

    /** The inverse of {@link #loadings}, for a record in any format. */
    public Object bodyOfLoadings(byte[] value) {
        return codec.decode(value, LoadingsRecord.class).getBody();
    }

    public byte[] user(UserPrediction user) {
        return codec.encode(layout.userPredictions(), user);
    }

    /** {@code body} is one of the types that a {@link ChoiceRecord} holds. */
    public byte[] choices(SpecificRecord body) {
        return codec.encode(layout.topics().choices(), new ChoiceRecord(body));
    }

    public Object bodyOfChoices(byte[] value) {
        return codec.decode(value, ChoiceRecord.class).getBody();
    }

    public byte[] history(UserHistory history) {
        return codec.encode(layout.topics().histories(), history);
    }
}
