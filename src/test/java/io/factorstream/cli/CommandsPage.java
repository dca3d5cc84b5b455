package io.factorstream.cli;

import io.factorstream.manual.Page;
import java.lang.reflect.Member;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The page of commands and options, from what --help shows. Options that commands share are listed once. */
public final class CommandsPage {
    private static final List<Group> SHARED = List.of(
            new Group("Kafka options", "KafkaOptions"),
            new Group("Service options", "ServiceOptions"),
            new Group("HTTP options", "HttpOptions"),
            new Group("Existing-topic options", "InputOptions"),
            new Group("Model options", "ModelOptions"),
            new Group("File options", "FileOptions"));

    private record Group(String title, String declaredIn) {
        boolean has(ArgSpec arg) {
            return arg.userObject() instanceof Member member
                    && member.getDeclaringClass().getSimpleName().equals(declaredIn);
        }

        String link() {
            return "[" + title.replace(" options", "") + "](#"
                    + title.toLowerCase(Locale.ROOT).replace(' ', '-') + ")";
        }
    }

    private CommandsPage() {}

    public static Page generate() {
        CommandLine main = Main.commandLine(Main.SUBCOMMANDS);
        Page page = new Page("Commands and options").markdown("""
                This is what `bin/factorstream COMMAND --help` prints. Defaults are in brackets. Times are written `50ms`, `15s`,
                `5m` or `1h`. Options can also come from [variables or a file](configuration.md).

                The [glossary](../glossary.md) explains our words. Every command takes these:
                """);
        addTable(page, main.getCommandSpec().args().stream());
        Map<String, CommandLine> commands = main.getSubcommands();
        commands.forEach((name, command) -> addCommand(page, name, command.getCommandSpec()));
        for (Group group : SHARED) {
            page.section(group.title());
            addTable(page, argsOf(commands.values()).filter(group::has));
        }
        return page;
    }

    private static Stream<ArgSpec> argsOf(Collection<CommandLine> commands) {
        return commands.stream().flatMap(command -> command.getCommandSpec().args().stream());
    }

    private static void addCommand(Page page, String name, CommandSpec command) {
        page.section("`" + name + "`")
                .markdown(Page.plain(String.join(" ", command.usageMessage().description())));
        addTable(
                page,
                command.args().stream()
                        .filter(arg -> !arg.inherited() && !isHelp(arg))
                        .filter(arg -> SHARED.stream().noneMatch(group -> group.has(arg))));
        String shared = SHARED.stream()
                .filter(group -> command.args().stream().anyMatch(group::has))
                .map(Group::link)
                .collect(Collectors.joining(", "));
        if (!shared.isEmpty()) {
            page.markdown("Shared options: " + shared + ".");
        }
    }

    private static boolean isHelp(ArgSpec arg) {
        return arg instanceof OptionSpec option && (option.usageHelp() || option.versionHelp());
    }

    private static void addTable(Page page, Stream<ArgSpec> args) {
        List<List<String>> rows = args.filter(arg -> !arg.hidden())
                .map(arg -> List.of("`" + usage(arg) + "`", Page.plain(String.join(" ", arg.description()))))
                .distinct()
                .toList();
        if (!rows.isEmpty()) {
            page.table(List.of("Option", "Meaning"), rows);
        }
    }

    private static String usage(ArgSpec arg) {
        if (!(arg instanceof OptionSpec option)) {
            return arg.paramLabel();
        }
        if (option.arity().max() == 0) {
            return option.longestName();
        }
        return (option.arity().min() == 0 ? "%s[=%s]" : "%s=%s").formatted(option.longestName(), option.paramLabel());
    }
}
