package org.d3sync.internal.cli.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.cli.Child;
import org.d3sync.internal.cli.Cli;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

public class AirCommandTest {
  @TempDir Path folder;
  private final List<Child> children = new ArrayList<>();

  @AfterEach
  void endChildren() {
    children.forEach(Child::close);
  }

  @Test
  @Tag("soak")
  void threeProcessesSettleOutliveTheAirAndSayGoodbye() throws Exception {
    Child air = air();
    List<Child> agents = List.of(agent("a"), agent("b"), agent("c"));
    air.await("TDM with 3 nodes, gaps 3 3 3");
    Cli status =
        Cli.run(
            "status",
            "--config",
            folder.resolve("a.toml").toString(),
            "--wait-settled",
            "100s",
            "--json");
    assertThat(status.code()).as(status.err()).isZero();
    assertThat(status.out()).containsPattern("\"settled\": ?true");

    Path twin =
        Files.writeString(
            folder.resolve("twin.toml"), nodeFile("a").replace("a.sock", "twin.sock"));
    Cli refused = Cli.run("run", "--config", twin.toString());
    assertThat(refused.code()).isEqualTo(1);
    assertThat(refused.err()).contains("named \"a\"", "its own name and socket");

    air.process.destroyForcibly().waitFor();
    for (Child agent : agents) {
      agent.await("air at .* has gone");
    }
    Path log = folder.resolve("air.csv");
    Child next = air("--air-log", log.toString());
    next.await("TDM with 3 nodes");

    agents.get(2).process.destroy();
    assertThat(agents.get(2).exitCode()).isZero();
    agents.get(0).await("(?i)goodbye");
    next.await("(?s)c left.*TDM with 2 nodes, gaps (4 5|5 4)");

    next.process.destroy();
    assertThat(next.exitCode()).isZero();
    assertThat(air.output() + next.output()).doesNotContain("violation", "Exception");
    assertThat(folder.resolve("air.sock")).doesNotExist();
    assertThat(Files.readString(log))
        .startsWith("trial,node,kind,")
        .contains("\n0,2,beacon,")
        .endsWith(",32,2476000000\n");
  }

  @Test
  @Tag("soak")
  void processesOnSerialModemsHearEachOther() throws Exception {
    Child air = air();
    List<Child> agents = new ArrayList<>();
    for (String name : List.of("a", "b")) {
      String text =
          nodeFile(name)
              .replace("slots = 9", "slots = 4")
              .replace("25ms", "300ms")
              .replace("sim-nrf24\"", "sim-rylr998\"\nregion = \"licensed\"");
      Path file = Files.writeString(folder.resolve(name + ".toml"), text);
      agents.add(keep(Child.d3sync(folder, "run", "--config", file.toString())));
    }
    air.await("TDM with 2 nodes, gaps 2 2");
    agents.get(1).process.destroy();
    assertThat(agents.get(1).exitCode()).isZero();
    agents.get(0).await("(?i)goodbye");
    assertThat(air.output()).doesNotContain("violation");
  }

  @Test
  void withoutAnAirRunNamesTheCure() throws IOException {
    Path file = Files.writeString(folder.resolve("a.toml"), nodeFile("a"));
    Cli run = Cli.run("run", "--config", file.toString());
    assertThat(run.code()).isEqualTo(1);
    assertThat(run.err()).contains("Start `d3sync air --socket " + folder.resolve("air.sock"));
  }

  @Test
  void badInputIsRefusedAndNoFileIsLost() throws IOException {
    Path file = Files.writeString(folder.resolve("real.toml"), "[radio]\nboard='nrf24'\nair='a'");
    assertThat(Cli.run("check", file.toString()).err()).contains("air does not apply to board");
    Cli onAFile = Cli.run("air", "--socket", file.toString());
    assertThat(onAFile.code()).isEqualTo(2);
    assertThat(onAFile.err()).contains("is not a socket");
    assertThat(file).isNotEmptyFile();
    assertThat(Cli.run("air", "--socket", file.toString(), "--loss", "10").err())
        .contains("--loss");
  }

  private Child air(String... flags) throws Exception {
    List<String> args = new ArrayList<>(List.of("air", "--socket", folder + "/air.sock"));
    args.addAll(List.of(flags));
    Child air = keep(Child.d3sync(folder, args.toArray(String[]::new)));
    air.await("The air is at");
    return air;
  }

  private Child agent(String name) throws IOException {
    Path file = Files.writeString(folder.resolve(name + ".toml"), nodeFile(name));
    return keep(Child.d3sync(folder, "run", "--config", file.toString()));
  }

  private Child keep(Child child) {
    children.add(child);
    return child;
  }

  public static String nodeFile(String name) {
    return """
        [node]
        name = "%1$s"
        socket = "%1$s.sock"
        data_dir = "%1$s.data"
        host_latency = "10ms"
        [network]
        slots = 9
        slot = "25ms"
        [radio]
        board = "sim-nrf24"
        air = "air.sock"
        """
        .formatted(name);
  }
}
