package io.factorstream.stream.users;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ActiveUsersTest {
    private final ActiveUsers active = new ActiveUsers();

    @Test
    void theUsersOfAShortBacklogAreActive() {
        active.assumeWhole();
        active.arrivedInBacklog("ana", 3);
        active.arrived("bo", 3);

        assertThat(due()).containsExactlyInAnyOrder("ana", "bo");
        assertThat(active.hadEventSince("ana", 3)).isTrue();
        assertThat(active.isWhole()).isTrue();
    }

    @Test
    void aLoadMakesNobodyActiveAndCrowdsNobodyOut() {
        active.assumeWhole();
        active.arrived("before", 3);
        IntStream.range(0, 10 * ActiveUsers.MOST_IN_A_BACKLOG).forEach(n -> active.arrivedInBacklog("old" + n, 3));
        active.backlogEnded();
        active.arrivedInBacklog("after", 3);

        assertThat(due()).containsExactlyInAnyOrder("before", "after");
        assertThat(active.isWhole())
                .as("the loaded users are left to a lap or a census")
                .isFalse();
    }

    private List<String> due() {
        active.makeAllDue();
        List<String> users = new ArrayList<>();
        while (active.anyDue()) {
            users.add(active.nextDue());
        }
        return users;
    }
}
