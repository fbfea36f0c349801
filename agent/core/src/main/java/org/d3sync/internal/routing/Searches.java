package org.d3sync.internal.routing;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.random.RandomGenerator;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.table.LongTable;
import org.d3sync.internal.table.Pool;
import org.d3sync.internal.transport.Envelope;
import org.jspecify.annotations.Nullable;

/**
 * The searches for nodes that spread through a mesh, this node's own and those that it passes on.
 * They take no room among the routes, so searches for absent nodes harm nobody.
 *
 * <p>A request has the destination announce itself to the whole mesh. A node that seeks many others
 * calls them instead: it announces itself, and each answers with a message, which leaves a trail.
 */
final class Searches {
  private static final int MAX_SEARCHES = 4096;
  private static final int FORGETTING_FRAMES = 512;
  private static final int REQUEST_COPIES = 3;
  private static final int CALL_COPIES = 2;

  /** The least time between two searches for one node. Later ones wait up to 32 times as long. */
  private static final int PAUSE_FRAMES = 8;

  private static final int EAGER_TRIES = 3;
  private static final int MAX_BACKOFFS = 5;

  /** A request that comes again within this time has come round a loop. */
  private static final int ECHO_FRAMES = 3 * PAUSE_FRAMES;

  /** A node calls once it has sought more nodes than this lately. It forgets one in each period. */
  private static final int FEW_NODES = 4;

  private static final int FORGETTING_ONE_FRAMES = 64;
  private static final int MAX_OWN_IN_A_FRAME = 64;

  private static final class Search {
    int destinationId;

    /** {@link NodeId#NONE} in a request. */
    int callerId;

    boolean any;
    int sequence;
    int copiesLeft;
    long spreadFrame;
    long copiedFrame;

    // Of this node's own searches.
    int tries;
    long triedFrame;
  }

  private final int ownId;
  private final Now now;
  private final RandomGenerator random;
  private final Pool<Search> spare = new Pool<>(4, Search::new);
  private final LongTable<Search> searches = new LongTable<>();

  /** Those with copies left, in the order of their turns. */
  private final Deque<Search> spreading = new ArrayDeque<>();

  private int latelySought;
  private int ownInFrame;

  Searches(int ownId, Now now, RandomGenerator random) {
    this.ownId = ownId;
    this.now = now;
    this.random = random;
  }

  private static long keyOf(int destinationId, int callerId) {
    return ((long) callerId << 24) | destinationId;
  }

  private Search open(int destinationId, int callerId) {
    Search search = searches.use(keyOf(destinationId, callerId));
    if (search == null) {
      forget(searches.removeFirstOf(MAX_SEARCHES));
      search = spare.take();
      search.destinationId = destinationId;
      search.callerId = callerId;
      search.copiesLeft = 0;
      search.tries = 0;
      search.spreadFrame = Now.LONG_AGO;
      search.triedFrame = Now.LONG_AGO;
      searches.add(keyOf(destinationId, callerId), search);
    }
    return search;
  }

  private void forget(@Nullable Search search) {
    if (search != null) {
      stop(search);
      spare.release(search);
    }
  }

  private void stop(Search search) {
    if (search.copiesLeft > 0) {
      search.copiesLeft = 0;
      spreading.remove(search);
    }
  }

  private void spread(Search search, boolean any, int sequence) {
    stop(search);
    search.any = any;
    search.sequence = sequence;
    search.copiesLeft = search.callerId == NodeId.NONE ? REQUEST_COPIES : CALL_COPIES;
    search.spreadFrame = now.frame;
    search.copiedFrame = Now.LONG_AGO;
    spreading.addFirst(search);
  }

  boolean isSought(int destinationId) {
    return searches.get(keyOf(destinationId, NodeId.NONE)) != null;
  }

  /**
   * Seeks a node, unless it has done so too recently.
   *
   * @param route what is known of an earlier or a poor route
   * @param leastPauseFrames how long ago the last search must be, at least
   * @return whether it has called, so that this node must announce itself
   */
  boolean seek(int destinationId, @Nullable Route route, int leastPauseFrames) {
    Search search = open(destinationId, NodeId.NONE);
    int backoffs = Math.min(MAX_BACKOFFS, Math.max(0, search.tries - EAGER_TRIES));
    // The answer to a request for any route may be one that is too old for this node.
    boolean wasTooWeak = route != null && search.tries > 0 && search.any;
    boolean isDue =
        now.framesSince(search.triedFrame) >= Math.max(leastPauseFrames, PAUSE_FRAMES << backoffs);
    if (!(isDue || wasTooWeak) || ownInFrame == MAX_OWN_IN_A_FRAME) {
      return false;
    }
    ownInFrame++;
    latelySought += search.triedFrame == Now.LONG_AGO && latelySought <= 2 * FEW_NODES ? 1 : 0;
    search.triedFrame = now.frame;
    search.tries++;
    if (route != null || latelySought <= FEW_NODES) {
      spread(search, route == null, route == null ? 0 : route.nextSequence());
      return false;
    }
    // A call crosses the whole mesh, and its answer comes back as far.
    search.tries = Math.max(search.tries, EAGER_TRIES + 1);
    search.any = false;
    Search call = open(destinationId, ownId);
    spread(call, true, call.spreadFrame == Now.LONG_AGO ? random.nextInt(256) : call.sequence + 1);
    return true;
  }

  /** Says that there is a good way to a node, so that the next search may be prompt. */
  void onFound(int destinationId) {
    Search search = searches.get(keyOf(destinationId, NodeId.NONE));
    if (search != null && search.tries > 0) {
      search.tries = 0;
      search.triedFrame = Math.min(search.triedFrame, now.frame - PAUSE_FRAMES + 2);
    }
  }

  /** Stops spreading a request that this route answers. */
  void onRoute(Route route) {
    Search search = searches.get(keyOf(route.destinationId, NodeId.NONE));
    if (search != null
        && route.exists()
        && (search.any || !Route.isNewer(search.sequence, route.sequence))) {
      stop(search);
    }
  }

  /** Passes on a request that this node cannot answer, unless it has just done so. */
  void passOnRequest(int destinationId, boolean any, int sequence) {
    Search search = open(destinationId, NodeId.NONE);
    boolean asksForMore = !any && (search.any || Route.isNewer(sequence, search.sequence));
    if (asksForMore || now.framesSince(search.spreadFrame) >= ECHO_FRAMES) {
      spread(search, any, sequence);
    }
  }

  /** Returns whether a call is new, and if it is for another node passes it on. */
  boolean onCall(int destinationId, int callerId, int serial) {
    if (callerId == ownId || !NodeId.isValid(callerId)) {
      return false;
    }
    Search call = open(destinationId, callerId);
    if ((byte) (serial - call.sequence) <= 0
        && now.framesSince(call.spreadFrame) < 4 * ECHO_FRAMES) {
      return false;
    }
    spread(call, true, serial);
    if (destinationId == ownId) {
      stop(call);
    }
    return true;
  }

  void onFrame() {
    ownInFrame = 0;
    latelySought -= latelySought > 0 && now.frame % FORGETTING_ONE_FRAMES == 0 ? 1 : 0;
    for (var oldest = searches.first(); oldest != null; oldest = searches.first()) {
      Search search = oldest.value();
      if (now.framesSince(Math.max(search.spreadFrame, search.triedFrame)) < FORGETTING_FRAMES) {
        return;
      }
      forget(searches.remove(oldest.key()));
    }
  }

  /** Each search has one copy in a frame, so that each copy has a chance of its own to arrive. */
  boolean isDue() {
    Search next = spreading.peekFirst();
    return next != null && next.copiedFrame < now.frame;
  }

  void write(Envelope into, int maxBytes) {
    while (isDue() && into.length + RouteFormat.ENTRY_BYTES <= maxBytes) {
      Search search = spreading.removeFirst();
      if (search.callerId == NodeId.NONE) {
        RouteFormat.writeRequest(into, search.destinationId, search.any, search.sequence);
      } else {
        RouteFormat.writeCall(into, search.destinationId, search.callerId, search.sequence);
      }
      search.copiedFrame = now.frame;
      if (--search.copiesLeft > 0) {
        spreading.addLast(search);
      }
    }
  }
}
