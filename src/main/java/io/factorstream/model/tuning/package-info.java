/**
 * What a sweep takes from the data so that nobody has to tune it: the rank, users' noise, drift and the values' probabilities.
 * Read {@link Tuner} first.
 */
package io.factorstream.model.tuning;
