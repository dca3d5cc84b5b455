package io.factorstream.cli.report;

import io.factorstream.cli.output.TextTable;
import io.factorstream.evaluation.Log;
import java.util.stream.Stream;

/** A rating or an event, as the report shows it. {@code what} is the value or the action. */
record Row(String userId, String itemId, String what, long timestamp) {
    static Stream<Row> allOf(Log log) {
        return Stream.concat(
                log.ratings().stream()
                        .map(rating -> new Row(
                                rating.userId(),
                                rating.itemId(),
                                "rated " + TextTable.plain(rating.value()),
                                rating.timestamp())),
                log.events().stream()
                        .map(event -> new Row(
                                event.userId(),
                                event.itemId(),
                                event.action().isEmpty() ? "taken" : event.action(),
                                event.timestamp())));
    }
}
