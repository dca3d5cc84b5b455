package io.factorstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.factorstream.cli.options.Settings;
import io.factorstream.cli.output.Logging;
import io.factorstream.cli.output.ProductVersion;
import io.factorstream.cli.output.Secrets;
import io.factorstream.cli.output.StandardOutput;
import io.factorstream.wire.RegistryUnavailableException;
import io.factorstream.wire.StartupException;
import io.factorstream.wire.Text;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code factorstream} command. Every subcommand inherits --help, --version and --log-level. */
@Command(
        name = "factorstream",
        description = "A recommender that stays live on Kafka.",
        synopsisSubcommandLabel = "COMMAND",
        mixinStandardHelpOptions = true,
        versionProvider = ProductVersion.class,
        sortOptions = false,
        abbreviateSynopsis = true,
        usageHelpWidth = 100,
        scope = ScopeType.INHERIT)
public final class Main {
    /** In the order of the help page. */
    static final List<Class<?>> SUBCOMMANDS = List.of(
            DemoCommand.class,
            StartCommand.class,
            ServeCommand.class,
            LoadCommand.class,
            ExportCommand.class,
            TailCommand.class,
            SimulateCommand.class,
            FitCommand.class,
            EvaluateCommand.class,
            PaperTableCommand.class);

    private static final int MAX_MESSAGE_CHARS = 2000;

    private Main() {}

    @Option(
            names = "--log-level",
            paramLabel = "LEVEL",
            scope = ScopeType.INHERIT,
            description = "off, error, warn, info (default), debug or trace.")
    void logLevel(Logging.Verbosity verbosity) {
        if (verbosity != null) {
            Logging.set(verbosity);
        }
    }

    public static void main(String[] args) {
        VectorModule.load();
        PrintWriter out = new PrintWriter(new StandardOutput(), true, UTF_8);
        PrintWriter err = new PrintWriter(new FileOutputStream(FileDescriptor.err), true, UTF_8);
        System.exit(run(args, out, err));
    }

    /** Runs a command and returns its exit code: 0, 2 for bad usage or input, or 1 for any other failure. */
    public static int run(String[] args, PrintWriter out, PrintWriter err) {
        return run(SUBCOMMANDS, System.getenv(), args, out, err);
    }

    static int run(
            List<Class<?>> commands, Map<String, String> environment, String[] args, PrintWriter out, PrintWriter err) {
        Logging.select();
        Settings settings = new Settings(environment, () -> commandLine(commands));
        try {
            CommandLine line = commandLine(named(commands, args)).setOut(out).setErr(err);
            CommandLine.ParseResult parsed = settings.parse(line, args);
            if (!parsed.hasSubcommand() && !parsed.isUsageHelpRequested() && !parsed.isVersionHelpRequested()) {
                line.usage(err);
                return ExitCode.USAGE;
            }
            int code = line.getExecutionStrategy().execute(parsed);
            out.flush();
            return code;
        } catch (ParameterException e) {
            report(err, settings.originOf(e) + e.getMessage());
            UnmatchedArgumentException.printSuggestions(e, err);
            err.println("See '" + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
            return ExitCode.USAGE;
        } catch (CommandLine.ExecutionException e) {
            return fail(Objects.requireNonNullElse(e.getCause(), e), err);
        } catch (RuntimeException | OutOfMemoryError e) {
            return fail(e, err);
        } finally {
            err.flush();
        }
    }

    /** Picocli reflects on every command that it is given, which would load the server's classes for an offline one. */
    private static List<Class<?>> named(List<Class<?>> commands, String[] args) {
        for (String arg : args) {
            for (Class<?> command : commands) {
                if (command.getAnnotation(Command.class).name().equals(arg)) {
                    return List.of(command);
                }
            }
        }
        return commands;
    }

    static CommandLine commandLine(List<Class<?>> commands) {
        CommandLine line = new CommandLine(new Main());
        commands.forEach(line::addSubcommand);
        return line.setCaseInsensitiveEnumValuesAllowed(true).setExpandAtFiles(false);
    }

    private static int fail(Throwable failure, PrintWriter err) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof StandardOutput.ClosedException) {
                return ExitCode.OK;
            }
        }
        if (failure instanceof IllegalArgumentException
                || failure instanceof StartupException
                || failure instanceof RegistryUnavailableException) {
            report(err, Objects.requireNonNullElse(failure.getMessage(), failure.toString()));
            return ExitCode.USAGE;
        }
        Throwable cause = failure instanceof UncheckedIOException io ? io.getCause() : failure;
        if (cause instanceof NoSuchFileException || cause instanceof AccessDeniedException) {
            String problem = cause instanceof NoSuchFileException ? "no such file or folder" : "permission denied";
            report(err, cause.getMessage() + ": " + problem);
            return ExitCode.USAGE;
        }
        if (cause instanceof IOException) {
            report(err, Objects.requireNonNullElse(cause.getMessage(), cause.toString()));
        } else if (cause instanceof OutOfMemoryError) {
            report(err, "out of memory: give Java a larger heap, as in JAVA_OPTS=-Xmx8g");
        } else {
            report(err, "unexpected failure: " + failure);
            LoggerFactory.getLogger(Main.class).error("The command failed", failure);
        }
        return ExitCode.SOFTWARE;
    }

    private static void report(PrintWriter err, String message) {
        err.println("factorstream: " + Text.oneLine(Secrets.mask(message), MAX_MESSAGE_CHARS));
    }
}
