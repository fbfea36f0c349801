package org.d3sync.internal.transport;

import org.d3sync.internal.link.BigEndian;
import org.d3sync.internal.link.NodeId;

/**
 * A message with all that the nodes on its way must know of it. {@link EnvelopeFormat} leaves out
 * what a hop implies. Its times are on this node's clock.
 */
public final class Envelope {
  /** What an envelope is for. */
  public enum Type {
    /** Routes and requests for routes, to the neighbours. */
    ROUTES,
    /** Best effort, to one node. */
    DATAGRAM,
    /** Best effort, to all nodes within its {@link Envelope#reach}. */
    BROADCAST,
    RELIABLE,
    /** The receiver's word on reliable messages. */
    CONFIRMATION,
    /** The answer to a ping or to a call. */
    ECHO,
    /**
     * Gives the neighbours the number of a port's next broadcast. With a destination, it asks that
     * node for its last broadcast again.
     */
    MARK;

    /** Returns whether it answers a message, and so can go back the way that one came. */
    public boolean isReply() {
      return this == CONFIRMATION || this == ECHO;
    }
  }

  public static final long NO_TICKET = -1;

  /** Reliable messages are numbered, and their runs named, in so many bits. */
  public static final int RELIABLE_MASK = 0xFFFFFF;

  public final byte[] content;
  public int length;
  public Type type = Type.DATAGRAM;
  public int originId;

  /** {@link NodeId#NONE} for all. */
  public int destinationId;

  public int port;

  /** A random name for its origin's numbering, which changes when that begins again. */
  public int run;

  public int sequence;

  /** The hops that it has taken. */
  public int hops;

  /** The most hops that a broadcast takes, or {@link Message#ANY_HOPS}. */
  public int reach;

  /** When it first left its origin. Each hop rounds to the earlier side. */
  public long leftNanos;

  /** How long it had waited in its origin before that. */
  public long heldNanos;

  /** The age at which it expires, or {@link Message#FOR_EVER}. */
  public long lifetimeNanos;

  /** Whether its origin awaits no confirmation of an earlier reliable message. */
  public boolean isFirst;

  /**
   * Whether a reliable message lacks its content. With a lifetime it has expired, and without one
   * it only asks how far the receiver has got.
   */
  public boolean isVoid;

  public boolean isLatest;

  /** Whether it is numbered among the messages for whichever gateway is nearest. */
  public boolean isForGateway;

  /** Whether it is numbered among the messages that its origin keeps on its disk. */
  public boolean isKept;

  /** Whether it has waited through a time that its origin could not measure. */
  public boolean isAgeLowerBound;

  // The rest stays in this node.

  /** The user's number for the message, if its fate is still to be told. */
  public long ticket;

  /** The neighbour that it came from, or {@link NodeId#NONE}. */
  public int fromId;

  /** The frame in which it began to wait here. */
  public long queuedFrame;

  /** Whether it is sent twice on short packets, so that a loss costs no round trip. */
  public boolean isUrgent;

  Envelope(int capacityBytes) {
    content = new byte[capacityBytes];
  }

  void clear() {
    length = 0;
    originId = NodeId.NONE;
    destinationId = NodeId.NONE;
    port = 0;
    run = 0;
    sequence = 0;
    hops = 0;
    reach = Message.ANY_HOPS;
    leftNanos = 0;
    heldNanos = 0;
    lifetimeNanos = Message.FOR_EVER;
    isFirst = false;
    isVoid = false;
    isLatest = false;
    isForGateway = false;
    isKept = false;
    isAgeLowerBound = false;
    ticket = NO_TICKET;
    fromId = NodeId.NONE;
    queuedFrame = 0;
    isUrgent = false;
  }

  /** Takes over all that travels but the content. */
  void copyHeader(Envelope other) {
    type = other.type;
    originId = other.originId;
    destinationId = other.destinationId;
    port = other.port;
    run = other.run;
    sequence = other.sequence;
    hops = other.hops;
    reach = other.reach;
    leftNanos = other.leftNanos;
    heldNanos = other.heldNanos;
    lifetimeNanos = other.lifetimeNanos;
    isFirst = other.isFirst;
    isVoid = other.isVoid;
    isLatest = other.isLatest;
    isForGateway = other.isForGateway;
    isKept = other.isKept;
    isAgeLowerBound = other.isAgeLowerBound;
  }

  /** The envelope must have been taken with room for these bytes. */
  public void append(byte[] source, int from, int count) {
    System.arraycopy(source, from, content, length, count);
    length += count;
  }

  /** The envelope must have been taken with room for these bytes. */
  public void appendNumber(int bytes, int value) {
    BigEndian.put(content, length, bytes, value);
    length += bytes;
  }

  /** Returns how long ago its origin's user offered it. */
  public long ageNanos(long nowNanos) {
    return heldNanos + Math.max(0, nowNanos - leftNanos);
  }

  public boolean hasExpired(long nowNanos) {
    return lifetimeNanos != Message.FOR_EVER && ageNanos(nowNanos) > lifetimeNanos;
  }

  /** Drops a reliable message's content. Its number must still arrive, or later ones would wait. */
  public void makeVoid() {
    isVoid = true;
    length = 0;
  }
}
