package io.factorstream.stream.users;

import io.factorstream.model.activity.TakerChange;
import io.factorstream.model.arrival.Journal;
import io.factorstream.model.choice.ChoiceParameters;
import io.factorstream.model.posterior.ItemObservation;
import io.factorstream.publication.Publication;
import io.factorstream.stream.items.ItemChanges;
import io.factorstream.stream.pacing.Backlog;
import io.factorstream.stream.status.TaskCounters;
import io.factorstream.stream.topics.TaskOutput;
import java.util.function.Supplier;

/** Keeps a user task's counters, and gathers what its item tasks must hear. */
final class TaskJournal implements Journal {
    private final TaskCounters counters;
    private final Supplier<Publication> version;
    private final Backlog backlog;
    private final ItemChanges itemChanges = new ItemChanges();
    private boolean underServed = true;

    TaskJournal(TaskCounters counters, Supplier<Publication> version, Backlog backlog) {
        this.backlog = backlog;
        this.counters = counters;
        this.version = version;
    }

    /** Of work under an older version the items hear only counts. They hear the rest when the user moves on. */
    void workUnder(Publication usersVersion) {
        underServed = usersVersion.equals(version.get());
    }

    @Override
    public long changes() {
        return counters.changes;
    }

    @Override
    public void countChange() {
        counters.changes++;
    }

    @Override
    public void count(String itemId, int ratings, int interactions) {
        if (ratings != 0 || interactions != 0) {
            counters.ratings += ratings;
            counters.interactions += interactions;
            ItemChanges.Change change = changeOf(itemId);
            change.ratings += ratings;
            change.interactions += interactions;
        }
    }

    @Override
    public void observe(String itemId, ItemObservation observation) {
        if (underServed) {
            changeOf(itemId).observations.add(observation);
        }
    }

    @Override
    public void take(String itemId, TakerChange change) {
        if (underServed) {
            ChoiceParameters parameters = version.get().choices().model().parameters();
            changeOf(itemId).add(change, parameters.halfLives(), parameters.clock());
        }
    }

    @Override
    public boolean wantsLinks() {
        return underServed && version.get().hasChoices() && !backlog.isBehind();
    }

    private ItemChanges.Change changeOf(String itemId) {
        return itemChanges.of(itemId, version.get().number());
    }

    void tellItems(TaskOutput output) {
        itemChanges.send(output, counters);
    }
}
