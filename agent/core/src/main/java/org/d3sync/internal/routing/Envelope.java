package org.d3sync.internal.routing;

import static org.d3sync.internal.link.BigEndian.get;
import static org.d3sync.internal.link.BigEndian.put;

import org.d3sync.internal.transport.Message;
import org.jspecify.annotations.Nullable;

/** A routed message with its header, whose layout stands in docs/mesh.md. Used again and again. */
final class Envelope {
  /** Routes for the neighbours. It has no further header. */
  static final int ROUTES = 0;

  static final int DATAGRAM = 1;

  /** For all nodes. In place of a destination it has the hops that it may take, or 0 for any. */
  static final int FLOOD = 2;

  static final int RELIABLE = 3;

  /** Asks for a session, for the sender's run. */
  static final int OPEN = 4;

  // The rest are replies.
  static final int OFFER = 5;
  static final int ACK = 6;

  /** The session is unknown. The content says for how many ms the receiver is sure of that. */
  static final int RESET = 7;

  static final int ECHO = 8;

  static final int HEADER_BYTES = Message.CAPACITY_BYTES - Message.MAX_BYTES;
  static final int MAX_HOPS = Message.MAX_HOPS;
  static final long NO_TICKET = -1;

  private static final int TYPE_MASK = 0x0F;
  private static final int SERVICE = 0x10;
  private static final int FULL = 0x20;
  private static final int HOPS_LEFT_AT = 1;
  private static final int SERIAL_AT = 2;
  private static final int ORIGIN_AT = 3;
  private static final int DESTINATION_AT = 6;
  private static final int PORT_AT = 9;
  private static final int SESSION_AT = 10;
  private static final int SEQUENCE_AT = 12;

  final byte[] bytes = new byte[Message.CAPACITY_BYTES];
  int length;

  /** The user's number for the message, if its fate is still to be told. */
  long ticket;

  /** Whether it is queued again, after its hop has failed. */
  boolean isRetry;

  /** When it was queued, or its flow last moved. For the node's own: when it last had a way. */
  long routableFrame;

  /** When a reliable message first left its origin. */
  long sentNanos;

  /** The reliable flow that waits for this copy to leave. */
  @Nullable ReliableFlow owner;

  /** For a flood: where it came from, and the neighbours that have been given it. */
  final int[] served = new int[Links.MAX_LINKS + 1];

  int servedCount;

  static int typeOf(byte[] bytes) {
    return bytes[0] & TYPE_MASK;
  }

  Envelope begin(int type, int originId, int destinationId, int port) {
    bytes[0] = (byte) (type | (port > Port.MAX_USER ? SERVICE : 0));
    put(bytes, HOPS_LEFT_AT, 1, MAX_HOPS);
    put(bytes, ORIGIN_AT, 3, originId);
    put(bytes, DESTINATION_AT, 3, destinationId);
    put(bytes, PORT_AT, 1, port);
    length = HEADER_BYTES;
    return number(0, 0);
  }

  Envelope number(int session, int sequence) {
    put(bytes, SESSION_AT, 2, session);
    put(bytes, SEQUENCE_AT, 2, sequence);
    return this;
  }

  Envelope load(byte[] source, int sourceLength) {
    System.arraycopy(source, 0, bytes, 0, sourceLength);
    length = sourceLength;
    return this;
  }

  Envelope append(byte[] source, int from, int count) {
    System.arraycopy(source, from, bytes, length, count);
    length += count;
    return this;
  }

  Envelope appendNumber(int size, int value) {
    put(bytes, length, size, value);
    length += size;
    return this;
  }

  int type() {
    return typeOf(bytes);
  }

  boolean isReply() {
    return type() >= OFFER;
  }

  /** Returns whether the two take turns as one, where they go the same way. */
  boolean isOfSameFlow(Envelope other) {
    return originId() == other.originId() && port() == other.port() && type() == other.type();
  }

  int hopsLeft() {
    return get(bytes, HOPS_LEFT_AT, 1);
  }

  void setHopsLeft(int hops) {
    put(bytes, HOPS_LEFT_AT, 1, hops);
  }

  /** The serial tells a repeat by the origin from a copy that the network made. */
  void setSerial(int serial) {
    put(bytes, SERIAL_AT, 1, serial);
  }

  int originId() {
    return get(bytes, ORIGIN_AT, 3);
  }

  int destinationId() {
    return get(bytes, DESTINATION_AT, 3);
  }

  int port() {
    return get(bytes, PORT_AT, 1) + ((bytes[0] & SERVICE) != 0 ? Port.MAX_USER + 1 : 0);
  }

  int session() {
    return get(bytes, SESSION_AT, 2);
  }

  int sequence() {
    return get(bytes, SEQUENCE_AT, 2);
  }

  /** Returns whether an acknowledgement says that the receiver's inbox is full. */
  boolean saysFull() {
    return (bytes[0] & FULL) != 0;
  }

  void setFull(boolean full) {
    bytes[0] = (byte) (full ? bytes[0] | FULL : bytes[0] & ~FULL);
  }

  int contentBytes() {
    return length - HEADER_BYTES;
  }

  /** Returns a hash of the header without the hops left, which all copies share. */
  long fingerprint() {
    long hash = 0;
    for (int i = 0; i < HEADER_BYTES; i++) {
      hash = i == HOPS_LEFT_AT ? hash : (hash + (bytes[i] & 0xFF) + 1) * 0x9E3779B97F4A7C15L;
    }
    return hash;
  }

  boolean hasServed(int id) {
    for (int i = 0; i < servedCount; i++) {
      if (served[i] == id) {
        return true;
      }
    }
    return false;
  }

  void markServed(int id) {
    served[servedCount++] = id;
  }

  /** Returns whether it has been given to as many neighbours as a node can have. */
  boolean hasServedAll() {
    return servedCount == served.length;
  }
}
