package org.d3sync.internal.lab.network;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.mesh.Interleaving;
import org.d3sync.internal.mac.mesh.MeshBeacon;
import org.d3sync.internal.mac.mesh.MeshFormat;
import org.d3sync.internal.sim.Links;
import org.d3sync.internal.sim.RadioLink;
import org.d3sync.internal.sim.Topology;
import org.d3sync.internal.sim.Transmission;
import org.jspecify.annotations.Nullable;

/**
 * Decides from the air alone whether a mesh is clear and at rest.
 *
 * <p>It is clear if every live node has a window, and none overlaps that of a node that conflicts
 * with it over {@link RadioLink#isSteady steady} links. A node without such a link needs only to
 * fire.
 *
 * <p>It is at rest if no firing moves by more than the dither's one slot. But where links come and
 * go, some node always has a reason to move, so there it is enough that all together move little.
 */
final class MeshJudge implements ScheduleJudge {
  /** A node that has been silent for longer has no window. */
  private static final int MAX_SILENT_FRAMES = 4;

  private static final int RECENT_FRAMES = 16;

  /** The mean move of a node in a recent frame, up to which a mesh with unsteady links rests. */
  private static final double RESTING_MOVE_SLOTS = 0.25;

  private static final class Seat {
    int identity = ABSENT;
    boolean fired;
    boolean joined;
    long firedNanos;
    long frameStartNanos;
    int position;
    int windowCells;
  }

  private final NetworkSettings network;
  private final Interleaving cells;
  private final Links links;
  private final List<Seat> seats;
  private final MeshBeacon beacon = new MeshBeacon();
  private final Map<Integer, List<Integer>> conflicts = new HashMap<>();
  private @Nullable Topology live;
  private boolean allHadWindows;
  private boolean overlapped;
  private boolean moved;
  private final int[] recentMoveSlots = new int[RECENT_FRAMES];
  private int frameIndex;
  private boolean hasUnsteadyLinks;
  private boolean wasClean;

  MeshJudge(NetworkSettings network, int nodes, Links links) {
    this.network = network;
    this.links = links;
    cells = new Interleaving(network.slots());
    seats = Stream.generate(Seat::new).limit(nodes).toList();
  }

  @Override
  public void onNodeChanged(int node, int identity, long nowNanos) {
    seats.get(node).identity = identity;
    seats.get(node).fired = false;
    allHadWindows &= identity == ABSENT;
    onLinksChanged(nowNanos);
  }

  @Override
  public void onLinksChanged(long nowNanos) {
    live = null;
    conflicts.clear();
  }

  private List<Integer> conflictsOf(int node) {
    if (live == null) {
      Topology all = links.inRange().without(link -> isAbsent(link.from()) || isAbsent(link.to()));
      hasUnsteadyLinks = !all.links().stream().allMatch(this::isSteady);
      live = hasUnsteadyLinks ? all.without(link -> !isSteady(link)) : all;
    }
    return conflicts.computeIfAbsent(node, live::conflictsOf);
  }

  private boolean isSteady(RadioLink link) {
    return link.isSteady() && !links.losesAll(link.from(), link.to());
  }

  private boolean isAbsent(int node) {
    return node >= seats.size() || seats.get(node).identity == ABSENT;
  }

  @Override
  public void onTransmission(Transmission packet) {
    if (isAbsent(packet.sender()) || !MeshFormat.isBeacon(packet.content())) {
      return;
    }
    MeshFormat.read(packet.content(), beacon);
    Seat seat = seats.get(packet.sender());
    seat.fired = !beacon.isGoodbye();
    seat.joined = beacon.isJoined();
    seat.firedNanos = packet.startNanos();
    seat.frameStartNanos = packet.startNanos() - beacon.slotInFrame() * network.slotNanos();
    seat.position = beacon.position(cells);
    seat.windowCells = beacon.windowCells();
    recentMoveSlots[frameIndex] += beacon.moveCells(cells);
    moved |= beacon.moveCells(cells) > 1;
    for (int other : conflictsOf(packet.sender())) {
      overlapped |= overlap(seat, seats.get(other));
    }
  }

  /**
   * Compares two windows of one frame. Between nodes whose frames do not begin together, nothing
   * keeps the cells apart.
   */
  private boolean overlap(Seat one, Seat other) {
    if (!one.fired || !fires(other, one.firedNanos)) {
      return false;
    }
    long apartNanos = one.frameStartNanos - other.frameStartNanos;
    long framesApart = Math.round((double) apartNanos / (double) network.frameNanos());
    return Math.abs(apartNanos - framesApart * network.frameNanos())
            > network.slotNanos() / 2 * (1 + framesApart)
        || (framesApart == 0 && (covers(one, other.position) || covers(other, one.position)));
  }

  private boolean covers(Seat seat, int cell) {
    return Math.floorMod(cell - seat.position, network.slots()) < Math.max(1, seat.windowCells);
  }

  @Override
  public boolean endFrame(long endNanos) {
    wasClean = allHadWindows && !overlapped;
    boolean settled = allHadWindows && !overlapped && isAtRest();
    frameIndex = (frameIndex + 1) % RECENT_FRAMES;
    recentMoveSlots[frameIndex] = 0;
    allHadWindows =
        IntStream.range(0, seats.size())
            .allMatch(node -> isAbsent(node) || hasWindow(node, endNanos));
    overlapped = false;
    moved = false;
    return settled && allHadWindows;
  }

  private boolean isAtRest() {
    return !moved
        || (hasUnsteadyLinks
            && IntStream.of(recentMoveSlots).sum()
                <= RESTING_MOVE_SLOTS * RECENT_FRAMES * seats.size());
  }

  @Override
  public boolean hadClearWindows() {
    return wasClean;
  }

  private boolean hasWindow(int node, long nowNanos) {
    Seat seat = seats.get(node);
    return fires(seat, nowNanos) && (seat.joined || conflictsOf(node).isEmpty());
  }

  private boolean fires(Seat seat, long nowNanos) {
    return seat.fired
        && nowNanos - seat.firedNanos < (MAX_SILENT_FRAMES + 1) * network.frameNanos();
  }

  @Override
  public List<Integer> gaps(long nowNanos) {
    return seats.stream().map(seat -> fires(seat, nowNanos) ? seat.windowCells : 0).toList();
  }

  @Override
  public OptionalInt position(int node, long nowNanos) {
    return fires(seats.get(node), nowNanos)
        ? OptionalInt.of(seats.get(node).position)
        : OptionalInt.empty();
  }
}
