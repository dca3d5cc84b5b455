package io.factorstream.model;

/** An entry in a ranked list. */
public record ScoredItem(String itemId, double score, Prediction prediction) {}
