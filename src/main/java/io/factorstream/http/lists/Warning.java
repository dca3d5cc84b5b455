package io.factorstream.http.lists;

import org.jspecify.annotations.Nullable;

/**
 * A part of a request that cannot have done what was meant.
 *
 * @param field the parameter
 * @param unknown the attribute or the item id in it that is not known
 * @param nearest the known attribute that is spelled most like it
 * @param text the same in English, as plain text
 */
public record Warning(
        String field, String unknown, @Nullable String nearest, String text) {}
