package io.factorstream.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleConsumer;

/** A closed loop of GET requests over keep-alive connections, on one thread, that allocates next to nothing. */
final class HttpLoad {
    private static final byte[] OK = "HTTP/1.1 200".getBytes(US_ASCII);
    private static final byte[] LENGTH = "\ncontent-length: ".getBytes(US_ASCII);
    private static final byte[] END_OF_HEAD = "\r\n\r\n".getBytes(US_ASCII);

    private final InetSocketAddress server;
    private final byte[][] requests;
    private final ByteBuffer outgoing = ByteBuffer.allocateDirect(4096);
    private int next;

    private static final class Exchange {
        final ByteBuffer incoming = ByteBuffer.allocate(1 << 16);
        long sentAt = Long.MIN_VALUE;
    }

    HttpLoad(int port, List<String> paths) {
        server = new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
        requests = paths.stream()
                .map(path -> ("GET " + path + " HTTP/1.1\r\nHost: 127.0.0.1:" + port + "\r\n\r\n").getBytes(US_ASCII))
                .toArray(byte[][]::new);
    }

    /** Returns the answers per second. Any answer but a 200 fails the run. */
    double run(int connections, double seconds) throws IOException {
        return run(connections, seconds, millis -> {});
    }

    /** {@code latencies} hears of each answer's, in milliseconds. */
    double run(int connections, double seconds, DoubleConsumer latencies) throws IOException {
        List<SocketChannel> channels = new ArrayList<>();
        try (Selector selector = Selector.open()) {
            for (int n = 0; n < connections; n++) {
                SocketChannel channel = SocketChannel.open(server);
                channels.add(channel);
                channel.setOption(StandardSocketOptions.TCP_NODELAY, true).configureBlocking(false);
                channel.register(selector, SelectionKey.OP_READ, new Exchange());
            }
            long start = System.nanoTime();
            for (SocketChannel channel : channels) {
                send(channel);
            }
            long answers = 0;
            while (Report.secondsSince(start) < seconds) {
                selector.select(100);
                for (SelectionKey key : selector.selectedKeys()) {
                    Exchange exchange = (Exchange) key.attachment();
                    if (receive((SocketChannel) key.channel(), exchange.incoming)) {
                        answers++;
                        long now = System.nanoTime();
                        latencies.accept((now - Math.max(start, exchange.sentAt)) / 1e6);
                        exchange.sentAt = now;
                        send((SocketChannel) key.channel());
                    }
                }
                selector.selectedKeys().clear();
            }
            return answers / Report.secondsSince(start);
        } finally {
            for (SocketChannel channel : channels) {
                channel.close();
            }
        }
    }

    private void send(SocketChannel channel) throws IOException {
        outgoing.clear().put(requests[next]).flip();
        next = (next + 1) % requests.length;
        while (outgoing.hasRemaining()) {
            channel.write(outgoing);
        }
    }

    /** Says whether an answer is complete. */
    private boolean receive(SocketChannel channel, ByteBuffer incoming) throws IOException {
        if (channel.read(incoming) < 0) {
            throw new IOException("the server closed a connection");
        }
        byte[] bytes = incoming.array();
        int body = after(END_OF_HEAD, bytes, incoming.position());
        if (body < 0) {
            return false;
        }
        int digit = after(LENGTH, bytes, body);
        if (digit < 0 || !Arrays.equals(bytes, 0, OK.length, OK, 0, OK.length)) {
            throw new IOException("an unexpected answer: " + new String(bytes, 0, incoming.position(), US_ASCII));
        }
        int length = 0;
        for (; bytes[digit] != '\r'; digit++) {
            length = 10 * length + bytes[digit] - '0';
        }
        if (incoming.position() < body + length) {
            return false;
        }
        incoming.clear();
        return true;
    }

    /** The position after the first match, whatever its case; or -1. */
    private static int after(byte[] lowerCase, byte[] bytes, int end) {
        for (int from = 0; from + lowerCase.length <= end; from++) {
            int matched = 0;
            while (matched < lowerCase.length && Character.toLowerCase(bytes[from + matched]) == lowerCase[matched]) {
                matched++;
            }
            if (matched == lowerCase.length) {
                return from + matched;
            }
        }
        return -1;
    }
}
