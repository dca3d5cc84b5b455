package io.factorstream.fault;

import io.factorstream.broker.EmbeddedBroker;
import java.io.IOException;
import java.nio.file.Path;

/** A broker as a process of its own, so that it can be killed. It ends when its standard input does. */
public final class BrokerMain {
    private BrokerMain() {}

    public static void main(String[] args) throws IOException {
        try (EmbeddedBroker broker = EmbeddedBroker.start(Path.of(args[0]), Integer.parseInt(args[1]))) {
            System.out.println(broker.bootstrapServers());
            System.in.read();
        }
    }
}
