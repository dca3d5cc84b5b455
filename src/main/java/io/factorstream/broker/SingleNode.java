package io.factorstream.broker;

import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import kafka.server.BrokerServer;
import kafka.server.ControllerServer;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.server.Server;
import kafka.server.SharedServer;
import kafka.server.StandardFaultHandlerFactory;
import org.apache.kafka.common.message.RequestHeaderData;
import org.apache.kafka.common.security.auth.KafkaPrincipal;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.controller.ControllerRequestContext;
import org.apache.kafka.metadata.BrokerRegistration;
import org.apache.kafka.raft.QuorumConfig;
import org.apache.kafka.server.ServerSocketFactory;
import org.slf4j.LoggerFactory;

/**
 * A controller and a broker, with one step between their starts that {@link KafkaRaftServer} has no room for.
 *
 * <p>After a kill, the metadata still names the dead broker as every partition's leader. A new one would start to end
 * open transactions in that role, and lose it when the dead one is fenced. Kafka 4.4.0 then takes the partitions for
 * deleted and drops the transactions' markers (KAFKA-20734): readers hang, or aborted records commit with the next
 * transaction. So the dead broker is struck off first.
 */
final class SingleNode {
    private static final long PATIENCE_SECONDS = 60;

    private final ControllerServer controller;
    private final BrokerServer broker;

    SingleNode(KafkaConfig config) {
        var folders = KafkaRaftServer.initializeLogDirs(config, LoggerFactory.getLogger(KafkaRaftServer.class), "");
        SharedServer shared = new SharedServer(
                config,
                folders._1(),
                Time.SYSTEM,
                Server.initializeMetrics(
                        config, Time.SYSTEM, folders._1().clusterId().orElseThrow()),
                CompletableFuture.completedFuture(
                        QuorumConfig.parseVoterConnections(config.quorumConfig().voters())),
                QuorumConfig.parseBootstrapServers(config.quorumConfig().bootstrapServers()),
                new StandardFaultHandlerFactory(),
                ServerSocketFactory.INSTANCE);
        this.broker = new BrokerServer(shared);
        this.controller = new ControllerServer(shared, KafkaRaftServer.configSchema(), folders._2());
    }

    void start() throws ExecutionException, InterruptedException, TimeoutException {
        controller.startup();
        await(() -> controller.controller().isActive()
                && !controller.metadataCache().currentImage().isEmpty());
        if (isLeading()) {
            ControllerRequestContext context = new ControllerRequestContext(
                    new RequestHeaderData(), KafkaPrincipal.ANONYMOUS, OptionalLong.empty());
            controller
                    .controller()
                    .unregisterBroker(context, BrokerSettings.NODE_ID)
                    .get(PATIENCE_SECONDS, TimeUnit.SECONDS);
            await(() -> !isLeading());
        }
        broker.startup();
    }

    private boolean isLeading() {
        BrokerRegistration registration =
                controller.metadataCache().currentImage().cluster().broker(BrokerSettings.NODE_ID);
        return registration != null && !registration.fenced();
    }

    private static void await(BooleanSupplier condition) throws InterruptedException, TimeoutException {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - deadline > 0) {
                throw new TimeoutException("the controller has not read its metadata");
            }
            TimeUnit.MILLISECONDS.sleep(10);
        }
    }

    /** Flushes the logs, and returns once both have stopped. */
    void stop() {
        try {
            broker.shutdown();
        } finally {
            controller.shutdown();
        }
    }
}
