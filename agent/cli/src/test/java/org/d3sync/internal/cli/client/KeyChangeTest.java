package org.d3sync.internal.cli.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import org.d3sync.internal.cli.Child;
import org.d3sync.internal.cli.Cli;
import org.d3sync.internal.config.key.KeyFile;
import org.d3sync.internal.link.seal.KeyRing;
import org.d3sync.internal.link.seal.SharedKey;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Three agent processes change their key by hand while a reliable transfer runs. */
@Timeout(400)
class KeyChangeTest {
  @TempDir Path folder;
  private final List<Child> children = new ArrayList<>();

  @AfterEach
  void endProcesses() {
    children.forEach(Child::close);
  }

  @Test
  @Tag("soak")
  void theFileArrivesWholeAndNoKeyIsRecorded() throws Exception {
    SharedKey old = SharedKey.draw(new Random(1));
    SharedKey next = SharedKey.draw(new Random(2));
    start("air", "--socket", folder + "/air.sock", "--loss", "0.1").await("The air is at");
    KeyFile.create(folder.resolve("network.key"), new KeyRing(List.of(old)));
    List<Child> agents = List.of(startAgent(1), startAgent(2), startAgent(3));
    children.get(0).await("TDM with 3 nodes");
    Child recv = start("recv", "--config", folder + "/3.toml", "--until-end");
    Child send =
        start("send", "--config", folder + "/1.toml", "--to", "3", "--reliable", "--mark-end");
    try (OutputStream pipe = send.process.getOutputStream()) {
      int step = 0;
      for (List<SharedKey> keys : List.of(List.of(old, next), List.of(next, old), List.of(next))) {
        pipe.write(("part " + step + "\n").repeat(1000).getBytes(StandardCharsets.UTF_8));
        pipe.flush();
        recv.await("part " + step++);
        KeyFile.create(folder.resolve("next.key"), new KeyRing(keys));
        Files.move(
            folder.resolve("next.key"),
            folder.resolve("network.key"),
            StandardCopyOption.ATOMIC_MOVE);
        for (Child agent : agents) {
          agent.await(Pattern.quote("has the keys " + new KeyRing(keys).fingerprints()));
        }
      }
      pipe.write("the end\n".getBytes(StandardCharsets.UTF_8));
    }
    assertThat(send.exitCode()).as(send.output()).isZero();
    assertThat(recv.exitCode()).isZero();
    assertThat(recv.output()).contains("received 21008 bytes");
    assertThat(Cli.run("status", "--config", folder + "/2.toml").out())
        .contains(next.fingerprint());

    agents.get(2).process.toHandle().destroy();
    assertThat(agents.get(2).exitCode()).isZero();
    Files.delete(folder.resolve("network.key"));
    assertThat(Cli.run("replay", folder + "/3.d3rec").out()).contains("Identical");
    assertThat(Cli.run("replay", folder + "/3.d3rec", "--list").out() + agents.get(2).output())
        .doesNotContain(old.toFileLine(), next.toFileLine());
  }

  private Child start(String... args) throws IOException {
    children.add(Child.d3sync(folder, args));
    return children.get(children.size() - 1);
  }

  private Child startAgent(int id) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve(id + ".toml"),
"""
[node]
name = "n%1$d"
id = %1$d
socket = "%1$d.sock"
data_dir = "%1$d.data"
host_latency = "5ms"
[network]
slots = 12
slot = "20ms"
key_file = "network.key"
[radio]
board = "sim-nrf24"
air = "air.sock"
"""
                .formatted(id));
    return start("run", "--config", file.toString(), "--record", folder + "/" + id + ".d3rec");
  }
}
