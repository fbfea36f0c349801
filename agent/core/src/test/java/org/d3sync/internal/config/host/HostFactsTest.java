package org.d3sync.internal.config.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.d3sync.internal.link.NodeId;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HostFactsTest {
  @TempDir Path root;

  @BeforeEach
  void nameTheHost() throws IOException {
    write("proc/sys/kernel/hostname", "pi-07\n");
  }

  @Test
  void aBoardKeepsItsIdWhateverItsNameAndWhereverItsSerialStands() throws IOException {
    int id = NodeId.derive("10000000a1b2c3d4");
    write("etc/machine-id", "feed\n");
    write("proc/cpuinfo", "Revision\t: c03114\nSerial\t\t: 10000000a1b2c3d4\nModel\t\t: Pi 4\n");
    assertThat(facts().defaultId("a")).isEqualTo(id);
    write("proc/cpuinfo", "Serial\t\t: 1234\n");
    write("proc/device-tree/serial-number", "10000000A1B2C3D4\0");
    assertThat(facts().defaultId("b")).isEqualTo(id);
  }

  @Test
  void withoutASerialTheMachineAndTheNameDecide() throws IOException {
    write("proc/cpuinfo", "Serial\t\t: 0000000000000000\n");
    write("etc/machine-id", "uninitialized\n");
    assertThat(facts().defaultId("a")).isEqualTo(NodeId.derive("pi-07/a"));
    write("etc/machine-id", "feed\n");
    assertThat(facts().defaultId("a")).isEqualTo(NodeId.derive("feed/a"));
    assertThat(facts().defaultId("b")).isEqualTo(NodeId.derive("feed/b"));
  }

  private HostFacts facts() {
    return HostFacts.under(root, root.resolve("agent.sock"));
  }

  private void write(String file, String text) throws IOException {
    Files.createDirectories(root.resolve(file).getParent());
    Files.writeString(root.resolve(file), text);
  }
}
