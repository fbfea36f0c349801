package org.d3sync.internal.mac.mesh;

import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.mac.ConflictTable;
import org.d3sync.internal.mac.MacContext;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.ring.BeaconFormat;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;
import org.jspecify.annotations.Nullable;

/** Reads what other nodes send into the clock and the table. */
final class MeshListener {
  private final int id;
  private final int slots;
  private final int digest;
  private final Reporter reporter;
  private final MeshClock clock;
  private final Numbering numbering;
  private final TwoHopTable table;
  private final Reports reports;
  private final MeshJoin join;
  private final ConflictTable strangers;
  private final MeshStatus status;
  private final SlotHash hash;
  private final Greeting greeting;
  private final Hush hush;
  private final Knock knock;
  private final ChannelCounts channels;
  private final MeshBeacon beacon = new MeshBeacon();
  private final Report report = new Report();

  MeshListener(MacContext node, NetworkSettings network, MeshParts parts) {
    id = node.id();
    reporter = node.reporter();
    slots = network.slots();
    digest = parts.digest;
    clock = parts.clock;
    numbering = parts.numbering;
    table = parts.table;
    reports = parts.reports;
    join = parts.join;
    strangers = parts.strangers;
    status = parts.status;
    hash = parts.hash;
    greeting = parts.greeting;
    hush = parts.hush;
    knock = parts.knock;
    channels = parts.channels;
  }

  /** Returns whether the node has taken over another numbering. */
  boolean onPacket(byte[] packet, int rssiDbm, long startNanos) {
    if (packet[0] == PacketKind.REPORT) {
      onReport(packet, clock.slotAt(startNanos));
      return false;
    }
    if (!accept(packet)) {
      return false;
    }
    long slot = clock.nearestSlot(startNanos);
    long errorNanos = startNanos - clock.edgeNanos(slot);
    boolean isFirstWord = !join.phase().fires() && table.degree() == 0;
    if (clock.sharesNumbering(beacon, startNanos) && !isFirstWord) {
      onBeacon(packet, rssiDbm, slot, errorNanos);
      return false;
    }
    if (isFirstWord || (numbering.yieldsTo(beacon, isAhead(startNanos)) && isCredible())) {
      if (!isFirstWord) {
        greeting.tellOldNeighbours(clock.edgeNanos(slot), clock.numberOf(slot));
      } else if (hash.channels() > 1) {
        join.onFirstHop(slot);
      }
      onBeacon(packet, rssiDbm, clock.adopt(beacon, startNanos), 0);
      numbering.onAdopted();
      knock.end();
      return true;
    }
    reporter.count(Counter.BEACONS_DOUBTED);
    numbering.onDoubted();
    onStranger(startNanos, true);
    KnownNode sender = keepAlive();
    if (sender != null) {
      sender.link.doubted = true;
    }
    return false;
  }

  /** A node with a key can prove itself to one of another numbering only on that one's channel. */
  void onUnprovenBeacon(byte[] packet, long startNanos) {
    if (BeaconFormat.mismatch(packet, digest) != null || !readsInRange(packet)) {
      return;
    }
    if (!clock.sharesNumbering(beacon, startNanos)) {
      onStranger(startNanos, false);
    } else if (!beacon.joined) {
      hush.onUnprovenBeacon();
    } else {
      hush.onUnprovenMember(clock.isQuiet(clock.nearestSlot(startNanos)));
    }
  }

  private void onStranger(long startNanos, boolean isProven) {
    greeting.answer(beacon.id, startNanos, beacon.slotNumber(slots), isProven);
    knock.onStranger(isAhead(startNanos), beacon.asksForHush);
  }

  /** Returns whether the numbering of {@link #beacon}, which started then, is ahead of this one. */
  private boolean isAhead(long startNanos) {
    long slot = clock.nearestSlot(startNanos);
    long slotsAhead = clock.slotsAhead(beacon, slot);
    return slotsAhead > 0 || (slotsAhead == 0 && startNanos < clock.edgeNanos(slot));
  }

  /**
   * A neighbour's beacon may be off by a stall or a bad stamp, so it must say so or do it twice.
   */
  private boolean isCredible() {
    KnownNode sender = table.find(beacon.id);
    return sender == null || !sender.isNeighbour() || sender.link.doubted || beacon.renumbered;
  }

  void onUntimedPacket(byte[] packet) {
    if (packet[0] == PacketKind.BEACON && accept(packet)) {
      reporter.count(Counter.BEACONS_UNTIMED);
      keepAlive();
    }
  }

  /** Notes that a neighbour is alive, and believes nothing else. Returns it, if it is one. */
  private @Nullable KnownNode keepAlive() {
    KnownNode sender = table.find(beacon.id);
    return sender != null && sender.isNeighbour() ? table.hear(beacon.id, beacon.joined) : null;
  }

  /** Does all that needs no time. Returns whether {@link #beacon} is a live node's of this mesh. */
  private boolean accept(byte[] packet) {
    MeshFormat.readHead(packet, beacon);
    EventKind mismatch = BeaconFormat.mismatch(packet, digest);
    if (NodeId.isValid(beacon.id) && mismatch != null) {
      strangers.onStranger(
          beacon.id, mismatch, beacon.digest, beacon.joined, beacon.goodbye, table.frame());
      reporter.count(Counter.BEACONS_MISMATCHED);
      reporter.event(mismatch, beacon.id);
      return false;
    }
    if (!NodeId.isValid(beacon.id) || !readsInRange(packet)) {
      reporter.count(Counter.BEACONS_CORRUPT);
      reporter.event(EventKind.CORRUPT_BEACON, NodeId.NONE);
      return false;
    }
    if (beacon.id == id) {
      join.onOwnId(beacon, table.frame());
      return false;
    }
    reporter.count(Counter.BEACONS_HEARD);
    strangers.forget(beacon.id);
    KnownNode leaving = beacon.goodbye ? table.find(beacon.id) : null;
    if (leaving != null && leaving.isNeighbour()) {
      table.drop(leaving, EventKind.NEIGHBOUR_LEFT);
      leaving.relays = 0;
    }
    return !beacon.goodbye;
  }

  private boolean readsInRange(byte[] packet) {
    if (!MeshFormat.isBeacon(packet)) {
      return false;
    }
    MeshFormat.read(packet, beacon);
    return beacon.slotInFrame < slots && beacon.nextPosition < slots && beacon.offsetCells < slots;
  }

  private void onBeacon(byte[] packet, int rssiDbm, long slot, long errorNanos) {
    channels.onBeacon(hash.channelOf(clock.numberOf(slot)));
    KnownNode sender = table.hear(beacon.id, beacon.joined);
    if (sender == null) {
      return;
    }
    HeardLink link = sender.link;
    clock.follow(errorNanos, sender.heard.edgeErrorNanos, table.degree());
    status.onEdgeError(errorNanos);
    numbering.onShared(beacon);
    sender.heard.edgeErrorNanos = errorNanos;
    sender.heard.rssiDbm = rssiDbm;
    if (link.beacons() == 1) {
      hush.onNewNeighbour();
      knock.end();
    }
    if (beacon.asksForHush) {
      hush.onAsked();
    }
    link.degree = beacon.degree;
    link.established = beacon.established;
    link.doubted = false;
    link.windowStart = clock.ownPosition(beacon.position(clock.cells()));
    link.windowCells = beacon.windowCells;
    if (link.weighCell(beacon.joined && clock.isQuiet(slot), sender.missedBefore)) {
      table.hasNews(sender);
    }
    link.beaconsSinceNamed +=
        join.phase().fires() && link.beaconsSinceNamed < Integer.MAX_VALUE ? 1 : 0;
    table.place(
        sender,
        clock.ownPosition(beacon.nextPosition),
        beacon.weight,
        slot - (long) beacon.ageFrames * slots);
    MeshFormat.readEntries(packet, slots, report);
    reports.read(sender, report, slot);
  }

  /** A report has no slot number, so it counts only from a sender that is known to share ours. */
  private void onReport(byte[] packet, long slot) {
    KnownNode sender = table.find(MeshFormat.reportSender(packet));
    if (sender != null
        && sender.isNeighbour()
        && !sender.link.doubted
        && (table.wasHeardInThisFrame(sender) || isTrustedAlone(sender))) {
      MeshFormat.readEntries(packet, slots, report);
      reports.read(sender, report, slot);
    }
  }

  /** Without its beacon, which was lost. While numberings merge, it may be of another by now. */
  private boolean isTrustedAlone(KnownNode sender) {
    return sender.link.established && !numbering.isNews();
  }
}
