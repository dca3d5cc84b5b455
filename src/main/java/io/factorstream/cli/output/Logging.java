package io.factorstream.cli.output;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.pattern.ClassicConverter;
import ch.qos.logback.classic.pattern.ThrowableProxyConverter;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.classic.turbo.TurboFilter;
import ch.qos.logback.classic.util.ContextInitializer;
import ch.qos.logback.core.filter.Filter;
import ch.qos.logback.core.joran.spi.JoranException;
import ch.qos.logback.core.spi.FilterReply;
import io.factorstream.wire.Text;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.slf4j.LoggerFactory;
import org.slf4j.Marker;

/** Chooses the log's configuration and level. Public only because Logback instantiates its nested classes. */
public final class Logging {
    private static final String CONFIGURATION_PROPERTY = "logback.configurationFile";
    private static final String OWN_LEVEL = "factorstream.log.own";
    private static final int MAX_LINE_CHARS = 16_000;

    /** Kafka and Netty never go below INFO, where they would log records and headers. */
    public enum Verbosity {
        OFF("OFF", "OFF"),
        ERROR("ERROR", "ERROR"),
        WARN("WARN", "ERROR"),
        INFO("WARN", "ERROR"),
        DEBUG("INFO", "WARN"),
        TRACE("INFO", "INFO");

        private final String libraries;
        private final String broker;

        Verbosity(String libraries, String broker) {
            this.libraries = libraries;
            this.broker = broker;
        }
    }

    private Logging() {}

    /** Must run before the first logger is made. An operator's own configuration file wins. */
    public static void select() {
        if (System.getProperty(CONFIGURATION_PROPERTY) == null) {
            System.setProperty(CONFIGURATION_PROPERTY, "io/factorstream/cli/logging.xml");
        }
    }

    /** Until it is closed, only warnings and errors are logged, unless a level has been asked for. */
    public static final class Quiet implements AutoCloseable {
        private final boolean inForce = System.getProperty(OWN_LEVEL) == null;

        public Quiet() {
            if (inForce) {
                System.setProperty(OWN_LEVEL, Verbosity.WARN.name());
                reload();
            }
        }

        @Override
        public void close() {
            if (inForce) {
                System.clearProperty(OWN_LEVEL);
                reload();
            }
        }
    }

    public static void set(Verbosity verbosity) {
        // Properties rather than calls on loggers, because Micronaut reads the configuration again when it starts.
        System.setProperty(OWN_LEVEL, verbosity.name());
        System.setProperty("factorstream.log.libraries", verbosity.libraries);
        System.setProperty("factorstream.log.broker", verbosity.broker);
        reload();
    }

    private static void reload() {
        if (LoggerFactory.getILoggerFactory() instanceof LoggerContext context) {
            context.reset();
            try {
                new ContextInitializer(context).autoConfig();
            } catch (JoranException e) {
                throw new IllegalArgumentException("the logging configuration is broken: " + e.getMessage(), e);
            }
        }
    }

    /** Runs something that explains its own failure in a line, without Kafka's account of it unless debugging. */
    public static void withKafkaMuted(Runnable action) {
        if (!(LoggerFactory.getILoggerFactory() instanceof LoggerContext context)
                || context.getLogger(Logging.class).isDebugEnabled()) {
            action.run();
            return;
        }
        TurboFilter mute = new TurboFilter() {
            @Override
            public FilterReply decide(
                    Marker marker, Logger logger, Level level, String format, Object[] values, Throwable failure) {
                return logger.getName().startsWith("org.apache.kafka.") ? FilterReply.DENY : FilterReply.NEUTRAL;
            }
        };
        context.addTurboFilter(mute);
        try {
            action.run();
        } finally {
            context.getTurboFilterList().remove(mute);
        }
    }

    /** Drops the warnings of the embedded broker's calls to itself, which share a logger with our clients' own. Its session never expires, so a heartbeat that is late on a busy machine is no error either. */
    public static final class QuietBroker extends Filter<ILoggingEvent> {
        @Override
        public FilterReply decide(ILoggingEvent event) {
            boolean internal = event.getLoggerName().equals("org.apache.kafka.clients.NetworkClient")
                    && !event.getFormattedMessage().contains("clientId=");
            boolean lateHeartbeat =
                    event.getLoggerName().equals("org.apache.kafka.controller.ReplicationControlManager")
                            && event.getFormattedMessage().contains("processExpiredBrokerHeartbeat");
            return lateHeartbeat || (internal && !event.getLevel().isGreaterOrEqual(Level.ERROR))
                    ? FilterReply.DENY
                    : FilterReply.NEUTRAL;
        }
    }

    /**
     * A write may overtake the end of the transaction before it. Kafka refuses it and those behind it, and the producer
     * sends them again, in order. Unless debugging, that gets no line; a write that fails for good still does.
     */
    public static final class QuietRetries extends Filter<ILoggingEvent> {
        private static final Pattern RETRY =
                Pattern.compile("retrying \\(.*Error: (CONCURRENT_TRANSACTIONS|OUT_OF_ORDER_SEQUENCE_NUMBER)");

        @Override
        public FilterReply decide(ILoggingEvent event) {
            String logger = event.getLoggerName();
            IThrowableProxy cause = event.getThrowableProxy();
            boolean refusal = logger.equals("kafka.server.ReplicaManager")
                    && cause != null
                    && cause.getClassName().endsWith(".OutOfOrderSequenceException");
            boolean retry = logger.endsWith(".producer.internals.Sender")
                    && RETRY.matcher(event.getFormattedMessage()).find();
            return (refusal || retry) && !LoggerFactory.getLogger(Logging.class).isDebugEnabled()
                    ? FilterReply.DENY
                    : FilterReply.NEUTRAL;
        }
    }

    /** The message on one line, without secrets. */
    public static final class SafeMessage extends ClassicConverter {
        @Override
        public String convert(ILoggingEvent event) {
            return Text.oneLine(Secrets.mask(String.valueOf(event.getFormattedMessage())), MAX_LINE_CHARS);
        }
    }

    /** The stack trace, indented so that no text in it can pass for an entry of the log. */
    public static final class SafeTrace extends ThrowableProxyConverter {
        @Override
        public String convert(ILoggingEvent event) {
            return Secrets.mask(super.convert(event))
                    .lines()
                    .map(line -> "  " + Text.oneLine(line.replace("\t", "  "), MAX_LINE_CHARS) + System.lineSeparator())
                    .collect(Collectors.joining());
        }
    }
}
