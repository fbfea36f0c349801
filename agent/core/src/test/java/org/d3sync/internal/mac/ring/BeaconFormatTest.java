package org.d3sync.internal.mac.ring;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.Crc16;
import org.d3sync.internal.link.Link;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.Reports;
import org.junit.jupiter.api.Test;

class BeaconFormatTest {
  private static final NetworkSettings LAB =
      new NetworkSettings("lab", 60, 10_000_000, 0.2, Rule.D3SYNC);

  /** Worked out apart from the code. */
  private static final byte[] DOCUMENTED =
      HexFormat.of().parseHex("1052566996a9123456abfedcba00003d44");

  private final BeaconFormat format = new BeaconFormat(LAB);
  private final Beacon beacon = new Beacon();

  private final Reports reports = new Reports();
  private final Link link = new ChecksumLink(LAB.tag(), 32, reports);

  private Link.Destination read(byte[] packet) {
    Link.Destination destination = link.check(packet, packet.length);
    if (destination == Link.Destination.MAC) {
      format.read(packet, beacon);
    }
    return destination;
  }

  private static byte[] changed(int index, int value) {
    byte[] packet = DOCUMENTED.clone();
    packet[index] = (byte) value;
    ByteBuffer.wrap(packet).putShort(15, (short) Crc16.of(packet, 15));
    return packet;
  }

  @Test
  void writesTheDocumentedBytes() {
    beacon.id = 0x123456;
    beacon.counter = 0xAB;
    beacon.echo = 0xFEDCBA;
    beacon.confirmed = true;
    byte[] packet = new byte[Beacon.LENGTH_BYTES];
    link.finish(packet, format.write(beacon, packet));
    assertThat(packet).isEqualTo(DOCUMENTED);
  }

  @Test
  void readsTheDocumentedBytesWhateverFollowsThem() {
    assertThat(read(Arrays.copyOf(DOCUMENTED, 32))).isEqualTo(Link.Destination.MAC);
    assertThat(List.of(beacon.id, beacon.counter, beacon.echo))
        .containsExactly(0x123456, 0xAB, 0xFEDCBA);
    assertThat(beacon.confirmed).isTrue();
    assertThat(beacon.goodbye).isFalse();
  }

  @Test
  void ignoresFlagsThatItDoesNotKnow() {
    assertThat(read(changed(1, 0x7D))).isEqualTo(Link.Destination.MAC);
    assertThat(beacon.goodbye).isTrue();
    assertThat(beacon.confirmed).isFalse();
  }

  @Test
  void takesNoDamagedOrShortPacket() {
    for (int bit = 0; bit < 8 * DOCUMENTED.length; bit++) {
      byte[] packet = DOCUMENTED.clone();
      packet[bit / 8] = (byte) (packet[bit / 8] ^ (1 << (bit % 8)));
      assertThat(read(packet)).as("bit %d", bit).isEqualTo(Link.Destination.NOBODY);
    }
    reports.counts.clear();
    for (int length = 0; length < DOCUMENTED.length; length++) {
      assertThat(link.check(DOCUMENTED, length)).isEqualTo(Link.Destination.NOBODY);
    }
    assertThat(reports.counts).isEqualTo(Map.of(Counter.BEACONS_CORRUPT, DOCUMENTED.length));
  }

  @Test
  void tellsOtherVersionsNetworksAndSettingsApart() {
    assertThat(read(changed(0, 0x1F))).isEqualTo(Link.Destination.NOBODY);
    assertThat(reports.counts).isEmpty();
    assertThat(read(changed(0, 0x20))).isEqualTo(Link.Destination.NOBODY);
    assertThat(
            new ChecksumLink(LAB.named("lab2").tag(), 32, reports)
                .check(DOCUMENTED, DOCUMENTED.length))
        .isEqualTo(Link.Destination.NOBODY);
    assertThat(reports.counts).isEqualTo(Map.of(Counter.BEACONS_FOREIGN, 2));
    format.read(DOCUMENTED, beacon);
    assertThat(beacon.digest).isEqualTo(format.digest());
    assertThat(
            Stream.of(
                    new NetworkSettings("lab", 61, 10_000_000, 0.2, Rule.D3SYNC),
                    new NetworkSettings("lab", 60, 10_000_001, 0.2, Rule.D3SYNC),
                    new NetworkSettings("lab", 60, 10_000_000, 0.3, Rule.D3SYNC))
                .map(network -> new BeaconFormat(network).digest()))
        .doesNotContain(beacon.digest);
  }
}
