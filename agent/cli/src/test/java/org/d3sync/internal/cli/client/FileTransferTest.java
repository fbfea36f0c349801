package org.d3sync.internal.cli.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.d3sync.internal.cli.Child;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The air, both agents, {@code send} and {@code recv} are each a process of their own. */
@Timeout(400)
class FileTransferTest {
  private static final int PACKET_BYTES = 21;
  private static final int PACKETS = 300;

  @TempDir Path folder;
  private final List<Process> processes = new ArrayList<>();

  @AfterEach
  void endProcesses() {
    processes.forEach(process -> process.destroyForcibly().onExit().join());
  }

  @Test
  @Tag("soak")
  void atTenPercentLossAReliableFileArrivesWholeAndAnotherWithItsHolesNamed() throws Exception {
    Child air = Child.d3sync(folder, "air", "--socket", folder + "/air.sock", "--loss", "0.1");
    processes.add(air.process);
    air.await("The air is at");
    startAgent(1);
    startAgent(2);
    air.await("TDM with 2 nodes");

    byte[] file = randomBytes(100 * 1024);
    Process recv = start("recv", 2, "--bytes", "100KiB");
    send(file, "--to", "2", "--reliable");
    assertThat(recv.waitFor()).as(err("recv")).isZero();
    assertThat(Files.readAllBytes(folder.resolve("recv.out"))).isEqualTo(file);

    file = randomBytes(PACKETS * PACKET_BYTES);
    send(file);
    // It starts afterwards, so that the pause does not depend on the sender's pace.
    assertThat(start("recv", 2, "--idle", "1s").waitFor()).isEqualTo(1);
    BitSet missed = new BitSet();
    Matcher gap = Pattern.compile("from node 1: seq (\\d+)(?: to (\\d+))?").matcher(err("recv"));
    while (gap.find()) {
      int last = Integer.parseInt(gap.group(gap.group(2) == null ? 1 : 2));
      missed.set(Integer.parseInt(gap.group(1)), last + 1);
    }
    assertThat(missed.cardinality()).isPositive();
    assertThat(err("recv")).contains("missed " + missed.cardinality() + " messages");
    byte[] received = Files.readAllBytes(folder.resolve("recv.out"));
    int accounted = received.length / PACKET_BYTES + missed.cardinality();
    // The loss of the very last packets shows only if one of two markers gets through.
    assertThat(accounted).isBetween(PACKETS - 10, PACKETS);
    ByteArrayOutputStream expected = new ByteArrayOutputStream();
    for (int i = missed.nextClearBit(0); i < accounted; i = missed.nextClearBit(i + 1)) {
      expected.write(file, i * PACKET_BYTES, PACKET_BYTES);
    }
    assertThat(received).isNotEmpty().isEqualTo(expected.toByteArray());
  }

  private static byte[] randomBytes(int length) {
    byte[] bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return bytes;
  }

  private void startAgent(int id) throws IOException {
    Files.writeString(
        folder.resolve(id + ".toml"),
        """
        [node]
        name = "n%1$s"
        id = %1$s
        socket = "%1$s.sock"
        data_dir = "%1$s.data"
        host_latency = "5ms"
        [network]
        slots = 20
        slot = "10ms"
        [radio]
        board = "sim-nrf24"
        air = "air.sock"
        """
            .formatted(id));
    processes.add(Child.d3sync(folder, "run", "--config", folder + "/" + id + ".toml").process);
  }

  private void send(byte[] input, String... flags) throws IOException, InterruptedException {
    Process send = start("send", 1, flags);
    try (var pipe = send.getOutputStream()) {
      pipe.write(input);
    }
    assertThat(send.waitFor()).as(err("send")).isZero();
  }

  private Process start(String command, int id, String... flags) throws IOException {
    List<String> line = Child.d3syncCommand(command, "--config", folder + "/" + id + ".toml");
    line.addAll(List.of(flags));
    Process process =
        new ProcessBuilder(line)
            .redirectOutput(folder.resolve(command + ".out").toFile())
            .redirectError(folder.resolve(command + ".err").toFile())
            .start();
    processes.add(process);
    return process;
  }

  private String err(String command) throws IOException {
    return Files.readString(folder.resolve(command + ".err"));
  }
}
