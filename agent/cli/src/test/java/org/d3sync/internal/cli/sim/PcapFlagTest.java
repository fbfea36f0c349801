package org.d3sync.internal.cli.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.d3sync.internal.cli.Child;
import org.d3sync.internal.cli.Cli;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@link WiresharkTest} reads what is in a capture, and tries that of {@code replay}. */
class PcapFlagTest {
  private static final int FILE_HEADER_BYTES = 24;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"sim", "test"})
  void aScenarioIsCaptured(String command) throws IOException {
    String text = "[sim]\nnodes = 2\nframes = 40\n[[expect]]\nsettled_within = 39\n";
    Path scenario = Files.writeString(folder.resolve("pair.toml"), text);
    Path capture = folder.resolve("air.pcap");
    assertThat(Cli.run(command, scenario.toString(), "--pcap=" + capture).code()).isZero();
    assertThat(Files.size(capture)).isGreaterThan(FILE_HEADER_BYTES);
  }

  @Test
  void theSharedAirIsCaptured() throws IOException, InterruptedException {
    Path capture = folder.resolve("air.pcap");
    try (Child air =
        Child.d3sync(folder, "air", "--socket=" + folder.resolve("s"), "--pcap=" + capture)) {
      air.await("The air is at");
      assertThat(capture).exists();
    }
  }
}
