package org.d3sync.internal.lab.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.ring.BeaconFormat;
import org.d3sync.internal.sim.Links;
import org.d3sync.internal.sim.Transmission;
import org.jspecify.annotations.Nullable;

/**
 * Decides from the air alone whether the schedule is TDM: every live node has a slot of its own,
 * and every gap on the ring is L div N or one more. Nodes that are cut off from the rest are a ring
 * of their own.
 *
 * <p>The ring is each node's latest firing, in slots counted by rounding the time from one beacon
 * to the next. A node that leaves out a few beacons keeps its place.
 */
final class RingJudge implements ScheduleJudge {
  /** A node that has been silent for longer has no slot. */
  private static final int MAX_SILENT_FRAMES = 4;

  /** Nodes that are in range of each other, and their common count of slots. */
  private static final class Side {
    final List<Seat> seats = new ArrayList<>();
    long latestSlot;
    long latestNanos;
  }

  /** A place on a ring that one ID is due. */
  private static final class Seat {
    Side side;
    int claimants;
    boolean placed;
    int position;
    long firedNanos;

    Seat(Side side) {
      this.side = side;
    }
  }

  private final NetworkSettings network;
  private final Links links;
  private final Map<Integer, Side> sides = new TreeMap<>();
  private final List<Seat> seats = new ArrayList<>();
  private final @Nullable Seat[] seatOfNode;
  private final int[] positions;
  private boolean frameIsTdm;

  RingJudge(NetworkSettings network, int nodes, Links links) {
    this.network = network;
    this.links = links;
    seatOfNode = new Seat[nodes];
    positions = new int[nodes];
    for (int component : links.components(nodes)) {
      Seat seat = new Seat(sides.computeIfAbsent(component, unused -> new Side()));
      seat.side.seats.add(seat);
      seats.add(seat);
    }
  }

  @Override
  public void onNodeChanged(int node, int identity, long nowNanos) {
    Seat old = seatOfNode[node];
    if (old != null && --old.claimants == 0) {
      old.placed = false;
    }
    Seat seat = identity == ABSENT ? null : seats.get(identity);
    if (seat != null) {
      seat.claimants++;
    }
    seatOfNode[node] = seat;
    frameIsTdm = frameIsTdm && isTdm(nowNanos);
  }

  @Override
  public void onLinksChanged(long nowNanos) {
    int[] components = links.components(seats.size());
    sides.values().forEach(side -> side.seats.clear());
    for (int node = 0; node < components.length; node++) {
      Seat seat = seats.get(node);
      Side side = sides.computeIfAbsent(components[node], unused -> new Side());
      if (side != seat.side) {
        seat.side = side;
        seat.placed = false;
      }
      side.seats.add(seat);
    }
    frameIsTdm = frameIsTdm && isTdm(nowNanos);
  }

  @Override
  public void onTransmission(Transmission packet) {
    Seat seat = seatOfNode[packet.sender()];
    if (seat == null || !BeaconFormat.isBeacon(packet.content())) {
      return;
    }
    long startNanos = packet.startNanos();
    Side side = seat.side;
    side.latestSlot +=
        Math.round((double) (startNanos - side.latestNanos) / (double) network.slotNanos());
    side.latestNanos = startNanos;
    int position = Math.floorMod(side.latestSlot, network.slots());
    boolean stayed = seat.placed && seat.position == position;
    seat.placed = true;
    seat.position = position;
    seat.firedNanos = startNanos;
    frameIsTdm = frameIsTdm && allHaveSlots(side, startNanos) && (stayed || hasFairGaps(side));
  }

  @Override
  public boolean endFrame(long endNanos) {
    boolean wasTdm = frameIsTdm;
    frameIsTdm = isTdm(endNanos);
    return wasTdm;
  }

  @Override
  public List<Integer> gaps(long nowNanos) {
    List<Integer> gaps = new ArrayList<>();
    for (Seat seat : seats) {
      int gap = hasSlot(seat, nowNanos) ? network.slots() : 0;
      for (Seat other : seat.side.seats) {
        if (other != seat && hasSlot(other, nowNanos)) {
          gap = Math.min(gap, Math.floorMod(other.position - seat.position, network.slots()));
        }
      }
      gaps.add(gap);
    }
    return gaps;
  }

  @Override
  public OptionalInt position(int node, long nowNanos) {
    return hasSlot(seats.get(node), nowNanos)
        ? OptionalInt.of(seats.get(node).position)
        : OptionalInt.empty();
  }

  private boolean hasSlot(Seat seat, long nowNanos) {
    return seat.placed
        && nowNanos - seat.firedNanos < (MAX_SILENT_FRAMES + 1) * network.frameNanos();
  }

  private boolean isTdm(long nowNanos) {
    for (Side side : sides.values()) {
      if (!allHaveSlots(side, nowNanos) || !hasFairGaps(side)) {
        return false;
      }
    }
    return true;
  }

  private boolean allHaveSlots(Side side, long nowNanos) {
    for (Seat seat : side.seats) {
      if (seat.claimants > 0 && !hasSlot(seat, nowNanos)) {
        return false;
      }
    }
    return true;
  }

  private boolean hasFairGaps(Side side) {
    int slots = network.slots();
    int nodes = 0;
    for (Seat seat : side.seats) {
      if (seat.claimants > 0) {
        positions[nodes++] = seat.position;
      }
    }
    Arrays.sort(positions, 0, nodes);
    for (int i = 0; i < nodes; i++) {
      int gap = (i + 1 < nodes ? positions[i + 1] : positions[0] + slots) - positions[i];
      if (gap == 0 || gap < slots / nodes || gap > slots / nodes + 1) {
        return false;
      }
    }
    return true;
  }
}
