package io.factorstream.cli.feed;

import io.factorstream.dataset.Dataset;
import io.factorstream.evaluation.Log;
import io.factorstream.model.Attributes;
import io.factorstream.model.Rating;
import io.factorstream.model.RatingScale;
import io.factorstream.simulation.Simulation;
import io.factorstream.wire.Event;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What the demo sends.
 *
 * @param rated whether any of it has a score
 * @param batch sent at once, so that there is something to learn from
 * @param live sent afterwards, {@code liveCount} in all, at {@code rate} a second unless the user names another
 */
public record DemoFeed(
        Map<String, Attributes> users,
        Map<String, Attributes> items,
        RatingScale scale,
        boolean rated,
        List<Event> batch,
        Iterator<Event> live,
        long liveCount,
        double rate) {
    private static final int BATCH = 10_000;
    /** Events say less each than ratings do. */
    private static final int BATCH_OF_EVENTS = 50_000;

    public static DemoFeed simulated(long seed) {
        Simulation world = Simulation.fans(500, 400, seed);
        Iterator<Rating> more = world.endless(System::currentTimeMillis);
        return new DemoFeed(
                world.users(),
                world.items(),
                RatingScale.FIVE_STARS,
                true,
                world.ratings(BATCH).stream().<Event>map(Event.Rate::new).toList(),
                Stream.<Event>generate(() -> new Event.Rate(more.next())).iterator(),
                Long.MAX_VALUE,
                20);
    }

    public void sendBatch(EventSender sender) {
        long now = System.currentTimeMillis();
        sender.sendItems(items, now);
        sender.sendUsers(users, now);
        sender.sendAll(rated ? "ratings" : "events", batch.size(), batch::forEach);
    }

    /** In time order if the file has times, and otherwise in its own. */
    public static DemoFeed replaying(Dataset file) {
        Log log = new Log(file.ratings(), file.interactions());
        long now = System.currentTimeMillis();
        Iterator<Event> inOrder = Arrays.stream(log.timeOrder(file.timed()))
                .<Event>mapToObj(row -> {
                    if (log.isRating(row)) {
                        return new Event.Rate(
                                file.timed()
                                        ? log.ratings().get(row)
                                        : Upload.stamped(log.ratings().get(row), now));
                    }
                    return new Event.Interact(file.timed() ? log.event(row) : Upload.stamped(log.event(row), now));
                })
                .iterator();
        boolean rated = !file.ratings().isEmpty();
        List<Event> batch = Stream.generate(inOrder::next)
                .limit(Math.min(rated ? BATCH : BATCH_OF_EVENTS, (log.size() + 1) / 2))
                .toList();
        return new DemoFeed(
                file.users(),
                file.items(),
                UsualScales.around(file.ratings()),
                rated,
                batch,
                inOrder,
                log.size() - batch.size(),
                500);
    }
}
