package io.factorstream.manual;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every reference to a page of the manual, or from one, leads to a file and a heading that exist. */
class LinksTest {
    private static final Path INDEX = Path.of("docs/README.md");
    private static final Pattern CODE_BLOCK = Pattern.compile("(?s)```.*?```");
    private static final Pattern RELATIVE_LINK = Pattern.compile("]\\((?!\\w+:)([^)]+)\\)");
    private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.*)");
    private static final Pattern MENTION = Pattern.compile("docs/[\\w/-]+\\.md(?:#[\\w-]+)?");

    @Test
    void everyLinkInThePagesResolves() throws IOException {
        List<String> broken = new ArrayList<>();
        for (Path page : files(".md", "README.md", "CONTRIBUTING.md", "docs")) {
            brokenLinks(page).forEach(link -> broken.add(page + ": " + link));
        }
        assertThat(broken).isEmpty();
    }

    @Test
    void everyPageThatTheCodeOrTheChartNamesExists() throws IOException {
        List<Path> sources = new ArrayList<>(files(".java", "src"));
        sources.addAll(files("", "bin", "helm", "schemas", "Dockerfile", "docker-compose.yml"));
        List<String> broken = new ArrayList<>();
        for (Path source : sources) {
            for (String mention : found(MENTION, 0, Files.readString(source))) {
                if (!resolves(Path.of("README.md"), mention)) {
                    broken.add(source + ": " + mention);
                }
            }
        }
        assertThat(broken).isEmpty();
    }

    @Test
    void theIndexListsEveryPage() throws IOException {
        List<Path> listed = found(RELATIVE_LINK, 1, prose(INDEX)).stream()
                .map(link -> fileOf(INDEX, link))
                .toList();
        assertThat(files(".md", "docs")).filteredOn(page -> !page.equals(INDEX)).isSubsetOf(listed);
    }

    @Test
    void aMissingFileOrHeadingIsFound(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("other.md"), "## `--dry-run`, in 0.1\n```sh\n# comment\n```\n");
        Path page = Files.writeString(folder.resolve("page.md"), """
                # Top
                [a](#top) [b](other.md#--dry-run-in-01) [c](https://example.com/gone)
                [d](#bottom) [e](gone.md) [f](other.md#comment)
                """);
        assertThat(brokenLinks(page)).containsExactly("#bottom", "gone.md", "other.md#comment");
    }

    private static List<String> brokenLinks(Path page) throws IOException {
        List<String> broken = new ArrayList<>();
        for (String link : found(RELATIVE_LINK, 1, prose(page))) {
            if (!resolves(page, link)) {
                broken.add(link);
            }
        }
        return broken;
    }

    private static boolean resolves(Path page, String link) throws IOException {
        Path file = fileOf(page, link);
        if (!Files.exists(file) || !link.contains("#")) {
            return Files.exists(file);
        }
        return found(HEADING, 1, prose(file)).stream().anyMatch(heading -> link.endsWith("#" + anchorOf(heading)));
    }

    private static Path fileOf(Path page, String link) {
        return link.startsWith("#")
                ? page
                : page.resolveSibling(link.replaceFirst("#.*", "")).normalize();
    }

    /** As GitHub makes it. */
    private static String anchorOf(String heading) {
        return heading.toLowerCase(Locale.ROOT)
                .replaceAll("[^\\p{L}\\p{N}_ -]", "")
                .replace(' ', '-');
    }

    private static String prose(Path page) throws IOException {
        return CODE_BLOCK.matcher(Files.readString(page)).replaceAll("");
    }

    private static List<String> found(Pattern pattern, int group, String text) {
        return pattern.matcher(text).results().map(match -> match.group(group)).toList();
    }

    private static List<Path> files(String suffix, String... roots) throws IOException {
        List<Path> all = new ArrayList<>();
        for (String root : roots) {
            try (Stream<Path> under = Files.walk(Path.of(root))) {
                under.filter(file ->
                                Files.isRegularFile(file) && file.toString().endsWith(suffix))
                        .forEach(all::add);
            }
        }
        return all;
    }
}
