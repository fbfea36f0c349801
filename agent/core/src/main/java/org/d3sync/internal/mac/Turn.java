package org.d3sync.internal.mac;

import org.d3sync.internal.link.NodeId;

/**
 * A stretch of time that is a node's own. The MAC fills one again and again, so it holds only until
 * the next call to the MAC.
 */
public final class Turn {
  /** What a turn is for. */
  public enum Kind {
    /** A frame begins, and the MAC plans it. Nothing is sent. */
    FRAME,
    /** A beacon leaves on the edge, if the MAC has one. */
    BEACON,
    /** Both of those. */
    FRAME_AND_BEACON,
    /** A further beacon leaves on the edge, if there is airtime to spare. */
    EXTRA_BEACON,
    DATA;

    public boolean beginsFrame() {
      return this == FRAME || this == FRAME_AND_BEACON;
    }

    public boolean hasBeacon() {
      return this != FRAME && this != DATA;
    }
  }

  private Kind kind = Kind.FRAME;
  private long slot;
  private long startNanos;
  private long endNanos;
  private boolean carriesHello;
  private int helloPeerId = NodeId.NONE;

  /** Returns this turn with other values, and with room for a hello. */
  public Turn set(Kind kind, long slot, long startNanos, long endNanos) {
    this.kind = kind;
    this.slot = slot;
    this.startNanos = startNanos;
    this.endNanos = endNanos;
    carriesHello = true;
    helloPeerId = NodeId.NONE;
    return this;
  }

  /** Says whether the seal's hello may follow this turn's beacon. */
  public Turn withHello(boolean allowed) {
    carriesHello = allowed;
    return this;
  }

  /** Has a hello follow that answers this node, due or not; none with {@link NodeId#NONE}. */
  public Turn withHelloFor(int peerId) {
    helloPeerId = peerId;
    return withHello(peerId != NodeId.NONE);
  }

  /** Returns the node that its hello must answer, or {@link NodeId#NONE}. */
  public int helloPeerId() {
    return helloPeerId;
  }

  public Kind kind() {
    return kind;
  }

  /** Returns the number of its first slot, which tells it from other turns of this MAC. */
  public long slot() {
    return slot;
  }

  public long startNanos() {
    return startNanos;
  }

  /** Returns the edge on which another node's turn may begin. */
  public long endNanos() {
    return endNanos;
  }

  public boolean carriesHello() {
    return carriesHello;
  }
}
