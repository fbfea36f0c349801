package org.d3sync.internal.cli.setup;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonFlag;
import org.d3sync.internal.cli.console.JsonOutput;
import org.d3sync.internal.config.NodeFile;
import org.d3sync.internal.config.host.HostFacts;
import org.d3sync.internal.runtime.StoredChanges;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Validates a node file without touching the radio or the broker. */
@Command(
    name = "check",
    description = "Validate a node file; show its settings and its timing and airtime budget.",
    footer = {
      "%nNeeds no radio and no broker. A small node file:",
      "  [network]",
      "  key_file = \"network.key\"",
      "  [radio]",
      "  board = \"nrf24\""
    })
public final class CheckCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "FILE", description = "The node file (TOML).")
  private Path file;

  @Mixin private JsonFlag json;

  @Override
  public Integer call() {
    CheckReport report =
        new CheckReport(StoredChanges.addTo(NodeFile.check(file, HostFacts.ofThisMachine()), file));
    PrintWriter out = spec.commandLine().getOut();
    if (json.isGiven()) {
      JsonOutput.print(out, report.json());
    } else {
      report.text().lines().forEach(out::println);
    }
    return ExitCode.GOOD;
  }
}
