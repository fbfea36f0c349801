package org.d3sync.internal.recording;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What users have stored must open in every later release, so these files are never made anew. */
class StoredRecordingTest {
  /** One of four nodes for 60 frames, with loss, a stall and a brown-out. */
  private static final Path FILE = Path.of("src/test/resources/recordings/version-1.d3rec");

  @Test
  void formatVersion1OpensWhole() {
    List<Listing.Line> lines = new ArrayList<>();
    List<byte[]> packets = new ArrayList<>();

    assertThat(Listing.of(FILE, lines::add)).isEqualTo(Ending.CLOSED);
    Listing.packets(FILE, (nanos, sent, bytes) -> packets.add(bytes));

    assertThat(lines).hasSize(2032);
    assertThat(packets).hasSize(217);
  }
}
