package org.d3sync.internal.lab.storm;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.node.AirtimeLimit;
import org.d3sync.internal.node.DataRoom;
import org.d3sync.internal.node.PacketSize;
import org.d3sync.internal.sim.RadioLink;
import org.d3sync.internal.sim.Topology;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Transport;

/**
 * What a network can carry for certain, by calculation from its settings and before it runs. Every
 * guess is the unfavourable one: each node competes with all that it might, sends only the smallest
 * packets, and lies on every flow's path.
 */
final class Capacity {
  private static final int ROUTED_HEADER_BYTES = 14;

  /** The storm may add links, and a mesh's shares are not quite even. */
  private static final int SPARE_COMPETITORS = 8;

  /** Leaves airtime for the reserve, hellos and routes. */
  private static final double USABLE_DUTY_SHARE = 0.8;

  private final TrialSpec spec;
  private final DataRoom room;
  private final int competitors;
  private final int maxDegree;
  private final int maxHops;

  Capacity(TrialSpec spec, Topology topology) {
    this.spec = spec;
    room =
        DataRoom.of(
            spec.radio().linkSettings(), spec.radio().budget().under(spec.network().rule()));
    boolean isMesh = spec.network().rule().isMesh();
    competitors =
        Math.min(
            spec.nodes(), 1 + SPARE_COMPETITORS + most(node -> topology.conflictsOf(node).size()));
    maxDegree = isMesh ? most(node -> topology.linksFrom(node).size()) : 1;
    maxHops = most(node -> hopsToFurthest(topology, node));
  }

  private int most(IntUnaryOperator ofNode) {
    return IntStream.range(0, spec.nodes()).map(ofNode).max().orElse(0);
  }

  private static int hopsToFurthest(Topology topology, int node) {
    Set<Integer> reached = new HashSet<>(Set.of(node));
    int hops = -1;
    for (List<Integer> front = List.of(node); !front.isEmpty(); hops++) {
      front =
          front.stream()
              .flatMap(each -> topology.linksFrom(each).stream())
              .map(RadioLink::to)
              .filter(reached::add)
              .toList();
    }
    return hops;
  }

  int maxHops() {
    return maxHops;
  }

  /** Returns the shortest frame that gives each node room for a packet, and a slot to spare. */
  int leastSlots() {
    return competitors * (int) (room.slotsNeeded(spec.network().slotNanos()) + 1);
  }

  /** Returns the packets that each node can send in a frame of {@link #leastSlots} or more. */
  double packetsPerFrame() {
    PacketSize packet = room.smallest();
    int spareSlots = (spec.network().slots() - leastSlots()) / competitors;
    long packetNanos =
        packet.loadNanos() + packet.passageNanos() + room.budget().hostLatencyNanos();
    long byTime = 1 + spareSlots * spec.network().slotNanos() / packetNanos;
    AirtimeLimit limit = spec.radio().band().airtime();
    double leftOverNanos =
        limit.dutyShare() * (double) spec.network().frameNanos()
            - (double) room.budget().firingAirtimeNanos();
    return Math.min(
        (double) byTime, USABLE_DUTY_SHARE * leftOverNanos / (double) packet.airtimeNanos());
  }

  /** Returns the frames for which one message keeps the busiest node busy. */
  double framesFor(Delivery delivery, int bytes) {
    int packets =
        switch (delivery) {
          case BROADCAST -> maxDegree * (segments(bytes) + 1);
          case ADDRESSED -> segments(bytes) + 1;
          case RELIABLE -> segments(bytes) + 1 + segments(0) + 1;
        };
    return packets / packetsPerFrame();
  }

  private int segments(int bytes) {
    int segmentBytes = Transport.fragmentBytes(room.smallest().bytes());
    return (ROUTED_HEADER_BYTES + bytes + segmentBytes - 1) / segmentBytes;
  }
}
