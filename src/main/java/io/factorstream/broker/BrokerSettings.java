package io.factorstream.broker;

import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;

/** A broker's settings for one node that shares its process and heap with the service. */
final class BrokerSettings {
    static final int NODE_ID = 1;
    static final String CONTROLLER = "CONTROLLER";

    private BrokerSettings() {}

    static Properties of(Path logDir, int port, Map<String, String> overrides) {
        if (logDir.toString().contains(",")) {
            throw new IllegalArgumentException("Kafka reads a comma in a path as a separator");
        }
        String client = "CLIENT://" + Ports.HOST + ":" + port;
        String controller = Ports.HOST + ":" + (port + 1);
        Properties settings = new Properties();
        settings.put("process.roles", "broker,controller");
        settings.put("node.id", String.valueOf(NODE_ID));
        settings.put("log.dirs", logDir.toString());
        // A static quorum is not written to disk, so the ports may change between runs.
        settings.put("controller.quorum.voters", NODE_ID + "@" + controller);
        settings.put("listeners", client + "," + CONTROLLER + "://" + controller);
        settings.put("advertised.listeners", client);
        settings.put("controller.listener.names", CONTROLLER);
        settings.put("inter.broker.listener.name", "CLIENT");
        settings.put("listener.security.protocol.map", "CLIENT:PLAINTEXT," + CONTROLLER + ":PLAINTEXT");
        settings.put("auto.create.topics.enable", "false");

        settings.put("offsets.topic.replication.factor", "1");
        settings.put("offsets.topic.num.partitions", "1");
        settings.put("transaction.state.log.replication.factor", "1");
        settings.put("transaction.state.log.min.isr", "1");
        settings.put("transaction.state.log.num.partitions", "2");
        settings.put("share.coordinator.state.topic.replication.factor", "1");
        settings.put("share.coordinator.state.topic.min.isr", "1");
        settings.put("share.coordinator.state.topic.num.partitions", "1");

        settings.put("log.cleaner.dedupe.buffer.size", String.valueOf(16 << 20));
        settings.put("socket.send.buffer.bytes", "-1");
        settings.put("socket.receive.buffer.bytes", "-1");
        settings.put("num.network.threads", "2");
        settings.put("num.io.threads", "4");
        settings.put("background.threads", "2");
        settings.put("group.coordinator.threads", "1");

        settings.put("group.initial.rebalance.delay.ms", "0");
        settings.put("group.min.session.timeout.ms", "1000");
        // A transaction's first write waits for the last one's markers: look often, and wait rather than refuse it.
        settings.put("add.partitions.to.txn.retry.backoff.ms", "2");
        settings.put("add.partitions.to.txn.retry.backoff.max.ms", "5000");
        // A killed instance's open transaction holds up readers until this check finds it timed out.
        settings.put("transaction.abort.timed.out.transaction.cleanup.interval.ms", "1000");
        // Only closed segments are compacted or deleted, so Kafka's 1 GB would keep a small deployment's garbage.
        settings.put("log.segment.bytes", String.valueOf(64 << 20));
        settings.put("log.retention.check.interval.ms", "10000");
        settings.put("log.initial.task.delay.ms", "5000");
        settings.put("log.segment.delete.delay.ms", "10000");
        // Start-up takes a few heartbeats.
        settings.put("broker.heartbeat.interval.ms", "500");
        // No other broker could take over, and fencing this one after a pause can lose markers: see SingleNode.
        settings.put("broker.session.timeout.ms", String.valueOf(Integer.MAX_VALUE));
        settings.putAll(overrides);
        return settings;
    }
}
