package io.factorstream.cli.report;

import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Markup. A string that is put into it is escaped, so nobody's text can become markup. */
final class Html {
    static final Html NONE = new Html("");

    private final String markup;

    private Html(String markup) {
        this.markup = markup;
    }

    /** Only for the program's own text. */
    static Html trusted(String markup) {
        return new Html(markup);
    }

    /** A child is markup, a stream of children, or anything else as text. */
    static Html of(Object... children) {
        return new Html(Stream.of(children).map(Html::markupOf).collect(Collectors.joining()));
    }

    /** {@code opening} is the element's name, then any attributes. It must hold none of the users' text. */
    static Html tag(String opening, Object... children) {
        return new Html("<" + opening + ">" + of(children) + "</" + opening.split(" ", 2)[0] + ">");
    }

    private static String markupOf(Object child) {
        if (child instanceof Html html) {
            return html.markup;
        }
        if (child instanceof Stream<?> children) {
            return of(children.toArray()).markup;
        }
        // Half of a surrogate pair cannot be written as UTF-8.
        return child.toString()
                .replaceAll("[\\p{Cs}\\p{Cc}]", "\uFFFD")
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;");
    }

    @Override
    public String toString() {
        return markup;
    }
}
