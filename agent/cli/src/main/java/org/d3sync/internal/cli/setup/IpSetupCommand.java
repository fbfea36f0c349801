package org.d3sync.internal.cli.setup;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.config.NodeFile;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.runtime.IpInterface;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code d3sync ip-setup}. */
@Command(
    name = "ip-setup",
    header = "Make the [ip] interface for an agent that runs without root.",
    description =
        "Needs root. The service does this by itself. Without an [ip] table it does nothing.",
    footer = "%nExample: sudo d3sync ip-setup --config node.toml --user pi")
public final class IpSetupCommand implements Callable<Integer> {
  @Option(names = "--config", paramLabel = "FILE", required = true, description = "The node file.")
  private Path file = Path.of("");

  @Option(
      names = "--user",
      paramLabel = "NAME",
      required = true,
      description = "Who runs the agent: a name of /etc/passwd, or a number.")
  private String user = "";

  @Override
  public Integer call() {
    NodeFile.ip(file).ifPresent(settings -> IpInterface.setUp(settings, uid()));
    return ExitCode.GOOD;
  }

  private int uid() {
    if (user.matches("[0-9]{1,9}")) {
      return Integer.parseInt(user);
    }
    try (Stream<String> lines = Files.lines(Path.of("/etc/passwd"), StandardCharsets.ISO_8859_1)) {
      return lines
          .map(line -> line.split(":", -1))
          .filter(fields -> fields.length > 2 && fields[0].equals(user))
          .mapToInt(fields -> Integer.parseInt(fields[2]))
          .findFirst()
          .orElseThrow(
              () ->
                  new InputException(
                      "--user names nobody in /etc/passwd. Give the number that `id -u` prints"));
    } catch (IOException e) {
      throw new InputException(
          "cannot read /etc/passwd. Give --user as the number that `id -u` prints", e);
    }
  }
}
