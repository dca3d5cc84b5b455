package io.factorstream.http.request;

import static io.factorstream.http.request.InputField.optional;
import static io.factorstream.http.request.InputField.required;

import io.factorstream.http.request.InputField.Kind;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The fields that routes take, in the groups that they share. */
@SuppressWarnings("ImmutableEnumChecker") // The lists come from List.of.
public enum FieldGroup {
    WAIT(optional("wait", Kind.FLAG, "Answer 200 once reads show the result, and not 202 once Kafka holds it.")),
    VERSION(optional(
            "version", Kind.INTEGER, "The version to serve again (default: the one fitted before the served one).")),
    PAIR(required("userId", Kind.TEXT, "The user."), required("itemId", Kind.TEXT, "The item.")),
    RATING(
            optional("rating", Kind.NUMBER, "On the rating scale. Required, except in a retraction."),
            optional("type", Kind.TEXT, "rating (default) or retraction.")),
    EVENT(
            optional("action", Kind.TEXT, "What was done, such as view or buy. --actions says what it weighs."),
            optional("type", Kind.TEXT, "event (default), or retraction to take that action back."),
            optional("context", Kind.ATTRIBUTES, "The circumstances of the event."),
            optional("timestamp", Kind.TIME, "When it was done (default: now, and in the order given).")),
    OCCASION(
            optional("context", Kind.ATTRIBUTES, "The circumstances of the rating. In a URL: context.NAME=VALUE."),
            optional("timestamp", Kind.TIME, "When the rating is given (default: now).")),
    DESCRIPTION(
            required("attributes", Kind.ATTRIBUTES, "Replaces all earlier attributes."),
            optional("timestamp", Kind.TIME, "When they became true (default: now).")),
    OF_USER(optional("userId", Kind.TEXT, "If given, the id in the path.")),
    OF_ITEM(
            optional("itemId", Kind.TEXT, "If given, the id in the path."),
            optional("withdrawn", Kind.FLAG, "Keeps the item out of lists. With it, attributes may be left out.")),
    MERGE(required("visitorId", Kind.TEXT, "The id that the user had before they logged in.")),
    LIMIT(optional("limit", Kind.INTEGER, "The most entries in the answer.")),
    CURSOR(optional("cursor", Kind.TEXT, "The nextCursor of the page before.")),
    SELECTION(
            optional("filter", Kind.TEXTS, "Each must hold: NAME:VALUE, NAME:A,B (either) or NAME:MIN..MAX."),
            optional("exclude", Kind.TEXTS, "None may hold. Written as filter is."),
            optional("allow", Kind.TEXTS, "Only these item ids."),
            optional("deny", Kind.TEXTS, "None of these item ids.")),
    RANKING(
            optional(
                    "ranking", Kind.TEXT, "choice (default), blend, rating, lower-bound or, for one person, thompson."),
            optional("includeRated", Kind.FLAG, "Keep the items that are already rated or taken."),
            optional("includeTaken", Kind.FLAG, "Keep taken items, but not dislikes, as for repeat purchases.")),
    CONTROLS(
            optional(
                    "skipShown",
                    Kind.TEXT,
                    "Leave out what was shown and ignored within this period, such as 12h or 7d."),
            optional(
                    "boost",
                    Kind.TEXTS,
                    "Raise the items that meet a condition: NAME:VALUE, or NAME:VALUE*FACTOR (3)."),
            optional("bury", Kind.TEXTS, "Lower them. Written as boost is."),
            optional("atMost", Kind.TEXTS, "NAME:N: a page has at most N items of each value of this attribute."),
            optional(
                    "diversity",
                    Kind.NUMBER,
                    "From 0 (default) to 1: how far an item falls for being like one above it.")),
    BASKET(optional("with", Kind.TEXTS, "Item ids that the list is to go with: the one on view, or a basket.")),
    PRESET(optional(
            "preset", Kind.TEXT, "The name of a set of parameters from /v1/presets. The request's own come on top.")),
    AUDIENCE(
            optional("filter", Kind.TEXTS, "Each must hold of the user: NAME:VALUE, NAME:A,B or NAME:MIN..MAX."),
            optional("exclude", Kind.TEXTS, "None may hold. Written as filter is."),
            optional("includeTaken", Kind.FLAG, "Keep the users who have taken the item, unless they dislike it."),
            optional("activeWithin", Kind.TEXT, "Only users who have taken anything within this period, such as 30d.")),
    SEED(optional("seed", Kind.INTEGER, "Repeats a thompson draw (default: random).")),
    VISITOR(
            optional("ratings", Kind.RATINGS, "What the visitor has rated. Nothing is stored."),
            optional("events", Kind.EVENTS, "What the visitor has done, oldest first."),
            optional("attributes", Kind.ATTRIBUTES, "The visitor's attributes.")),
    GROUP(
            required("userIds", Kind.TEXTS, "The members."),
            optional("strategy", Kind.TEXT, "average (default) or least-misery.")),
    ITEM_IDS(required("itemIds", Kind.TEXTS, "The items to predict.")),
    SEARCH(optional("q", Kind.TEXT, "Words that the id or the title holds, whatever their case and accents."));

    private final List<InputField> fields;

    FieldGroup(InputField... fields) {
        this.fields = List.of(fields);
    }

    static Map<String, InputField> byName(FieldGroup... groups) {
        Map<String, InputField> all = new LinkedHashMap<>();
        Stream.of(groups).flatMap(group -> group.fields.stream()).forEach(field -> all.put(field.name(), field));
        return all;
    }
}
