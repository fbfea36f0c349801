package org.d3sync.internal.config.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SocketPathsTest {
  @TempDir Path root;

  @Test
  void anAgentPrefersTheServiceDirectoryThenTheRuntimeDirectory() throws IOException {
    assertThat(paths().agent()).isEqualTo(root.resolve("d3sync-a_b.sock"));
    Files.createDirectory(root.resolve("user"));
    assertThat(paths().agent()).isEqualTo(root.resolve("user/d3sync.sock"));
    Files.createDirectory(root.resolve("service"));
    assertThat(paths().agent()).isEqualTo(root.resolve("service/agent.sock"));
  }

  @Test
  void aClientFindsAnAgentThatStartedWithoutARuntimeDirectory() throws IOException {
    Path socket = Files.createFile(paths().agent());
    Files.createDirectory(root.resolve("user"));
    assertThat(paths().client()).isEqualTo(socket);
    Files.delete(socket);
    assertThat(paths().client()).isEqualTo(root.resolve("user/d3sync.sock"));
  }

  private SocketPaths paths() {
    return new SocketPaths(root.resolve("service"), root.resolve("user").toString(), root, "a/b");
  }
}
