package org.d3sync.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.IntStream;
import org.d3sync.internal.hal.Reception;
import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.Link;
import org.d3sync.internal.link.Sealed;
import org.d3sync.internal.mac.HopPlan;
import org.d3sync.internal.mac.MacContext;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.mac.ring.RingMac;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How long a node that has not joined goes by beacons that nobody vouches for. */
class SealedPacketFilterTest {
  private static final NetworkSettings LAB =
      new NetworkSettings("lab", 60, 10_000_000, 0.2, Rule.D3SYNC);

  private final Link link = new ChecksumLink(LAB.tag(), 32, Reporter.SILENT);
  private final SealedPacketFilter filter =
      new SealedPacketFilter(1, HopPlan.NONE, link, Reporter.SILENT);
  private final RingMac listener = mac(1);
  private boolean hearsMembers = true;

  private RingMac mac(int id) {
    return new RingMac(
        new MacContext(id, link, new Random(id), Reporter.SILENT), LAB, UpdateRule.of(LAB), 0);
  }

  /** Returns whether an unproven beacon gets through in a frame that ends in this phase. */
  private boolean trustsInFrame(Phase phase) {
    RingMac stranger = mac(2);
    stranger.placeAt(0);
    byte[] bytes = new byte[32];
    int length = stranger.prepare(bytes, false, false);
    Reception beacon = new Reception();
    if (hearsMembers) {
      beacon.set(bytes, 0, length, 1, Reception.NO_RSSI);
      assertThat(filter.admits(beacon, listener, LAB)).isTrue();
    }
    bytes[0] = Sealed.sealedKind(bytes[0]);
    beacon.set(bytes, 0, length, 0, Reception.NO_RSSI);
    boolean admitted = filter.admits(beacon, listener, LAB);
    filter.onTurn(phase);
    return admitted;
  }

  @Test
  void aNodeThatIsDrivenFromSlotAfterSlotGoesWithoutThemForAWhile() {
    assertThat(
            IntStream.range(0, 73)
                .filter(frame -> !trustsInFrame(frame % 3 == 0 ? Phase.JOINING : Phase.LISTENING))
                .boxed()
                .toList())
        .isEqualTo(IntStream.range(24, 72).boxed().toList());
  }

  @ParameterizedTest
  @CsvSource({"0, WRONG_KEY", "0x10, OTHER_PROTOCOL"})
  void beaconsThatNeverOpenAreBlamedOnTheKeyOnlyUnderTheSameProtocol(int flip, EventKind cause) {
    for (int frame = 0; frame < 12; frame++) {
      RingMac stranger = mac(2);
      stranger.placeAt(0);
      byte[] bytes = new byte[32];
      int length = stranger.prepare(bytes, false, false);
      bytes[0] = Sealed.sealedKind(bytes[0]);
      bytes[1] = (byte) (bytes[1] ^ flip);
      Reception beacon = new Reception();
      beacon.set(bytes, 0, length, 0, Reception.NO_RSSI);
      assertThat(filter.admits(beacon, listener, LAB)).isEqualTo(flip == 0);
      filter.onTurn(Phase.LISTENING);
    }
    assertThat(filter.alarm().cause()).isEqualTo(cause);
  }

  @Test
  void joiningStartsTheCountAfresh() {
    for (int frame = 0; frame < 100; frame++) {
      assertThat(trustsInFrame(frame % 20 == 0 ? Phase.JOINED : Phase.LISTENING)).isTrue();
    }
  }

  @Test
  void aNodeWithTheWrongKeyGoesOnKeepingClearOfThem() {
    hearsMembers = false;
    for (int frame = 0; frame < 100; frame++) {
      assertThat(trustsInFrame(frame % 3 == 0 ? Phase.JOINING : Phase.LISTENING)).isTrue();
    }
  }
}
