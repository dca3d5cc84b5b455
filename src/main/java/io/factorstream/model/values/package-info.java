/** The probability of each value, where ratings take few. Read {@link Probabilities} first. */
package io.factorstream.model.values;
