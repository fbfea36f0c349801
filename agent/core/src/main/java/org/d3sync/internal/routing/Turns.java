package org.d3sync.internal.routing;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import org.d3sync.internal.table.LongTable;
import org.d3sync.internal.table.Pool;
import org.jspecify.annotations.Nullable;

/**
 * Shares a node's packets fairly: first among the ports and types of envelope, and within those
 * among the lanes. So a light flow on a port of its own hardly notices an overload on another.
 */
final class Turns {
  /** A lane's turn ends with its envelope, or after so many fragments. */
  private static final int MAX_CHUNKS_IN_A_TURN = 16;

  /** The open lanes of one port and type. */
  static final class Group {
    private final Deque<Lane> awake = new ArrayDeque<>();
    private int lanes;
    private int chunksInTurn;

    int lanes() {
      return lanes;
    }
  }

  private final Pool<Group> spare = new Pool<>(8, Group::new);
  private final LongTable<Group> groups = new LongTable<>();

  /** Those with lanes that are awake. The first has the turn. */
  private final Deque<Group> awake = new ArrayDeque<>();

  void join(Lane lane) {
    long key = Keys.of(lane.type, lane.port, false, 0, 0);
    Group group = groups.get(key);
    if (group == null) {
      group = spare.take();
      groups.add(key, group);
    }
    group.lanes++;
    lane.group = group;
  }

  /** The lane must be asleep. */
  void leave(Lane lane) {
    Objects.requireNonNull(lane.group).lanes--;
    lane.group = null;
  }

  /** Gives the lane turns until it has nothing to send. */
  void wake(Lane lane) {
    if (!lane.isAwake) {
      Group group = Objects.requireNonNull(lane.group);
      if (group.awake.isEmpty()) {
        awake.addLast(group);
      }
      group.awake.addLast(lane);
      lane.isAwake = true;
    }
  }

  void sleep(Lane lane) {
    if (lane.isAwake) {
      Group group = Objects.requireNonNull(lane.group);
      group.awake.remove(lane);
      if (group.awake.isEmpty()) {
        awake.remove(group);
      }
      lane.isAwake = false;
    }
  }

  /** Returns the lane whose turn it is. */
  @Nullable Lane next() {
    return awake.isEmpty() ? null : awake.getFirst().awake.getFirst();
  }

  /** Says that the {@link #next} lane has written a chunk, or has passed. */
  void onTurnUsed(boolean yields) {
    Group group = awake.removeFirst();
    awake.addLast(group);
    if (yields || ++group.chunksInTurn == MAX_CHUNKS_IN_A_TURN) {
      group.chunksInTurn = 0;
      group.awake.addLast(group.awake.removeFirst());
    }
  }
}
