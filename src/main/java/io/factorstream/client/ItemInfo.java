package io.factorstream.client;

import java.util.Map;

/**
 * What is true of an item now, whatever the model version.
 *
 * @param attributes each a {@code Double}, a {@code String} or a list of strings
 */
public record ItemInfo(String itemId, Map<String, Object> attributes, boolean withdrawn, long ratings) {}
