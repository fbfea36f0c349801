package org.d3sync.internal.mac.ring;

import java.util.random.RandomGenerator;
import org.d3sync.internal.link.Link;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.mac.ConflictTable;
import org.d3sync.internal.mac.Firing;
import org.d3sync.internal.mac.Mac;
import org.d3sync.internal.mac.MacContext;
import org.d3sync.internal.mac.MacView;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mac.Rejoin;
import org.d3sync.internal.mac.Turn;
import org.d3sync.internal.mac.clock.SlotGrid;
import org.d3sync.internal.mac.neighbour.Neighbour;
import org.d3sync.internal.mac.neighbour.NeighbourTable;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;
import org.jspecify.annotations.Nullable;

/**
 * The MAC for nodes that all hear each other. It reads beacons, and passes what they show to the
 * parts: {@link Join} keeps the slot, {@link RingPosition} moves it, and {@link Window} follows it.
 */
public final class RingMac implements Mac {
  private final int slots;
  private final int id;

  private final Link link;
  private final Reporter reporter;
  private final BeaconFormat format;
  private final SlotGrid grid;
  private final NeighbourTable neighbours;
  private final RingPosition position;
  private final Window window;
  private final ConflictTable conflicts;
  private final UnheardNodes unheard = new UnheardNodes();
  private final Join join;
  private final RingView view;
  private final Beacon beacon = new Beacon();
  private final Turn turn = new Turn();

  private long frame;
  private long lastSlot;
  private long nextSlot;

  /** Where the latest window that another node announced ends. */
  private long othersWindowEndSlot = Long.MIN_VALUE;

  private int announcedSlots;
  private int lastHeardId = NodeId.NONE;

  /** Starts to listen at {@code nowNanos}. */
  public RingMac(MacContext node, NetworkSettings network, UpdateRule rule, long nowNanos) {
    slots = network.slots();
    id = node.id();
    link = node.link();
    reporter = node.reporter();
    RandomGenerator random = node.random();
    format = new BeaconFormat(network);
    // Boards that boot in step would otherwise agree on their edges by accident.
    long originNanos = nowNanos + (long) (random.nextDouble() * (double) network.slotNanos());
    grid = new SlotGrid(originNanos, network.slotNanos());
    neighbours = new NeighbourTable(slots);
    position = new RingPosition(slots, neighbours, rule, random);
    window = new Window(slots, neighbours, position);
    conflicts = new ConflictTable(format.digest());
    view = new RingView(slots, neighbours, conflicts, reporter);
    join = new Join(slots, neighbours, conflicts, random, reporter, this::onVacated);
    nextSlot = slots;
  }

  @Override
  public void placeAt(long edgeNanos) {
    nextSlot = grid.nearestSlot(edgeNanos);
    grid.shift(edgeNanos - grid.edgeNanos(nextSlot));
    lastSlot = nextSlot - slots;
    join.claimWithoutListening();
  }

  @Override
  public void takeOver(long frames, Rejoin rejoin) {
    frame = frames;
    join.takeOver(rejoin);
  }

  @Override
  public Phase phase() {
    return join.phase();
  }

  @Override
  public long frame() {
    return frame;
  }

  @Override
  public MacView view() {
    return view;
  }

  @Override
  public Turn nextTurn() {
    long endSlot = nextSlot + Math.max(1, view.gapAfter());
    return turn.set(
        Turn.Kind.FRAME_AND_BEACON, nextSlot, grid.edgeNanos(nextSlot), grid.edgeNanos(endSlot));
  }

  /** A ring's turn is its whole window. */
  @Override
  public @Nullable Turn dataTurn(long afterNanos) {
    return window.isOpenAt(lastSlot) && afterNanos < windowEndNanos()
        ? turn.set(Turn.Kind.DATA, lastSlot, grid.edgeNanos(lastSlot), windowEndNanos())
        : null;
  }

  /** Every other node has had its window between two of this one's. */
  @Override
  public int turnsBetween(int peerId, long fromSlot, long toSlot) {
    return MANY;
  }

  @Override
  public long windowEndNanos() {
    return grid.edgeNanos(window.endSlot());
  }

  @Override
  public int prepare(byte[] packet, boolean goodbye, boolean wantsWindow) {
    if (!join.isDue() || isCovered()) {
      return 0;
    }
    if (!goodbye && join.drawListen()) {
      reporter.count(Counter.LISTENS);
      return 0;
    }
    beacon.id = id;
    beacon.counter = (int) (nextSlot & 0xFF);
    beacon.echo = lastHeardId;
    beacon.confirmed = join.isConfirmed();
    beacon.goodbye = goodbye;
    announcedSlots = wantsWindow && !goodbye ? window.plan(nextSlot, frame + id) : 0;
    beacon.windowSlots = announcedSlots;
    return link.finish(packet, format.write(beacon, packet));
  }

  /** Returns whether a node that does not know of this one has claimed its slot for data. */
  private boolean isCovered() {
    return nextSlot < othersWindowEndSlot;
  }

  @Override
  public void endTurn(Firing outcome) {
    boolean crowdedOut = outcome == Firing.SILENT && join.isDue() && isCovered();
    Firing firing = crowdedOut ? Firing.MISSED : outcome;
    long slot = nextSlot;
    position.endTurn();
    window.endTurn(slot, announcedSlots, firing);
    frame++;
    join.onTurn(firing, slot, isCovered());
    dropSilentNeighbours(slot);
    neighbours.sortFrom(slot);
    unheard.onFrame(frame);
    view.endFrame(lastSlot, slot, join.hasSlot());
    view.judgeLinks(unheard.certainId(), join.isUnheard());
    lastSlot = slot;
    nextSlot = join.nextTurnSlot(slot, frame);
    if (nextSlot == Join.STAYS) {
      nextSlot = slot + slots;
      lastHeardId = NodeId.NONE;
      position.beginFrame(slot);
    }
  }

  private void onVacated() {
    position.vacate();
    view.vacate();
    window.cut();
  }

  @Override
  public void onPacket(byte[] packet, int rssiDbm, long startNanos, long readyNanos) {
    long slot = grid.nearestSlot(startNanos);
    if (!accept(packet, slot)) {
      return;
    }
    long errorNanos = startNanos - grid.edgeNanos(slot);
    Neighbour sender = neighbours.find(beacon.id);
    if (sender == null) {
      if (neighbours.size() == 0) {
        grid.adopt(errorNanos);
        errorNanos = 0;
      }
      sender = neighbours.add(beacon.id, slot, beacon.confirmed);
      if (sender == null) {
        return;
      }
      conflicts.forget(beacon.id);
      reporter.event(EventKind.NEIGHBOUR_FOUND, beacon.id);
    }
    sender.rssiDbm = rssiDbm;
    if (!sender.trusts(slot, beacon.counter)) {
      reporter.count(Counter.BEACONS_DOUBTED);
      return;
    }
    grid.follow(errorNanos, sender.edgeErrorNanos, neighbours.size());
    view.onEdgeError(errorNanos);
    sender.edgeErrorNanos = errorNanos;
    join.onFiring(slot, sender.firedSlot);
    sender.firedSlot = slot;
    sender.windowSlots = Math.min(beacon.windowSlots, slots - 1);
    if (sender.windowSlots > 0) {
      othersWindowEndSlot = Math.max(othersWindowEndSlot, slot + sender.windowSlots);
    }
    if (join.hasSlot()) {
      onPulse(sender, slot, grid.firstSlotFrom(readyNanos));
    }
  }

  @Override
  public void poll(long readyNanos) {
    nextSlot = position.pollRule(nextSlot, grid.firstSlotFrom(readyNanos));
  }

  /**
   * Two nodes in one slot cannot prove their sessions to each other, but others' echoes show the
   * clash.
   */
  @Override
  public void onUnprovenBeacon(byte[] packet, long startNanos) {
    long slot = grid.nearestSlot(startNanos);
    if (slot == lastSlot || slot == nextSlot) {
      unheard.onHeardInOwnSlot(BeaconFormat.senderId(packet));
    }
  }

  @Override
  public void onUntimedPacket(byte[] packet, long nowNanos) {
    if (accept(packet, grid.nearestSlot(nowNanos))) {
      reporter.count(Counter.BEACONS_UNTIMED);
    }
  }

  /** Does all that needs no exact time. Returns whether {@link #beacon} is a live neighbour's. */
  private boolean accept(byte[] packet, long slot) {
    if (packet[0] != PacketKind.BEACON) {
      return false;
    }
    format.read(packet, beacon);
    EventKind mismatch = BeaconFormat.mismatch(packet, format.digest());
    if (!NodeId.isValid(beacon.id)) {
      report(Counter.BEACONS_CORRUPT, EventKind.CORRUPT_BEACON, NodeId.NONE);
    } else if (mismatch != null) {
      conflicts.onStranger(
          beacon.id, mismatch, beacon.digest, beacon.confirmed, beacon.goodbye, frame);
      report(Counter.BEACONS_MISMATCHED, mismatch, beacon.id);
    } else if (beacon.id == id) {
      join.onDuplicateId(beacon, slot, frame);
    } else {
      onBeacon(slot);
      return !beacon.goodbye;
    }
    return false;
  }

  private void onBeacon(long slot) {
    reporter.count(Counter.BEACONS_HEARD);
    if (beacon.echo == id) {
      join.onEchoed();
    } else if (NodeId.isValid(beacon.echo)) {
      onOtherEchoed(slot);
    }
    unheard.onHeard(beacon.id);
    if (slot > lastSlot && window.isOpenAt(slot)) {
      window.cut();
    }
    lastHeardId = beacon.id;
    Neighbour sender = neighbours.find(beacon.id);
    if (sender != null && beacon.goodbye) {
      drop(sender, EventKind.NEIGHBOUR_LEFT);
    } else if (sender != null) {
      neighbours.heard(sender, slot, beacon.confirmed);
    }
  }

  private void onOtherEchoed(long slot) {
    Neighbour echoed = neighbours.find(beacon.echo);
    if (echoed != null) {
      neighbours.echoed(echoed, slot);
    }
    Neighbour before = neighbours.find(lastHeardId);
    if (echoed != null && before != null && beacon.confirmed) {
      neighbours.overheard(before, echoed, slot);
    }
    if (echoed == null || neighbours.timesOut(echoed, neighbours.silentFrames(echoed, slot))) {
      unheard.onEchoed(beacon.echo, frame, join.hasSlot());
    }
  }

  private void onPulse(Neighbour sender, long slot, long readySlot) {
    if (slot == lastSlot || slot == nextSlot) {
      join.onSlotShared(beacon, slot);
    } else if (slot > lastSlot && slot < nextSlot) {
      weighEcho(sender, slot);
      if (join.hasSlot()) {
        onPulseInFrame(sender, slot, readySlot);
      }
    }
  }

  private void onPulseInFrame(Neighbour sender, long slot, long readySlot) {
    if (!position.hasHeardAnybody()) {
      onFirstPulse(slot);
    }
    if (position.isPredecessor(sender.id)) {
      dropSilentNeighbours(slot);
    }
    long movedSlot = position.onPulse(sender, slot, nextSlot, readySlot);
    if (movedSlot >= readySlot) {
      nextSlot = movedSlot;
    }
  }

  /** Learns from {@link #beacon}'s echo whether anybody fires between this node and its sender. */
  private void onFirstPulse(long slot) {
    boolean adjacent = !neighbours.anyBetween(lastSlot, slot);
    window.onFirstPulse(slot, adjacent, beacon.echo == id);
    if (window.isCleared()) {
      join.onAccepted(beacon.id);
    }
    boolean expected =
        beacon.echo == id || beacon.echo == NodeId.NONE || position.isPredecessor(beacon.echo);
    if (adjacent && !expected) {
      // A newcomer that this node has missed may stand there.
      window.cut();
      position.hold();
    }
  }

  private void weighEcho(Neighbour sender, long slot) {
    boolean ignored = ignoresThisNode(slot);
    if (ignored && unheard.isOutOfRange(beacon.echo)) {
      // That node most likely stands between the two, so moving would not help.
      ignored = false;
    }
    if (ignored) {
      join.onIgnored();
    }
    // An empty echo proves no collision: its sender may be deaf.
    join.onEcho(beacon, sender, ignored && beacon.echo != NodeId.NONE, slot);
  }

  /** Returns whether {@link #beacon} should have echoed this node, but does not. */
  private boolean ignoresThisNode(long slot) {
    boolean echoIsDue = join.hasFired() && !position.hasHeardAnybody();
    if (!echoIsDue || beacon.echo == id) {
      return false;
    }
    Neighbour echoed = neighbours.find(beacon.echo);
    return echoed == null || !neighbours.isBetween(echoed, lastSlot, slot);
  }

  private void dropSilentNeighbours(long slot) {
    for (int i = neighbours.size() - 1; i >= 0; i--) {
      Neighbour neighbour = neighbours.get(i);
      if (neighbours.isGone(neighbour, slot)) {
        drop(neighbour, EventKind.NEIGHBOUR_LOST);
      }
    }
  }

  private void drop(Neighbour neighbour, EventKind why) {
    neighbours.remove(neighbour);
    position.forget(neighbour);
    reporter.event(why, neighbour.id);
  }

  private void report(Counter counter, EventKind kind, int peerId) {
    reporter.count(counter);
    reporter.event(kind, peerId);
  }
}
