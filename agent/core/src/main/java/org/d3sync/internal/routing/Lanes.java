package org.d3sync.internal.routing;

import java.util.Objects;
import java.util.function.Supplier;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.Reporter;
import org.d3sync.internal.table.LongTable;
import org.d3sync.internal.table.Pool;
import org.d3sync.internal.transport.Envelope;
import org.d3sync.internal.transport.Outcome;
import org.d3sync.internal.transport.PacketWriter;
import org.jspecify.annotations.Nullable;

/** All that waits in a node for its next hop. It finds each lane its way, and gives up on some. */
final class Lanes {
  /** How long envelopes wait for a way to go. */
  static final int NO_ROUTE_FRAMES = 100;

  /** How long they wait on a way that does not move. */
  static final int STUCK_FRAMES = 400;

  /** The most of other nodes' envelopes that a relay holds, and of their bytes. */
  static final int MAX_RELAYED = 4096;

  static final int MAX_RELAYED_BYTES = 1 << 20;

  /** The lanes of one port and type share this much, and each may have two envelopes besides. */
  private static final int SHARED_BYTES = 2400;

  private static final int LEAST_ENVELOPES = 2;

  private final int ownId;
  private final Now now;
  private final Links links;
  private final Ways ways;
  private final Reporter reporter;
  private final Supplier<Lane> maker;
  private final Pool<Lane> spare;
  private final LongTable<Lane> open = new LongTable<>();
  private final Turns turns = new Turns();

  /** Counted at each turn, and since then only raised. */
  private int relayed;

  private int relayedBytes;

  Lanes(int ownId, Now now, Links links, Ways ways, Supplier<Lane> maker, Reporter reporter) {
    this.ownId = ownId;
    this.now = now;
    this.links = links;
    this.ways = ways;
    this.maker = maker;
    this.reporter = reporter;
    spare = new Pool<>(12, maker);
  }

  /** Returns a lane that the source keeps, and {@linkplain #wake wakes} when it has something. */
  Lane laneFor(Source source, Envelope.Type type, int port, long key, int linkId) {
    Lane lane = maker.get();
    lane.source = source;
    lane.type = type;
    lane.port = port;
    lane.key = ~key;
    lane.linkId = linkId;
    return lane;
  }

  void wake(Lane lane) {
    if (lane.group == null) {
      lane.movedFrame = now.frame;
      lane.wayFrame = now.frame;
      open.add(lane.key, lane);
      turns.join(lane);
    }
    turns.wake(lane);
  }

  private static long keyOf(Envelope envelope, int linkId) {
    boolean isByLink = linkId != Lane.ROUTED && linkId != NodeId.NONE;
    return Keys.of(envelope, envelope.originId, isByLink ? linkId : envelope.destinationId);
  }

  /** Returns the lane that this envelope would take over this link, if that is open. */
  @Nullable Lane find(Envelope envelope, int linkId) {
    return open.get(keyOf(envelope, linkId));
  }

  /** Returns whether a lane has its share, and what feeds it should wait. */
  boolean isFull(@Nullable Lane lane) {
    return lane != null
        && lane.size() >= LEAST_ENVELOPES
        && lane.bytes() * Objects.requireNonNull(lane.group).lanes() >= SHARED_BYTES;
  }

  /** Returns whether this node may take any more of other nodes' envelopes. */
  boolean hasRoom() {
    return relayed < MAX_RELAYED && relayedBytes < MAX_RELAYED_BYTES;
  }

  /** Queues an envelope for a neighbour, for all of them, or as {@link Lane#ROUTED}. */
  void add(Envelope envelope, int linkId) {
    Lane lane = find(envelope, linkId);
    if (lane == null) {
      lane = spare.take();
      lane.key = keyOf(envelope, linkId);
      lane.type = envelope.type;
      lane.port = envelope.port;
      lane.destinationId = envelope.destinationId;
      lane.linkId = linkId;
      lane.isRelayed = envelope.originId != ownId;
    }
    relayed += lane.isRelayed ? 1 : 0;
    relayedBytes += lane.isRelayed ? envelope.length : 0;
    lane.add(envelope);
    wake(lane);
    seekWay(lane);
  }

  /** A confirmation that has lost its way is asked for again by its origin, over a new way. */
  private void seekWay(Lane lane) {
    boolean mayWait =
        lane.type == Envelope.Type.CONFIRMATION
            || (lane.type == Envelope.Type.ECHO && now.framesSince(lane.wayFrame) < 4);
    if (lane.linkId == Lane.ROUTED && !mayWait) {
      ways.want(lane.destinationId);
    }
  }

  private int hopOf(Lane lane) {
    return lane.linkId == Lane.ROUTED ? ways.nextHopTo(lane.destinationId) : lane.linkId;
  }

  /** Returns whether any lane has something to do. */
  boolean isBusy() {
    for (var each = open.first(); each != null; each = open.first()) {
      if (!each.value().isIdle()) {
        return true;
      }
      close(each.value());
    }
    return false;
  }

  /** Returns how many of other nodes' envelopes wait here. */
  int relayed() {
    count();
    return relayed;
  }

  private void count() {
    relayed = 0;
    relayedBytes = 0;
    for (var each = open.first(); each != null; each = each.later()) {
      Lane lane = each.value();
      relayed += lane.isRelayed ? lane.size() : 0;
      relayedBytes += lane.isRelayed ? lane.bytes() : 0;
    }
  }

  private void closeIdle() {
    for (var each = open.first(); each != null; ) {
      Lane lane = each.value();
      each = each.later();
      if (lane.isIdle()) {
        close(lane);
      }
    }
  }

  private void close(Lane lane) {
    turns.sleep(lane);
    turns.leave(lane);
    open.remove(lane.key);
    if (lane.source == null) {
      spare.release(lane);
    }
  }

  /** Acknowledgements and routes have come since the last turn, so any lane may go on. */
  void onTurn() {
    closeIdle();
    count();
    for (var each = open.first(); each != null; each = each.later()) {
      leaveBrokenHop(each.value());
      turns.wake(each.value());
    }
  }

  private void leaveBrokenHop(Lane lane) {
    int hopId = lane.crossingHopId();
    if (hopId != NodeId.NONE && hopId != hopOf(lane) && (!links.works(hopId) || lane.isHeld())) {
      lane.withdraw();
    }
  }

  /** Returns about how much could be sent now, or at least so much. */
  int readyBytes(int enoughBytes) {
    int bytes = 0;
    for (var each = open.first(); each != null && bytes < enoughBytes; each = each.later()) {
      bytes += each.value().isAwake ? each.value().readyBytes(hopOf(each.value())) : 0;
    }
    return bytes;
  }

  void fill(PacketWriter packet) {
    int passes = 0;
    for (Lane lane = turns.next(); lane != null && passes <= open.size(); lane = turns.next()) {
      Lane.Turn turn = lane.write(packet, hopOf(lane));
      if (turn == Lane.Turn.HAD_NO_ROOM) {
        return;
      } else if (turn == Lane.Turn.HAD_NOTHING) {
        turns.sleep(lane);
      } else {
        // One that passes stays in the round, so that it gets the next place that is free.
        passes += turn == Lane.Turn.PASSED ? 1 : 0;
        turns.onTurnUsed(turn != Lane.Turn.WROTE_PART);
      }
    }
  }

  void onFrame() {
    closeIdle();
    for (var each = open.first(); each != null; each = each.later()) {
      Lane lane = each.value();
      if (lane.linkId == Lane.ROUTED) {
        tendRouted(lane);
      } else if (lane.linkId != NodeId.NONE && (!links.works(lane.linkId) || isStuck(lane))) {
        // A flood has other links.
        lane.clear(Outcome.NO_ROUTE);
      }
    }
  }

  private void tendRouted(Lane lane) {
    seekWay(lane);
    leaveBrokenHop(lane);
    int hopId = hopOf(lane);
    lane.wayFrame = hopId == NodeId.NONE ? lane.wayFrame : now.frame;
    if (now.framesSince(lane.wayFrame) > NO_ROUTE_FRAMES || isStuck(lane)) {
      int dropped = lane.clear(hopId == NodeId.NONE ? Outcome.NO_ROUTE : Outcome.NO_AIRTIME);
      reporter.add(Counter.RELAY_DROPPED, lane.isRelayed ? dropped : 0);
    } else if (links.maxHops() == 1 && lane.type != Envelope.Type.RELIABLE && !links.works(hopId)) {
      // There is no other way, and it may hear this node without being heard.
      lane.abandonCrossing();
    }
  }

  /** A source gives up by its own rules. */
  private boolean isStuck(Lane lane) {
    return lane.source == null && now.framesSince(lane.movedFrame) > STUCK_FRAMES;
  }
}
