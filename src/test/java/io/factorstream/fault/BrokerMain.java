package io.factorstream.fault;

import io.factorstream.broker.EmbeddedBroker;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.apache.kafka.common.utils.Utils;

/** A broker as a process of its own, so that it can be killed. It ends when its standard input does. */
public final class BrokerMain {
    private BrokerMain() {}

    public static void main(String[] args) throws IOException {
        Map<String, String> overrides = Utils.propsToStringMap(Utils.loadProps(args[1]));
        try (EmbeddedBroker broker = EmbeddedBroker.start(Path.of(args[0]), 0, overrides)) {
            System.in.read();
        }
    }
}
