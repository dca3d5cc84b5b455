package io.factorstream.manual;

import static java.util.stream.Collectors.joining;

import java.util.Collection;
import java.util.Collections;
import java.util.List;

/** A generated page of Markdown. */
public final class Page {
    static final String REGENERATE = "mvn -Dquick test -Dtest=ReferenceTest -Dregenerate";

    private final StringBuilder text = new StringBuilder();

    public Page(String title) {
        text.append("<!-- Generated from the code. Change it there, then run: " + REGENERATE + " -->\n");
        text.append("# ").append(title).append('\n');
    }

    public Page section(String title) {
        return markdown("## " + title);
    }

    public Page markdown(String block) {
        text.append('\n').append(block.strip()).append('\n');
        return this;
    }

    public Page table(List<String> headings, Collection<List<String>> rows) {
        return markdown(row(headings)
                + "|" + String.join("", Collections.nCopies(headings.size(), "---|")) + "\n"
                + rows.stream().map(Page::row).collect(joining()));
    }

    private static String row(List<String> cells) {
        return cells.stream().map(cell -> cell.replace("|", "\\|")).collect(joining(" | ", "| ", " |\n"));
    }

    /** A description from the code, with its options set as code and nothing else read as Markdown. */
    public static String plain(String description) {
        return description.replaceAll("[*<\\[]", "\\\\$0").replaceAll("--[a-z][a-z-]*", "`$0`");
    }

    public static String codes(Collection<String> names) {
        return names.stream().map(name -> "`" + name + "`").collect(joining(", "));
    }

    @Override
    public String toString() {
        return text.toString();
    }
}
