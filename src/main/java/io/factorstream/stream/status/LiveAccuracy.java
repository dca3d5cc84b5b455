package io.factorstream.stream.status;

/** Of each rating's prediction just before it was learned, over the latest ratings. Both are NaN before any. */
public record LiveAccuracy(double rmse, double coverage) {}
