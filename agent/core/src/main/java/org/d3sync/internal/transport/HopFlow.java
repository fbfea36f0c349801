package org.d3sync.internal.transport;

import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.report.Counter;
import org.jspecify.annotations.Nullable;

/**
 * Envelopes that are crossing one hop, and that the neighbour takes in their order. A neighbour
 * that cannot take one holds up this flow alone.
 */
public final class HopFlow {
  /** Told of what becomes of the envelopes. */
  public interface Listener {
    /** The flow has got on, or the neighbour says that it holds its envelopes. */
    void onProgress();

    /** All of the envelope has been on the air. */
    void onLeft(Envelope envelope);

    /** The neighbour has taken it, or it was for all and has left. It is the listener's again. */
    void onCrossed(Envelope envelope);
  }

  private static final int MAX_ENVELOPES = HopSender.MAX_CROSSINGS / 2;

  private final Transport transport;
  private final Listener listener;
  private final List<Crossing> crossings = new ArrayList<>(8);
  private @Nullable HopSender hop;
  private int bytes;

  /** It shrinks to one when the neighbour holds an envelope, and grows as that takes them. */
  private int maxEnvelopes = MAX_ENVELOPES;

  public HopFlow(Transport transport, Listener listener) {
    this.transport = transport;
    this.listener = listener;
  }

  /** Returns the neighbour of the envelopes that are crossing, or {@link NodeId#NONE} for all. */
  public int hopId() {
    return hop == null ? NodeId.NONE : hop.peerId;
  }

  public int size() {
    return crossings.size();
  }

  /** Returns the content of the envelopes that are crossing. */
  public int bytes() {
    return bytes;
  }

  /** Returns whether the neighbour holds the first envelope. */
  public boolean isHeld() {
    return !crossings.isEmpty() && crossings.get(0).isHeld;
  }

  /** Returns whether all of each envelope has been on the air. */
  public boolean hasLeft() {
    return crossings.isEmpty() || crossings.get(crossings.size() - 1).hasLeft();
  }

  /** Returns about how much of a packet the bytes that are due would fill. */
  public int dueBytes() {
    int count = 0;
    for (int i = 0; i < crossings.size(); i++) {
      int due = crossings.get(i).due.cardinality();
      count += due == 0 ? 0 : Crossing.wholeBytes(hopId(), due);
    }
    return count;
  }

  /** Returns whether one more envelope may begin on this hop, or with none to all neighbours. */
  public boolean accepts(int hopId) {
    if (hopId == NodeId.NONE) {
      return crossings.isEmpty() || hop == null;
    }
    if (crossings.isEmpty()) {
      return transport.senderTo(hopId).freeNumbers() > 0;
    }
    // No few flows may take all of a hop's numbers.
    return hop != null
        && hop.peerId == hopId
        && !isHeld()
        && crossings.size() < Math.min(maxEnvelopes, hop.freeNumbers());
  }

  /** Returns whether this envelope, as the next, could begin in this packet. */
  public boolean fits(Envelope envelope, int hopId, PacketWriter packet) {
    int length = transport.format.headerBytes(envelope, hopId, follows(hopId)) + envelope.length;
    return Crossing.mayBegin(envelope, hopId, Crossing.wholeBytes(hopId, length), packet);
  }

  /** Returns whether this envelope must wait until one of the open broadcasts has left. */
  public boolean awaitsOthers(Envelope envelope, int hopId, PacketWriter packet) {
    if (hopId != NodeId.NONE || transport.broadcasts.hasRoom()) {
      return false;
    }
    int length = transport.format.headerBytes(envelope, hopId, false) + envelope.length;
    return Crossing.leastBytes(envelope, hopId, Crossing.wholeBytes(hopId, length), packet)
        > packet.capacityBytes();
  }

  private boolean follows(int hopId) {
    return hopId != NodeId.NONE && !crossings.isEmpty();
  }

  /** Takes an envelope for a hop that it {@link #accepts}. */
  public void add(Envelope envelope, int hopId) {
    hop = hopId == NodeId.NONE ? null : transport.senderTo(hopId);
    Crossing crossing = transport.crossings.take();
    crossing.begin(this, envelope, transport.format, follows(hopId));
    if (hop != null) {
      hop.add(crossing);
    } else {
      transport.broadcasts.add(crossing);
    }
    crossings.add(crossing);
    bytes += envelope.length;
  }

  public boolean hasDue() {
    return firstDue() >= 0;
  }

  /** Writes one chunk of what {@link #hasDue}. Returns false if the packet has no room. */
  public boolean write(PacketWriter packet) {
    int index = firstDue();
    return crossings.get(index).write(packet, crossings.get(Math.max(0, index - 1)).number);
  }

  private int firstDue() {
    for (int i = 0; i < crossings.size(); i++) {
      if (!crossings.get(i).due.isEmpty()) {
        return i;
      }
    }
    return -1;
  }

  /** Gives up the newest crossing, and returns its envelope, or null if there is none. */
  public @Nullable Envelope withdrawLast() {
    maxEnvelopes = MAX_ENVELOPES;
    return crossings.isEmpty() ? null : end(crossings.get(crossings.size() - 1));
  }

  boolean isFirst(Crossing crossing) {
    return crossings.indexOf(crossing) == 0;
  }

  void onSent(Crossing crossing, boolean isRepeat, boolean hasJustLeft) {
    if (isRepeat) {
      transport.reporter.count(Counter.DATA_REPEATED);
    } else {
      listener.onProgress();
    }
    if (hasJustLeft) {
      listener.onLeft(crossing.envelope());
    }
    if (hop != null) {
      hop.onSent();
    } else if (hasJustLeft) {
      listener.onCrossed(end(crossing));
    }
  }

  void onHeld(Crossing crossing) {
    crossing.isHeld = true;
    crossing.due.clear();
    if (isFirst(crossing)) {
      maxEnvelopes = 1;
      listener.onProgress();
    }
  }

  void onTaken(Crossing crossing) {
    maxEnvelopes = Math.min(MAX_ENVELOPES, maxEnvelopes + (crossing.isHeld ? 0 : 1));
    listener.onProgress();
    listener.onCrossed(end(crossing));
  }

  private Envelope end(Crossing crossing) {
    crossings.remove(crossings.indexOf(crossing));
    if (hop != null) {
      hop.remove(crossing);
    } else {
      transport.broadcasts.remove(crossing);
    }
    transport.crossings.release(crossing);
    bytes -= crossing.envelope().length;
    return crossing.envelope();
  }
}
