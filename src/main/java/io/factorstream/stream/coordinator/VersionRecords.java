package io.factorstream.stream.coordinator;

import io.factorstream.avro.ChoiceComplete;
import io.factorstream.avro.VersionComplete;
import io.factorstream.avro.VersionParameters;
import io.factorstream.model.Attributes;
import io.factorstream.model.choice.ChoiceParameters;
import io.factorstream.model.version.FitReport;
import io.factorstream.model.version.Parameters;
import io.factorstream.publication.ChoiceRecords;
import io.factorstream.publication.ItemRecords;
import io.factorstream.publication.ParameterRecords;
import io.factorstream.publication.VersionId;
import io.factorstream.stream.topics.OutputCodec;
import io.factorstream.stream.topics.TaskOutput;
import java.util.List;

/** The records that make a version whole: its parameters, its marker and its choice model's. They go out in one transaction. */
record VersionRecords(VersionId id, byte[] parameters, VersionComplete marker, ChoiceComplete choices) {
    private static final int MAX_BYTES = 1_000_000;

    /** A version with no items, until {@link #completed} says otherwise. */
    static VersionRecords of(
            OutputCodec codec, VersionId id, Parameters parameters, FitReport report, ChoiceParameters choices) {
        byte[] encoded = codec.loadings(new VersionParameters(
                id.number(),
                id.sweepId(),
                ParameterRecords.toRecord(parameters),
                ItemRecords.toRecord(parameters.unratedItem(Attributes.NONE)),
                report.objective(),
                report.converged(),
                report.warm(),
                report.ratingsAtColdStart(),
                report.notes()));
        return new VersionRecords(
                id,
                encoded,
                marker(id, 0, 0, List.of(), List.of()),
                ChoiceRecords.toRecord(choices, parameters.tuning(), 0));
    }

    VersionRecords completed(
            int itemRecords, int items, int choiceRecords, List<Long> userChanges, List<Long> itemChanges) {
        return new VersionRecords(
                id,
                parameters,
                marker(id, itemRecords, items, userChanges, itemChanges),
                ChoiceComplete.newBuilder(choices).setItemRecords(choiceRecords).build());
    }

    private static VersionComplete marker(
            VersionId id, int itemRecords, int items, List<Long> userChanges, List<Long> itemChanges) {
        return new VersionComplete(
                id.number(), id.sweepId(), itemRecords, items, System.currentTimeMillis(), userChanges, itemChanges);
    }

    boolean fitsInKafka() {
        return parameters.length <= MAX_BYTES;
    }

    void send(TaskOutput output) {
        output.send(output.topics().loadings(), 0, id.parametersKey(), parameters);
        output.sendLoadings(id.completeKey(), marker);
        output.sendChoices(id.completeKey(), choices);
    }
}
