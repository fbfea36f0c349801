package org.d3sync.internal.routing;

import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.table.LongTable;
import org.d3sync.internal.table.Pool;
import org.d3sync.internal.transport.Envelope;
import org.jspecify.annotations.Nullable;

/**
 * The ways back to the nodes whose envelopes have come by. So a node that reports to a gateway can
 * be confirmed and polled without announcing itself.
 */
final class Trails {
  static final int MAX_TRAILS = 4096;

  /** A longer way replaces a trail only if nothing has come by the shorter for so long. */
  private static final int FRESH_FRAMES = 2;

  /** How long one envelope is watched for coming by again. */
  private static final int WATCH_FRAMES = 8;

  /** The neighbour from which a node's envelopes came last. */
  static final class Trail {
    int nextHopId;
    int hops;

    /** When a message that is no reply last took it. */
    long usedFrame;

    private long laidFrame;
    private long laidNanos;

    /** The neighbour that this node last had to pass that node's envelopes to. */
    private int onwardId;

    private long watchedKey;
    private int watchedHops;
    private long watchedFrame;
  }

  private final Now now;
  private final Links links;
  private final Pool<Trail> spare = new Pool<>(4, Trail::new);
  private final LongTable<Trail> trails = new LongTable<>();

  Trails(Now now, Links links) {
    this.now = now;
    this.links = links;
  }

  @Nullable Trail find(int destinationId) {
    return trails.get(destinationId);
  }

  /**
   * Returns whether a trail may stand in for a route that is missing or lost. Its first hop must
   * still be a neighbour. Others may go on sending by a route that this node has announced, so a
   * trail from before its loss could lead to them, and so in a circle.
   */
  boolean isOpen(Trail trail, @Nullable Route route) {
    boolean isOutdated =
        route != null && route.isBeingRetracted(now) && trail.laidFrame < route.aliveFrame;
    return !isOutdated && links.costOf(trail.nextHopId) < Links.UNUSABLE;
  }

  /** {@code onwardId} is the envelope's next hop, or {@link NodeId#NONE}. */
  void learn(Envelope envelope, int onwardId) {
    Trail trail = trails.use(envelope.originId);
    if (trail == null) {
      trail = trails.removeFirstOf(MAX_TRAILS);
      trail = trail == null ? spare.take() : trail;
      trail.onwardId = NodeId.NONE;
      trail.usedFrame = Now.LONG_AGO;
      trail.watchedFrame = Now.LONG_AGO;
      trails.add(envelope.originId, trail);
    } else if (envelope.hops > trail.hops
        && envelope.fromId != trail.nextHopId
        && (now.framesSince(trail.laidFrame) < FRESH_FRAMES || mayHaveComeBack(envelope, trail))
        && links.works(trail.nextHopId)) {
      return;
    }
    trail.nextHopId = envelope.fromId;
    trail.hops = envelope.hops;
    trail.laidFrame = now.frame;
    trail.laidNanos = now.nanos;
    trail.onwardId = onwardId == NodeId.NONE ? trail.onwardId : onwardId;
  }

  /**
   * The way of an envelope that has been here before leads in a circle. An old reliable message may
   * also be its origin's repeat, over a new way.
   */
  private static boolean mayHaveComeBack(Envelope envelope, Trail trail) {
    return envelope.hops >= trail.hops + 2
        && envelope.leftNanos - trail.laidNanos < 0
        && (envelope.type != Envelope.Type.RELIABLE || envelope.fromId == trail.onwardId);
  }

  /** Forgets a trail that this envelope, which is about to take it, shows to lead in a circle. */
  void check(Envelope envelope) {
    Trail trail = trails.get(envelope.destinationId);
    if (trail == null) {
      return;
    }
    long key = Keys.of(envelope, envelope.originId, envelope.sequence);
    if (trail.nextHopId == envelope.fromId
        || (key == trail.watchedKey && envelope.hops > trail.watchedHops + 1)) {
      forget(envelope.destinationId);
    } else if (now.framesSince(trail.watchedFrame) >= WATCH_FRAMES) {
      trail.watchedKey = key;
      trail.watchedHops = envelope.hops;
      trail.watchedFrame = now.frame;
    }
  }

  /** Forgets a trail that leads to a neighbour which is itself seeking that node. */
  void onSearch(int neighbourId, int destinationId) {
    Trail trail = trails.get(destinationId);
    if (trail != null && trail.nextHopId == neighbourId) {
      forget(destinationId);
    }
  }

  void forget(int destinationId) {
    Trail trail = trails.remove(destinationId);
    if (trail != null) {
      spare.release(trail);
    }
  }
}
