package io.factorstream.dataset.file;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds a file's encoding, and proves that all of it is text in that encoding with lines of bounded length. */
public final class Encodings {
    public static final int LONGEST_LINE = 1_000_000;

    private static final int BUFFER = 1 << 16;
    private static final Charset WESTERN = Charset.forName("windows-1252");
    private static final String NAME_IT = "save it as UTF-8, or name its encoding, as in --encoding windows-1251";

    /** UTF-32 comes first because its little-endian mark begins with that of UTF-16. */
    private static final List<Map.Entry<String, String>> MARKS = List.of(
            Map.entry("\377\376\0\0", "UTF-32LE"),
            Map.entry("\0\0\376\377", "UTF-32BE"),
            Map.entry("\377\376", "UTF-16LE"),
            Map.entry("\376\377", "UTF-16BE"),
            Map.entry("\357\273\277", "UTF-8"));

    private static final Map<String, String> NOT_TEXT = Map.of(
            "\320\317\21\340", "an Excel workbook in the old format, or one with a password; save it as .xlsx or CSV",
            "Obj\1", "an Avro container; export it as CSV or JSON Lines",
            "\3757zXZ", "packed with xz; unpack it, or pack it with gzip");

    private final InputFile file;
    private long line = 1;
    private int lineLength;
    private char previous;
    private long beyondAscii;
    private long pairedBeyondAscii;

    private Encodings(InputFile file) {
        this.file = file;
    }

    static Charset detect(InputFile file, @Nullable Charset named) throws IOException {
        Charset marked = marked(file);
        Charset stated = marked != null ? marked : named;
        Charset charset = stated != null ? stated : StandardCharsets.UTF_8;
        Encodings scan = new Encodings(file);
        if (scan.decodes(charset)) {
            return charset;
        }
        if (stated != null) {
            throw file.refuse(scan.line, "holds bytes that are not " + stated + "; " + NAME_IT);
        }
        if (holdsUtf8(file)) {
            throw file.refuse(scan.line, "holds bytes that are not UTF-8, though other text in it is; " + NAME_IT);
        }
        // Western accents mostly stand alone among ASCII letters. Other scripts come in runs of high bytes.
        Encodings western = new Encodings(file);
        if (!western.decodes(WESTERN) || western.pairedBeyondAscii * 2 > western.beyondAscii) {
            throw file.refuse(scan.line, "is neither UTF-8 nor, by its look, Latin-1; " + NAME_IT);
        }
        file.noticeOnce(scan.line, "is not UTF-8, so it was read as Latin-1 (windows-1252); --encoding names another");
        return WESTERN;
    }

    private static @Nullable Charset marked(InputFile file) throws IOException {
        String head;
        try (InputStream in = file.bytes()) {
            head = new String(in.readNBytes(8), StandardCharsets.ISO_8859_1);
        }
        NOT_TEXT.forEach((magic, kind) -> {
            if (head.startsWith(magic)) {
                throw file.refuse("is " + kind);
            }
        });
        for (Map.Entry<String, String> mark : MARKS) {
            if (head.startsWith(mark.getKey())) {
                return Charset.forName(mark.getValue());
            }
        }
        if (head.matches("([^\0]\0){4}")) {
            return StandardCharsets.UTF_16LE;
        }
        return head.matches("(\0[^\0]){4}") ? StandardCharsets.UTF_16BE : null;
    }

    /** Whether a good share of the text beyond ASCII is valid UTF-8. A little can be so by chance. */
    private static boolean holdsUtf8(InputFile file) throws IOException {
        long valid = 0;
        long invalid = 0;
        try (var text = file.text()) {
            char[] chars = new char[BUFFER];
            for (int count = text.read(chars); count > 0; count = text.read(chars)) {
                for (int i = 0; i < count; i++) {
                    if (chars[i] == '\uFFFD') {
                        invalid++;
                    } else if (chars[i] > 127) {
                        valid++;
                    }
                }
            }
        }
        return valid * 100 >= invalid;
    }

    /** Reads to the end, or to the first bytes that the charset does not have, and leaves {@link #line} there. */
    private boolean decodes(Charset charset) throws IOException {
        CharsetDecoder decoder = charset.newDecoder();
        byte[] bytes = new byte[BUFFER];
        char[] chars = new char[2 * BUFFER];
        ByteBuffer input = ByteBuffer.wrap(bytes);
        try (InputStream in = file.bytes()) {
            for (boolean ended = false; !ended; input.compact()) {
                int count = in.read(bytes, input.position(), input.remaining());
                ended = count < 0;
                input.position(input.position() + Math.max(count, 0)).flip();
                CharBuffer output = CharBuffer.wrap(chars);
                CoderResult result = decoder.decode(input, output, ended);
                for (int i = 0; i < output.position(); ) {
                    see(chars[i]);
                    i = passOrdinary(chars, i + 1, output.position());
                }
                if (result.isError()) {
                    return false;
                }
            }
        }
        return true;
    }

    /** Counts the characters that only make a line longer, and returns where they stop. */
    private int passOrdinary(char[] chars, int from, int to) {
        int end = from;
        int limit = Math.min(to, from + LONGEST_LINE - lineLength);
        while (end < limit && chars[end] > '"' && chars[end] < 128) {
            end++;
        }
        lineLength += end - from;
        previous = chars[end - 1];
        return end;
    }

    private void see(char c) {
        if (c == '\n' || c == '\r') {
            line += c == '\n' && previous == '\r' ? 0 : 1;
            lineLength = 0;
        } else if (++lineLength > LONGEST_LINE) {
            throw file.refuse(line, "is longer than " + LONGEST_LINE + " characters; write one record on each line");
        } else if (c == 0) {
            throw file.refuse(line, "holds a NUL character, which text does not; export it again as CSV");
        } else if (c == '"' && previous == '\\') {
            file.sawBackslashedQuote();
        } else if (c > 127) {
            beyondAscii++;
            // Portuguese has pairs of letters, as in "ação", but a pair with a symbol is half of something else.
            if (previous > 127) {
                pairedBeyondAscii += Character.isLetter(c) && Character.isLetter(previous) ? 1 : 2;
            }
        }
        previous = c;
    }
}
