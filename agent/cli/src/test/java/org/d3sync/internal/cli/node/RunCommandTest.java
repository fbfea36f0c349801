package org.d3sync.internal.cli.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.d3sync.internal.cli.Child;
import org.d3sync.internal.cli.Cli;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunCommandTest {
  @TempDir Path folder;

  @Test
  void aNodeLoadsNothingOfTheDashboard() throws Exception {
    Path file =
        Files.writeString(
            folder.resolve("node.toml"), "[radio]\nboard = \"nrf24\"\nspi_bus = 6\nspi_cs = 2\n");
    List<String> command = Child.d3syncCommand("run", "--config", file.toString());
    command.add(1, "-verbose:class");
    try (Child run = new Child(folder, command)) {
      assertThat(run.exitCode()).isEqualTo(1);
      assertThat(run.output().lines())
          .anyMatch(line -> line.contains("runtime.NodeRuntime "))
          .noneMatch(
              line ->
                  line.matches(
                      ".* (io.javalin|org.eclipse.jetty|org.apache.activemq|\\S+lab.dashboard).*"));
    }
  }

  @Test
  void aMissingSpiDeviceIsNamedWithTheCure() throws IOException {
    // A port that no Pi has by default, so that the test never meets a real chip.
    Path file =
        Files.writeString(
            folder.resolve("node.toml"), "[radio]\nboard = \"nrf24\"\nspi_bus = 6\nspi_cs = 2\n");
    Cli run = Cli.run("run", "--config", file.toString());
    assertThat(run.code()).isEqualTo(1);
    assertThat(run.err())
        .contains("Linux".equals(System.getProperty("os.name")) ? "/dev/spidev6.2" : "Linux")
        .hasLineCount(1);
  }
}
