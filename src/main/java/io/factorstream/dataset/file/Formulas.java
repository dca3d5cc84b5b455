package io.factorstream.dataset.file;

import java.util.regex.Pattern;

/**
 * Keeps a spreadsheet from running a cell of CSV, by the apostrophe that spreadsheets themselves use to mark text. Text
 * that already looks marked gets one more, so that taking one off always gives back what was written.
 */
public final class Formulas {
    /** Some spreadsheets trim spaces first, and some take the full-width signs too. A negative number runs nothing. */
    private static final Pattern RISKY = Pattern.compile(
            "(?!-\\d++(?:\\.\\d++)?+(?:[eE][-+]?\\d++)?+\\z)'*+[\\s\\h]*+[-=+@\\uFF1D\\uFF0B\\uFF0D\\uFF20]");

    private Formulas() {}

    public static String asText(String cell) {
        return isRisky(cell) ? "'" + cell : cell;
    }

    /** Whether {@link #asText} would have put its first character there. */
    public static boolean isMarked(String cell) {
        return cell.startsWith("'") && isRisky(cell.substring(1));
    }

    private static boolean isRisky(String cell) {
        return !cell.isEmpty()
                && !Character.isLetterOrDigit(cell.charAt(0))
                && RISKY.matcher(cell).lookingAt();
    }
}
