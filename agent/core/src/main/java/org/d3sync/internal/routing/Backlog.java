package org.d3sync.internal.routing;

import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.transport.Outcome;
import org.jspecify.annotations.Nullable;

/** The messages that the agent has taken and has no fate for yet, and where they lately went. */
final class Backlog implements DeliveryView {
  /** Longer than a search for a route, so that a message which finds none has failed by then. */
  static final int OVERDUE_FRAMES = 150;

  static final int MAX_RECEIVERS = 4;

  /** A receiver stays listed for so long after its last message. */
  static final int RECEIVER_FRAMES = 1000;

  /** Any more are made when they are first needed. */
  private static final int USUAL_ENTRIES = 64;

  private static final class Entry {
    long ticket;
    long frame;
    long offeredNanos;
    int receiverId;
    boolean isUsers;
  }

  private static final class Receiver {
    int id;
    long frame;
    boolean failed;
  }

  /** The first {@link #size} wait, oldest first. The rest are spare. */
  private final List<Entry> entries = new ArrayList<>();

  /** The first {@link #listed} count, the one that was sent to last first. */
  private final List<Receiver> receivers = new ArrayList<>();

  private int size;
  private int listed;
  private int usersWaiting;
  private long tickets;
  private long frame;
  private long nowNanos;
  private long confirmedAgeNanos = -1;

  Backlog() {
    while (entries.size() < USUAL_ENTRIES) {
      entries.add(new Entry());
    }
    while (receivers.size() < MAX_RECEIVERS) {
      receivers.add(new Receiver());
    }
  }

  void advance(long newNanos) {
    nowNanos = newNanos;
  }

  /**
   * Notes one more message, and returns its ticket. They count from 0.
   *
   * @param receiverId {@link NodeId#NONE} for a broadcast
   * @param isUsers false for one of the agent's own services
   * @param waitedNanos since it was offered
   */
  long add(int receiverId, boolean isUsers, long waitedNanos) {
    if (size == entries.size()) {
      entries.add(new Entry());
    }
    Entry entry = entries.get(size++);
    entry.ticket = tickets;
    entry.frame = frame;
    entry.offeredNanos = nowNanos - waitedNanos;
    entry.receiverId = isUsers ? receiverId : NodeId.NONE;
    entry.isUsers = isUsers;
    usersWaiting += isUsers ? 1 : 0;
    list(entry.receiverId);
    return tickets++;
  }

  void finish(long ticket, Outcome outcome) {
    for (int i = 0; i < size; i++) {
      if (entries.get(i).ticket == ticket) {
        Entry entry = entries.remove(i);
        entries.add(entry);
        size--;
        noteFate(entry, outcome);
        return;
      }
    }
  }

  private void noteFate(Entry entry, Outcome outcome) {
    usersWaiting -= entry.isUsers ? 1 : 0;
    if (entry.isUsers && outcome == Outcome.DELIVERED) {
      confirmedAgeNanos = nowNanos - entry.offeredNanos;
    }
    Receiver receiver = list(entry.receiverId);
    if (receiver != null) {
      receiver.failed = outcome != Outcome.SENT && outcome != Outcome.DELIVERED;
    }
  }

  /** Puts a receiver first. A new one takes the place of the last. */
  private @Nullable Receiver list(int id) {
    if (id == NodeId.NONE) {
      return null;
    }
    int index = 0;
    while (index < listed && receivers.get(index).id != id) {
      index++;
    }
    Receiver receiver = receivers.remove(Math.min(index, MAX_RECEIVERS - 1));
    receivers.add(0, receiver);
    if (index == listed) {
      listed = Math.min(MAX_RECEIVERS, listed + 1);
      receiver.id = id;
      receiver.failed = false;
    }
    receiver.frame = frame;
    return receiver;
  }

  /** Makes all messages a frame older. The receiver of the oldest stays listed. */
  void onFrame() {
    frame++;
    Entry oldest = oldestOfUsers();
    if (oldest != null) {
      list(oldest.receiverId);
    }
    while (listed > 0 && frame - receivers.get(listed - 1).frame > RECEIVER_FRAMES) {
      listed--;
    }
  }

  private @Nullable Entry oldestOfUsers() {
    for (int i = 0; i < size; i++) {
      if (entries.get(i).isUsers) {
        return entries.get(i);
      }
    }
    return null;
  }

  boolean hasOverdue() {
    return size > 0 && frame - entries.get(0).frame >= OVERDUE_FRAMES;
  }

  @Override
  public int waiting() {
    return usersWaiting;
  }

  @Override
  public long waitingAgeNanos() {
    Entry oldest = oldestOfUsers();
    return oldest == null ? 0 : nowNanos - oldest.offeredNanos;
  }

  @Override
  public long confirmedAgeNanos() {
    return confirmedAgeNanos;
  }

  @Override
  public int receivers() {
    return listed;
  }

  @Override
  public int receiverId(int index) {
    return receivers.get(index).id;
  }

  @Override
  public int waitingFor(int index) {
    int count = 0;
    for (int i = 0; i < size; i++) {
      count += entries.get(i).receiverId == receiverId(index) ? 1 : 0;
    }
    return count;
  }

  @Override
  public boolean hasFailed(int index) {
    return receivers.get(index).failed;
  }
}
