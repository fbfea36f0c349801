package org.d3sync.internal.config;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.node.AirtimeLimit;
import org.d3sync.internal.node.DataRoom;

/** Finds what a valid frame cannot do. Each warning names its cure. */
public final class FrameWarnings {
  /** Two crystals of 50 ppm, off in opposite ways. */
  private static final double DRIFT = 100e-6;

  /** With more, that drift exceeds a fifth of a slot between a pair's beacons. */
  private static final int MAX_SLOTS_FOR_A_PAIR = 2000;

  /** With more, crystals within 100 ppm drift out of a numbering before the rate is learnt. */
  private static final int MAX_MESH_SLOTS = 1200;

  /** The manual asks for this many slots a node at least. */
  private static final int LEAST_SHARE = 2;

  private static final int MAX_FRAMES_FOR_A_PACKET = 100;

  private FrameWarnings() {}

  /** Returns the warnings for a network whose number of nodes is not known. */
  static List<String> of(NodeConfig node) {
    NetworkSettings network = node.network();
    DataRoom room = DataRoom.of(node.linkRadio(), node.budget());
    return Stream.of(
            noRoom(network, room, Math.max(1, Math.min(LEAST_SHARE, network.slots() / 2))),
            noAirtime(network, room, node.airtime()),
            tooLongForMesh(network).map(fault -> fault + ".").or(() -> drift(network)))
        .flatMap(Optional::stream)
        .toList();
  }

  /**
   * Returns the warnings about data for a network of so many nodes.
   *
   * @param sending whether data is known to be sent; if not, a frame may be full on purpose
   */
  public static List<String> aboutData(
      NetworkSettings network, DataRoom room, AirtimeLimit limit, int nodes, boolean sending) {
    int share = Math.max(sending ? 1 : LEAST_SHARE, network.slots() / nodes);
    return Stream.of(
            noRoom(network, room, share),
            noAirtime(network, room, limit),
            tooLongForMesh(network).map(fault -> fault + "."))
        .flatMap(Optional::stream)
        .toList();
  }

  private static Optional<String> noRoom(NetworkSettings network, DataRoom room, int share) {
    long needed = room.slotsNeeded(network.slotNanos());
    if (needed <= share) {
      return Optional.empty();
    }
    long mostNodes = network.slots() / needed;
    return Optional.of(
        "no room for data%s: a beacon and one packet take %s slots of %s. Raise slots, or set slot = \"%s\" on every node, with which %s enough."
            .formatted(
                mostNodes < 2 ? "" : " with more than " + mostNodes + " nodes",
                needed,
                Durations.format(network.slotNanos()),
                Durations.format(room.slotNanosFor(share)),
                share == 1 ? "one is" : share + " are"));
  }

  private static Optional<String> noAirtime(
      NetworkSettings network, DataRoom room, AirtimeLimit limit) {
    if (!limit.isLimited()) {
      return Optional.empty();
    }
    double beaconNanos = (double) room.budget().firingAirtimeNanos();
    double leastFrameNanos = (double) limit.shortestFrameNanos(room.budget().firingAirtimeNanos());
    double spareNanos = beaconNanos * ((double) network.frameNanos() / leastFrameNanos - 1);
    if (spareNanos * MAX_FRAMES_FOR_A_PACKET >= (double) room.smallest().airtimeNanos()) {
      return Optional.empty();
    }
    return Optional.of(
        "no room for data: beacons take nearly all of the duty cycle, and a packet waits over %s frames. Make the frame a quarter longer, with slot or slots."
            .formatted(MAX_FRAMES_FOR_A_PACKET));
  }

  /** Returns why a mesh cannot hold this frame, if it cannot. */
  static Optional<String> tooLongForMesh(NetworkSettings network) {
    if (!network.rule().isMesh() || network.slots() <= MAX_MESH_SLOTS) {
      return Optional.empty();
    }
    return Optional.of(
        "a mesh with %s slots does not stay in step, since its crystals drift too far between two beacons. Set slots to %s or fewer; for a long frame, raise slot"
            .formatted(network.slots(), MAX_MESH_SLOTS));
  }

  private static Optional<String> drift(NetworkSettings network) {
    if (network.slots() <= MAX_SLOTS_FOR_A_PAIR) {
      return Optional.empty();
    }
    return Optional.of(
        "in a frame of %s slots, two crystals 100 ppm apart drift by %s %% of a slot, so a network of few nodes may lose its slot edges. Set slots to %s or fewer; for a long frame, raise slot."
            .formatted(
                network.slots(), Math.round(100 * DRIFT * network.slots()), MAX_SLOTS_FOR_A_PAIR));
  }
}
