package org.d3sync.internal.cli.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.d3sync.internal.cli.Child;
import org.d3sync.internal.cli.Cli;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(600)
class ProcessScenarioTest {
  private static final String NETWORK = "[network]\nslots = 6\nslot = '25ms'\n";

  @TempDir Path folder;

  @Test
  @Tag("soak")
  void eventsReachRealProcessesAndAFalseExpectationFails() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("lives.toml"),
            NETWORK
                + """
        [sim]
        nodes = 3
        frames = 70
        drift_ppm = 50
        [[event]]
        frame = 10
        action = "kill"
        nodes = [0]
        [[event]]
        frame = 10
        action = "stop"
        nodes = [1]
        [[event]]
        frame = 10
        action = "stall"
        nodes = [2]
        duration = "2.5s"
        [[event]]
        frame = 27
        action = "start"
        nodes = [0]
        [[expect]]
        from = 18
        to = 24
        silent = true
        [[expect]]
        from = 27
        settled_within = 42
        nodes = [0, 2]
        phase = "joined"
        [[expect]]
        from = 27
        nodes = [1]
        silent = false
        """);
    List<ProcessHandle> childrenBefore = ProcessHandle.current().children().toList();

    Cli test = Cli.run("test", "--processes", file.toString());

    assertThat(test.code()).as(test.err()).isEqualTo(1);
    assertThat(test.out().lines().filter(line -> line.startsWith("  FAIL")))
        .as(test.out())
        .containsExactly("  FAIL  node 1 on the air in frames 27 to 69: it sent nothing");
    assertThat(test.out()).contains("ok    settled within", "--trials 1 --processes");
    assertThat(ProcessHandle.current().children()).isSubsetOf(childrenBefore);
  }

  /** The stretches end with the run, and only an arrival is asked of them, however late. */
  @Test
  @Tag("soak")
  void flowsGoThroughTheSocketsOfProcessesAndOutliveARestart() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("flows.toml"),
            """
            [network]
            slots = 6
            slot = "50ms"
            [sim]
            nodes = 2
            frames = 60
            [[traffic]]
            from = [0]
            to = 1
            every = "saturated"
            reliable = true
            [[traffic]]
            from = [1]
            every = "100ms"
            port = 7
            hops = 1
            expires = "400ms"
            [[event]]
            frame = 20
            action = "restart"
            nodes = [1]
            [[expect]]
            from = 20
            flows_within = 40
            max_wait = 40
            min_delivery = 0.01
            """);

    Cli test = Cli.run("test", "--processes", file.toString());

    assertThat(test.code()).as(test.out() + test.err()).isZero();
  }

  @Test
  void flowsThatNeedMoreConnectionsThanAnAgentServesAreRefused() throws IOException {
    StringBuilder text = new StringBuilder("[sim]\nnodes = 2\n[[expect]]\nflows_within = 9\n");
    for (int port = 0; port < 8; port++) {
      text.append("[[traffic]]\nevery = '1s'\nport = ").append(port).append('\n');
    }
    Path file = Files.writeString(folder.resolve("ports.toml"), text);

    Cli test = Cli.run("test", "--processes", file.toString());

    assertThat(test.code()).isEqualTo(2);
    assertThat(test.err()).contains("16 connections", "node 0", "the limit is 14");
  }

  @Test
  void sigtermLeavesNoProcessAndNoFile() throws Exception {
    Path file =
        Files.writeString(
            folder.resolve("long.toml"),
            NETWORK + "[sim]\nnodes = 1\nframes = 9000\n[[expect]]\nsettled_within = 60");
    try (Child test = Child.d3sync(folder, "test", "--processes", file.toString())) {
      Optional<ProcessHandle> agent = Optional.empty();
      while (agent.isEmpty() && test.process.isAlive()) {
        Thread.sleep(50);
        agent =
            test.process
                .children()
                .filter(child -> arguments(child).contains("--config"))
                .findAny();
      }
      assertThat(agent).as(test.output()).isPresent();
      List<String> arguments = arguments(agent.get());
      Path nodeFile = Path.of(arguments.get(arguments.size() - 1));
      assertThat(nodeFile).exists();
      List<ProcessHandle> children = test.process.children().toList();

      test.process.destroy();

      assertThat(test.exitCode()).isNotZero();
      assertThat(children)
          .as("the agent and the signalling shell")
          .hasSize(2)
          .noneMatch(ProcessHandle::isAlive);
      assertThat(nodeFile.getParent()).doesNotExist();
    }
  }

  /** ProcessHandle.Info gives no arguments when the command line is over a page long. */
  private static List<String> arguments(ProcessHandle process) {
    try {
      return List.of(Files.readString(Path.of("/proc/" + process.pid() + "/cmdline")).split("\0"));
    } catch (IOException ended) {
      return List.of();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "radio = 'ideal' | no driver",
        "phases = 'random' | Remove phases",
        "traffic = 'saturated' | only [[traffic]] tables",
        "nodes = 33 | the limit is 32",
        "[[event]];frame = 1;action = 'late_send';duration = '1ms' | late_send",
        "[[event]];frame = 1;action = 'stall';duration = '10us' | 1ms or more",
        "[[event]];frame = 1;action = 'wander';wander_ppm = 1;drift_ppm = 5 | wander"
      })
  void whatProcessesCannotDoIsRefused(String lines, String words) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("no.toml"),
            "[sim]\n" + lines.replace(';', '\n') + "\n[[expect]]\nsettled_within = 60");
    Cli test = Cli.run("test", "--processes", file.toString());
    assertThat(test.code()).isEqualTo(2);
    assertThat(test.err()).contains("no.toml", words, "without --processes");
  }
}
