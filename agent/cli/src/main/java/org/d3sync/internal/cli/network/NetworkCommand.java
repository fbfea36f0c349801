package org.d3sync.internal.cli.network;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonFlag;
import org.d3sync.internal.cli.console.JsonOutput;
import org.d3sync.internal.lab.change.Goal;
import org.d3sync.internal.lab.change.Outcome;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code d3sync network}. */
@Command(
    name = "network",
    header = "Show or change all nodes of a network, on the LAN or behind a gateway.",
    description =
        "A change reaches every node or none, undoes itself if a node is not heard on the new settings, and outlasts restarts. Each node must have control = true under [mqtt].",
    footer = {
      "%nExample:",
      "  d3sync network set spreading_factor=8 slots=40 --broker tcp://127.0.0.1:1883"
    })
public final class NetworkCommand {
  @Spec private CommandSpec spec;

  /** The nodes that a change does without. */
  static final class Without {
    @Option(
        names = "--without",
        paramLabel = "NODE",
        description =
            "Leave out a dead node, by name or ID. It keeps its old settings. May be repeated.")
    private List<String> nodes = new ArrayList<>();
  }

  @Command(
      name = "status",
      description = "List each node with its version, its keys and what overrides its node file.")
  int status(@Mixin Desk desk, @Mixin JsonFlag json) {
    return desk.open(
        (controller, network) -> {
          NodeList list = new NodeList(network, controller.nodes(network));
          if (json.isGiven()) {
            JsonOutput.print(out(), list.json());
          } else {
            list.print(out());
          }
          return ExitCode.GOOD;
        });
  }

  @Command(
      name = "set",
      description =
          "Change keys of [network], or the radio's channel, hop list, modulation or power.")
  int set(
      @Parameters(
              paramLabel = "KEY=VALUE",
              arity = "1..*",
              description = "As in a node file, such as slots=90.")
          List<String> assignments,
      @Mixin Without without,
      @Mixin Desk desk) {
    Goal goal = new Goal.Settings(Goal.parse(assignments));
    return desk.open(
        (controller, network) ->
            report(controller.change(network, goal, without.nodes, this::tell)));
  }

  @Command(
      name = "restore",
      description = "Return all nodes to the settings of their node files. A changed key stays.")
  int restore(@Mixin Without without, @Mixin Desk desk) {
    return desk.open(
        (controller, network) -> report(controller.restore(network, without.nodes, this::tell)));
  }

  @Command(
      name = "change-key",
      description =
          "Replace the network's key. Whoever has the old one and listens meanwhile can work out the new one.")
  int changeKey(
      @Option(
              names = "--key-file",
              paramLabel = "FILE",
              required = true,
              description =
                  "Your copy of the network's key. It gets the new one, which later nodes will need.")
          Path keyFile,
      @Mixin Without without,
      @Mixin Desk desk) {
    KeyCopy copy = new KeyCopy(keyFile);
    Goal.NextKey goal = Goal.NextKey.draw(new SecureRandom());
    return desk.open(
        (controller, network) -> {
          copy.prepare(controller.nodes(network), goal);
          Outcome outcome = controller.change(network, goal, without.nodes, this::tell);
          int code = report(outcome);
          tell(copy.finish(outcome));
          return code;
        });
  }

  private int report(Outcome outcome) {
    (outcome.ok() ? out() : spec.commandLine().getErr()).println(outcome.message());
    return outcome.ok() ? ExitCode.GOOD : ExitCode.FAILED;
  }

  private void tell(String sentence) {
    spec.commandLine().getErr().println(sentence);
    spec.commandLine().getErr().flush();
  }

  private PrintWriter out() {
    return spec.commandLine().getOut();
  }
}
