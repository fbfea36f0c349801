package org.d3sync.internal.cli;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import org.d3sync.internal.cli.bench.BenchCommand;
import org.d3sync.internal.cli.client.FateCommand;
import org.d3sync.internal.cli.client.PingCommand;
import org.d3sync.internal.cli.client.RecvCommand;
import org.d3sync.internal.cli.client.SendCommand;
import org.d3sync.internal.cli.client.StatusCommand;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.PipeSource;
import org.d3sync.internal.cli.console.Pipes;
import org.d3sync.internal.cli.console.WatchedOutput;
import org.d3sync.internal.cli.dashboard.DashboardCommand;
import org.d3sync.internal.cli.dashboard.DemoCommand;
import org.d3sync.internal.cli.dashboard.RunsCommand;
import org.d3sync.internal.cli.init.InitCommand;
import org.d3sync.internal.cli.init.InviteCommand;
import org.d3sync.internal.cli.network.NetworkCommand;
import org.d3sync.internal.cli.node.ReplayCommand;
import org.d3sync.internal.cli.node.RunCommand;
import org.d3sync.internal.cli.paper.PaperCommand;
import org.d3sync.internal.cli.plan.PlanCommand;
import org.d3sync.internal.cli.scenario.ExperimentCommand;
import org.d3sync.internal.cli.scenario.TestCommand;
import org.d3sync.internal.cli.setup.BoardsCommand;
import org.d3sync.internal.cli.setup.CheckCommand;
import org.d3sync.internal.cli.setup.DoctorCommand;
import org.d3sync.internal.cli.setup.IpSetupCommand;
import org.d3sync.internal.cli.setup.KeygenCommand;
import org.d3sync.internal.cli.sim.AirCommand;
import org.d3sync.internal.cli.sim.SimCommand;
import org.d3sync.internal.cli.sim.StormCommand;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Version;
import org.d3sync.internal.hal.HardwareException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Parses the command line and turns failures into messages and exit codes. */
@Command(
    subcommands = {
      DemoCommand.class,
      RunCommand.class,
      DashboardCommand.class,
      RunsCommand.class,
      SimCommand.class,
      TestCommand.class,
      ExperimentCommand.class,
      StormCommand.class,
      BenchCommand.class,
      AirCommand.class,
      ReplayCommand.class,
      PlanCommand.class,
      InitCommand.class,
      InviteCommand.class,
      NetworkCommand.class,
      CheckCommand.class,
      DoctorCommand.class,
      BoardsCommand.class,
      StatusCommand.class,
      SendCommand.class,
      FateCommand.class,
      RecvCommand.class,
      PingCommand.class,
      KeygenCommand.class,
      IpSetupCommand.class,
      PaperCommand.class,
      CommandLine.HelpCommand.class,
    })
public final class Main extends RootCommand implements PipeSource {
  private final Pipes pipes;

  /** The package's build makes the bash completion from this. */
  @SuppressWarnings("UnusedMethod")
  private Main() {
    this(Pipes.standard());
  }

  private Main(Pipes pipes) {
    this.pipes = pipes;
  }

  @Override
  public Pipes pipes() {
    return pipes;
  }

  public static void main(String[] args) {
    WatchedOutput out = new WatchedOutput(new FileOutputStream(FileDescriptor.out));
    PrintWriter err = new PrintWriter(System.err, true, StandardCharsets.UTF_8);
    int code = execute(new PrintWriter(out, true, StandardCharsets.UTF_8), err, args);
    Optional<IOException> loss = out.loss();
    loss.ifPresent(cause -> err.println("d3sync: " + Pipes.cannotWrite(cause)));
    System.exit(code == ExitCode.GOOD && loss.isPresent() ? ExitCode.FAILED : code);
  }

  /** Runs one command, with results going to {@code out} and all else to {@code err}. */
  public static int execute(PrintWriter out, PrintWriter err, String... args) {
    return execute(Pipes.standard(), out, err, args);
  }

  public static int execute(Pipes pipes, PrintWriter out, PrintWriter err, String... args) {
    boolean isNode = args.length > 0 && args[0].equals("run");
    int code =
        new CommandLine(isNode ? new NodeOnly() : new Main(pipes))
            .setOut(out)
            .setErr(err)
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setParameterExceptionHandler((e, given) -> refuseUsage(e))
            .setExecutionExceptionHandler((e, command, parsed) -> report(e, command))
            .execute(args);
    out.flush();
    err.flush();
    return code;
  }

  private static int refuseUsage(ParameterException e) {
    CommandLine command = e.getCommandLine();
    PrintWriter err = command.getErr();
    if (command.getParent() == null && command.getParseResult().originalArgs().isEmpty()) {
      command.usage(err);
      return ExitCode.BAD_INPUT;
    }
    err.println("d3sync: " + e.getMessage());
    UnmatchedArgumentException.printSuggestions(e, err);
    if (e instanceof UnmatchedArgumentException stray) {
      adviceOn(stray.getUnmatched(), command.getCommandSpec()).ifPresent(err::println);
    }
    err.println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
    return ExitCode.BAD_INPUT;
  }

  private static Optional<String> adviceOn(List<String> stray, CommandSpec command) {
    String first = stray.isEmpty() ? "-" : stray.get(0);
    if (command.name().equals("check") && first.startsWith("--config")) {
      return Optional.of("Give the node file alone: d3sync check FILE");
    }
    if (first.endsWith(".toml") && command.findOption("--config") != null) {
      return Optional.of("Give the node file with --config.");
    }
    if (command.name().equals("send") && !first.startsWith("-")) {
      return Optional.of("Put a text of several words in quotes.");
    }
    return Optional.empty();
  }

  private static int report(Exception e, CommandLine command) throws Exception {
    if (e instanceof InputException || e instanceof HardwareException) {
      command.getErr().println("d3sync: " + e.getMessage());
      return e instanceof InputException ? ExitCode.BAD_INPUT : ExitCode.FAILED;
    }
    throw e;
  }

  /**
   * Picocli loads every subcommand and the types that it names. A node has no use for the lab's.
   */
  @Command(subcommands = RunCommand.class)
  private static final class NodeOnly extends RootCommand {}

  static final class VersionProvider implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"d3sync " + Version.current()};
    }
  }
}
