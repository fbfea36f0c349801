package org.d3sync.internal.cli.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.d3sync.internal.cli.Child;
import org.d3sync.internal.cli.Cli;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DashboardCommandTest {
  @TempDir Path folder;

  private static void assertRefused(String cure, String... flags) {
    Cli run =
        Cli.run(Stream.concat(Stream.of("dashboard"), Stream.of(flags)).toArray(String[]::new));
    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains(cure).hasLineCount(1);
  }

  @Test
  void flagsThatWouldLeaveItOpenAreRefusedBeforeAnythingListens() throws IOException {
    assertRefused("--password-file", "--mqtt-listen", "0.0.0.0");
    assertRefused("--password-file", "--mqtt-listen", "0.0.0.0", "--username", "lab");
    assertRefused(
        "openssl rand",
        "--token-file",
        Files.writeString(folder.resolve("token"), "1234").toString());
    String notAFolder = Files.writeString(folder.resolve("file"), "").toString();
    assertRefused(
        "Name another with --data", "--port", "0", "--mqtt-port", "0", "--data", notAFolder);
    assertRefused("IP address", "--listen", "lab.example");
    assertRefused("without http://", "--allow-host", "http://lab.example");
  }

  @Test
  void positionsThatCannotBeMatchedToNodesAreRefused() throws IOException {
    assertPositionsRefused("Add a column name", "x,y\n0,0\n0,300\n");
    assertPositionsRefused("two positions are named", "name,x,y\nBarn,0,0\nbarn,0,300\n");
    assertPositionsRefused("holds links", "src,dst,pdr\n0,1,1\n");
  }

  private void assertPositionsRefused(String cure, String table) throws IOException {
    assertRefused(
        cure, "--positions", Files.writeString(folder.resolve("sites.csv"), table).toString());
  }

  @Test
  void aPortInUseNamesTheFlagThatCuresIt() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      String port = String.valueOf(taken.getLocalPort());
      assertRefused("--broker tcp://127.0.0.1:" + port, "--port", "0", "--mqtt-port", port);
      assertRefused("cannot share port", "--port", port, "--mqtt-port", port);
      assertRefused("--port 0", "--port", port, "--mqtt-port", "0", "--data", folder.toString());
    }
  }

  @Test
  void itServesOnLoopbackWithItsOwnBrokerUntilItIsStopped() throws Exception {
    String password = Files.writeString(folder.resolve("password"), "sesame\n").toString();
    try (Child dashboard =
        Child.d3sync(
            folder,
            "dashboard",
            "--port",
            "0",
            "--mqtt-port",
            "0",
            "--username",
            "lab",
            "--password-file",
            password)) {
      URI page = URI.create(dashboard.await("Dashboard: (http://127.0.0.1:\\d+/)\n").group(1));
      dashboard.await("connected to the broker");
      try (InputStream metrics = page.resolve("metrics").toURL().openStream()) {
        assertThat(metrics).asString(StandardCharsets.UTF_8).contains("d3sync_broker_connected 1");
      }
      dashboard.process.destroy();
      assertThat(dashboard.exitCode()).isZero();
      assertThat(dashboard.output()).doesNotContain("WARN", "sesame");
    }
  }
}
