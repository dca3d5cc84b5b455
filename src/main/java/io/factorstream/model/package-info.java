/**
 * The statistics. Every model is y = x'β + f'l + z'a + z'b + ε, where z is a one followed by the slope columns. A
 * user's vector is u = (f, a) and an item's is v = (l, b); {@link io.factorstream.model.ModelKind} says which parts
 * exist.
 *
 * <p>{@link io.factorstream.model.ModelVersion} is a fitted model, {@link io.factorstream.model.Predictor} scores with
 * it, and {@link io.factorstream.model.UserShard}, {@link io.factorstream.model.ItemShard} and {@link
 * io.factorstream.model.EmCoordinator} train it, in one process or across Kafka.
 */
package io.factorstream.model;
