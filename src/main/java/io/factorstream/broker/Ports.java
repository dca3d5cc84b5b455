package io.factorstream.broker;

import io.factorstream.wire.StartupException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;

/** Finds and checks the broker's port and the next one, which is its controller's. */
final class Ports {
    static final String HOST = "127.0.0.1";

    private static final int HIGHEST = 65_534;
    private static final int ATTEMPTS = 100;

    private Ports() {}

    static int freePair() throws IOException {
        IOException last = new IOException("no two neighbouring ports are free");
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            try {
                int port = probe(0);
                if (port <= HIGHEST) {
                    probe(port + 1);
                    return port;
                }
            } catch (IOException e) {
                last = e;
            }
        }
        throw last;
    }

    static int requireFreePair(int port) {
        if (port < 1 || port > HIGHEST) {
            throw new StartupException("--kafka-port must be from 0 to " + HIGHEST + ", not " + port);
        }
        requireFree(port, "the embedded broker");
        requireFree(port + 1, "the embedded broker's controller");
        return port;
    }

    private static void requireFree(int port, String user) {
        try {
            probe(port);
        } catch (IOException e) {
            throw new StartupException(
                    user + " cannot listen on port " + port + " (" + e.getMessage()
                            + "): choose another --kafka-port, or name a running broker with --bootstrap-servers",
                    e);
        }
    }

    @SuppressWarnings("AddressSelection") // The host is a literal address.
    private static int probe(int port) throws IOException {
        try (ServerSocket socket = new ServerSocket()) {
            socket.bind(new InetSocketAddress(HOST, port));
            return socket.getLocalPort();
        }
    }
}
