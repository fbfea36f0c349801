package org.d3sync.internal.routing;

import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.table.LongTable;
import org.d3sync.internal.table.Pool;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;
import org.jspecify.annotations.Nullable;

/** The messages that the agent has taken and has no fate for yet, and where they lately went. */
final class Backlog implements DeliveryView {
  /** Longer than a search for a route, so that a message which finds none has failed by then. */
  static final int OVERDUE_FRAMES = 150;

  private static final int REFUSING_FRAMES = 16;

  static final int MAX_RECEIVERS = 4;

  /** A receiver stays listed for so long after its last message. */
  static final int RECEIVER_FRAMES = 1000;

  /** One message. */
  static final class Entry {
    boolean isUsers;

    /** Whether its user tries again when it fails. */
    boolean isKept;

    int bytes;
    int copies;
    private long frame;
    private long offeredNanos;
    private int receiverId;
  }

  private static final class Receiver {
    int id;
    long frame;
    boolean failed;
  }

  private final Now now;
  private final Pool<Entry> spare = new Pool<>(32, Entry::new);

  /** By ticket, oldest first. */
  private final LongTable<Entry> entries = new LongTable<>();

  /** The first {@link #listed} count, the one that was sent to last first. */
  private final List<Receiver> receivers = new ArrayList<>();

  private int listed;
  private int usersWaiting;
  private long tickets;
  private long frame;
  private long refusedFrame = Now.LONG_AGO;
  private long servedFrame = Now.LONG_AGO;
  private long confirmedAgeNanos = -1;

  Backlog(Now now) {
    this.now = now;
    while (receivers.size() < MAX_RECEIVERS) {
      receivers.add(new Receiver());
    }
  }

  int size() {
    return entries.size();
  }

  @Nullable Entry find(long ticket) {
    return ticket < 0 ? null : entries.get(ticket);
  }

  /** Notes one more message, and returns its ticket. They count from 0. */
  long add(Message message) {
    Entry entry = spare.take();
    entry.isUsers = Port.carriesUserData(message.port());
    entry.isKept = message.isKept();
    entry.bytes = message.length();
    entry.copies = 1;
    entry.frame = frame;
    entry.offeredNanos = now.nanos - message.ageNanos();
    boolean namesOne = entry.isUsers && NodeId.isValid(message.peerId());
    entry.receiverId = namesOne ? message.peerId() : NodeId.NONE;
    entries.add(tickets, entry);
    usersWaiting += entry.isUsers ? 1 : 0;
    list(entry.receiverId);
    return tickets++;
  }

  void finish(long ticket, Outcome outcome) {
    Entry entry = entries.remove(ticket);
    if (entry != null) {
      noteFate(entry, outcome);
      spare.release(entry);
    }
  }

  private void noteFate(Entry entry, Outcome outcome) {
    usersWaiting -= entry.isUsers ? 1 : 0;
    if (entry.isUsers && outcome == Outcome.DELIVERED) {
      confirmedAgeNanos = now.nanos - entry.offeredNanos;
    }
    boolean isServed = outcome == Outcome.SENT || outcome == Outcome.DELIVERED;
    servedFrame = isServed ? frame : servedFrame;
    Receiver receiver = list(entry.receiverId);
    if (receiver != null && outcome != Outcome.REPLACED) {
      receiver.failed = !isServed;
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
    for (var each = entries.first(); each != null; each = each.later()) {
      if (each.value().isUsers) {
        return each.value();
      }
    }
    return null;
  }

  void onRefusals(int count) {
    refusedFrame = count > 0 ? frame : refusedFrame;
  }

  /** Returns whether messages have lately been refused although others are getting through. */
  boolean isRefusing() {
    return frame - refusedFrame < REFUSING_FRAMES && frame - servedFrame < REFUSING_FRAMES;
  }

  boolean hasOverdue() {
    var oldest = entries.first();
    return oldest != null && frame - oldest.value().frame >= OVERDUE_FRAMES;
  }

  @Override
  public int waiting() {
    return usersWaiting;
  }

  @Override
  public long waitingAgeNanos() {
    Entry oldest = oldestOfUsers();
    return oldest == null ? 0 : now.nanos - oldest.offeredNanos;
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
    for (var each = entries.first(); each != null; each = each.later()) {
      count += each.value().receiverId == receiverId(index) ? 1 : 0;
    }
    return count;
  }

  @Override
  public boolean hasFailed(int index) {
    return receivers.get(index).failed;
  }
}
