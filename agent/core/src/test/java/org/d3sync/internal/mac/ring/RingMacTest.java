package org.d3sync.internal.mac.ring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.Link;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.Firing;
import org.d3sync.internal.mac.MacContext;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mac.Rejoin;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One node, fed by hand. It fires in slot 0 of a 60-slot frame; its neighbours are 1 and 2. */
class RingMacTest implements Reporter {
  private static final long SLOT_NANOS = 10_000_000;
  private static final int SLOTS = 60;
  private static final int ME = 9;
  private static final NetworkSettings LAB =
      new NetworkSettings("lab", SLOTS, SLOT_NANOS, 0.2, Rule.D3SYNC);

  private final List<EventKind> events = new ArrayList<>();
  private final List<Counter> counts = new ArrayList<>();
  private final Link link = new ChecksumLink(LAB.tag(), 32, this);
  private final RingMac node =
      new RingMac(new MacContext(ME, link, new Random(1), this), LAB, UpdateRule.of(LAB), 0);
  private final Beacon beacon = new Beacon();
  private long frameSlot = SLOTS;

  @Override
  public void event(EventKind kind, int peerId) {
    events.add(kind);
  }

  @Override
  public void add(Counter counter, int amount) {
    counts.add(counter);
  }

  @BeforeEach
  void settleBetweenTwoNeighbours() {
    node.placeAt(frameSlot * SLOT_NANOS);
    node.endTurn(Firing.SENT);
    for (int frame = 0; frame < 3; frame++) {
      hear(1, 20, ME);
      hear(2, 40, 1);
      assertThat(fire()).isEqualTo(SLOTS);
    }
    assertThat(node.view().isSettled()).isTrue();
    assertThat(node.phase()).isEqualTo(Phase.JOINED);
    events.clear();
  }

  private byte[] packet(NetworkSettings network, int id, int offset, int echo) {
    beacon.id = id;
    beacon.counter = (int) (frameSlot + offset) & 0xFF;
    beacon.echo = echo;
    beacon.confirmed = true;
    byte[] packet = new byte[Beacon.LENGTH_BYTES];
    new ChecksumLink(network.tag(), 32, this)
        .finish(packet, new BeaconFormat(network).write(beacon, packet));
    return packet;
  }

  private void arrive(byte[] packet, double offset) {
    long startNanos = (long) (((double) frameSlot + offset) * SLOT_NANOS);
    if (link.check(packet, packet.length) == Link.Destination.MAC) {
      node.onPacket(packet, -60, startNanos, startNanos + SLOT_NANOS / 2);
    }
  }

  private void hear(int id, int offset, int echo) {
    arrive(packet(LAB, id, offset, echo), offset);
  }

  /** Takes the turn and returns the slots since the one before. */
  private long fire() {
    long slot = Math.round((double) node.nextTurn().startNanos() / SLOT_NANOS);
    node.endTurn(
        node.prepare(new byte[Beacon.LENGTH_BYTES], false, false) > 0
            ? Firing.SENT
            : Firing.SILENT);
    long length = slot - frameSlot;
    frameSlot = slot;
    return length;
  }

  @Test
  void movesOnThePredecessorsPulseByBothGaps() {
    hear(1, 20, ME);
    assertThat(node.nextTurn().startNanos()).isEqualTo((frameSlot + SLOTS) * SLOT_NANOS);
    hear(2, 50, 1);
    assertThat(fire()).isEqualTo(50 + 14); // 0.6 · 10 + 0.4 · 20
  }

  @Test
  void staysIfEitherNeighbourWasMissed() {
    hear(2, 50, 1);
    assertThat(fire()).isEqualTo(SLOTS);
    hear(1, 5, ME);
    assertThat(fire()).isEqualTo(SLOTS);
  }

  @Test
  void staysIfANeighboursPulseHasNoStamp() {
    node.onUntimedPacket(packet(LAB, 1, 20, ME), (frameSlot + 21) * SLOT_NANOS);
    hear(2, 50, 1);
    assertThat(fire()).isEqualTo(SLOTS);
    assertThat(counts).contains(Counter.BEACONS_UNTIMED);
  }

  @Test
  void doesNotTakeTheNextNodeForASuccessorThatWasMissed() {
    hear(1, 20, ME);
    hear(3, 21, 1);
    hear(2, 40, 3);
    assertThat(fire()).isEqualTo(SLOTS);
    hear(3, 15, 1);
    hear(2, 40, 3);
    assertThat(fire()).isEqualTo(SLOTS);
  }

  @Test
  void doubtsALateBeaconUntilItRepeats() {
    hear(1, 20, ME);
    arrive(packet(LAB, 2, 40, 1), 50);
    assertThat(fire()).isEqualTo(SLOTS);
    assertThat(counts).containsOnlyOnce(Counter.BEACONS_DOUBTED);
    hear(1, 20, ME);
    arrive(packet(LAB, 2, 40, 1), 50);
    assertThat(fire()).isEqualTo(SLOTS);
    hear(1, 20, ME);
    arrive(packet(LAB, 2, 40, 1), 50);
    assertThat(fire()).isEqualTo(64);
  }

  @Test
  void followsAQuarterOfAnEdgeErrorButLittleOfAnOutlier() {
    long edgeNanos = node.nextTurn().startNanos();
    arrive(packet(LAB, 1, 20, ME), 20.1);
    assertThat(node.nextTurn().startNanos() - edgeNanos).isCloseTo(250_000, within(10_000L));
    edgeNanos = node.nextTurn().startNanos();
    arrive(packet(LAB, 2, 40, 1), 40.45);
    assertThat(node.nextTurn().startNanos() - edgeNanos)
        .isCloseTo(SLOT_NANOS / 32, within(10_000L));
  }

  @Test
  void countsAndReportsBadBeaconsButNeverActsOnThem() {
    long edgeNanos = node.nextTurn().startNanos();
    hear(1, 20, ME);
    byte[] damaged = packet(LAB, 2, 50, 1);
    damaged[8] ^= 4;
    arrive(damaged, 50.3);
    arrive(
        packet(new NetworkSettings("other", SLOTS, SLOT_NANOS, 0.2, Rule.D3SYNC), 2, 50, 1), 50.3);
    arrive(packet(new NetworkSettings("lab", SLOTS, SLOT_NANOS, 0.5, Rule.D3SYNC), 2, 50, 1), 50.3);
    assertThat(node.nextTurn().startNanos()).isEqualTo(edgeNanos);
    assertThat(counts)
        .contains(Counter.BEACONS_CORRUPT, Counter.BEACONS_FOREIGN, Counter.BEACONS_MISMATCHED);
    assertThat(events)
        .containsExactly(
            EventKind.CORRUPT_BEACON, EventKind.FOREIGN_BEACON, EventKind.SETTINGS_MISMATCH);
  }

  @Test
  void dropsANeighbourAtItsGoodbyeOrAfterEightSilentFrames() {
    beacon.goodbye = true;
    hear(2, 40, ME);
    assertThat(events).containsExactly(EventKind.NEIGHBOUR_LEFT);
    for (int frame = 0; frame < 7; frame++) {
      fire();
    }
    assertThat(events).doesNotContain(EventKind.NEIGHBOUR_LOST);
    fire();
    assertThat(events).contains(EventKind.NEIGHBOUR_LOST);
  }

  @Test
  void leavesWhenItsSuccessorKeepsEchoingAnother() {
    int frames = 0;
    while (node.phase().fires() && frames++ < 30) {
      hear(1, 20, 2);
      hear(2, 40, 1);
      fire();
    }
    assertThat(frames).isBetween(8, 20);
    assertThat(events).contains(EventKind.COLLISION);
  }

  @Test
  void aPausedNodeStaysSilentAfterAStall() {
    node.takeOver(node.frame(), Rejoin.NONE);
    for (int frame = 0; frame < 5; frame++) {
      node.endTurn(Firing.MISSED);
    }
    for (int frame = 0; frame < 20; frame++) {
      fire();
      assertThat(node.phase()).isEqualTo(Phase.PAUSED);
    }
  }

  @Test
  void anEmptyEchoProvesNothing() {
    for (int frame = 0; frame < 100; frame++) {
      hear(1, 20, NodeId.NONE);
      hear(2, 40, 1);
      assertThat(fire()).isEqualTo(SLOTS);
    }
    assertThat(node.phase()).isEqualTo(Phase.JOINED);
  }

  @Test
  void aNodeThatHearsNobodyKeepsItsPhaseAndNeverListensTwiceRunning() {
    counts.clear();
    boolean listened = false;
    for (int frame = 0; frame < 200; frame++) {
      int before = counts.size();
      assertThat(fire()).isEqualTo(SLOTS);
      assertThat(listened && counts.size() > before).isFalse();
      listened = counts.size() > before;
    }
    assertThat(counts).containsOnly(Counter.LISTENS);
    assertThat(events).containsOnlyOnce(EventKind.HEARS_NOBODY);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anUnprovenBeaconExplainsOnlyEchoesThatASharedSlotCouldCause(boolean echoedInSilence) {
    int hidden = 7;
    RingMac mac =
        new RingMac(new MacContext(ME, link, new Random(1), this), LAB, UpdateRule.of(LAB), 0);
    if (echoedInSilence) {
      mac.onUntimedPacket(packet(LAB, 2, 40, hidden), 0);
    }
    mac.placeAt(frameSlot * SLOT_NANOS);
    mac.endTurn(Firing.SENT);
    for (int frame = 0; frame < 30; frame++) {
      long startNanos = (frameSlot + 30) * SLOT_NANOS;
      mac.onPacket(packet(LAB, 1, 30, ME), -60, startNanos, startNanos);
      mac.onUntimedPacket(packet(LAB, 2, 40, hidden), startNanos + 10 * SLOT_NANOS);
      mac.onUnprovenBeacon(packet(LAB, hidden, 0, NodeId.NONE), mac.nextTurn().startNanos());
      mac.endTurn(Firing.SENT);
      frameSlot += SLOTS;
    }
    assertThat(events.contains(EventKind.HIDDEN_NODE)).isEqualTo(echoedInSilence);
  }
}
