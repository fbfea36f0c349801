package org.d3sync.internal.transport;

/** A buffer for one message between the data path and its user. It is filled again and again. */
public final class Message {
  public static final int MAX_BYTES = 2048;

  /** In place of a number of hops: as many as it takes. */
  public static final int ANY_HOPS = 0;

  public static final int MAX_HOPS = 64;

  /** In place of a lifetime: the message never expires. */
  public static final long FOR_EVER = 0;

  private final byte[] bytes = new byte[MAX_BYTES];
  private int length;
  private Delivery delivery = Delivery.BROADCAST;
  private int peerId;
  private int port;
  private int hops;
  private int sequence;
  private long ageNanos;
  private long lifetimeNanos;
  private boolean isLatest;
  private int run;
  private boolean isKept;
  private boolean isForGateway;
  private boolean isAgeLowerBound;

  /**
   * Copies a new message in, for port 0. The peer is the receiver on the way out, and the sender on
   * the way in.
   */
  public void set(Delivery delivery, int peerId, byte[] source, int length) {
    System.arraycopy(source, 0, bytes, 0, length);
    this.length = length;
    this.delivery = delivery;
    this.peerId = peerId;
    route(0, ANY_HOPS);
    date(0, FOR_EVER);
    isLatest = false;
    isAgeLowerBound = false;
    classify(false, false);
    number(0, 0);
  }

  /** After {@link #set}: names another port, and how far a broadcast goes. */
  public void route(int port, int hops) {
    this.port = port;
    this.hops = hops;
  }

  /** After {@link #set}: says how long ago it was offered, and at what age it expires. */
  public void date(long ageNanos, long lifetimeNanos) {
    this.ageNanos = ageNanos;
    this.lifetimeNanos = lifetimeNanos;
  }

  /** After {@link #set}: says whether it replaces what still waits for its port and receiver. */
  public void setLatest(boolean latest) {
    isLatest = latest;
  }

  /** After {@link #set}: says that it is older than its age, by a time that nobody knows. */
  public void setAgeIsLowerBound(boolean isLowerBound) {
    isAgeLowerBound = isLowerBound;
  }

  /** After {@link #set}: says among which of its sender's messages for the port it is numbered. */
  public void classify(boolean isKept, boolean isForGateway) {
    this.isKept = isKept;
    this.isForGateway = isForGateway;
  }

  /** After {@link #set}: gives the number of a received message, or of a kept one to send. */
  public void number(int run, int sequence) {
    this.run = run;
    this.sequence = sequence;
  }

  /** Returns the buffer, of which {@link #length} bytes count. */
  public byte[] bytes() {
    return bytes;
  }

  public int length() {
    return length;
  }

  public Delivery delivery() {
    return delivery;
  }

  public int peerId() {
    return peerId;
  }

  public int port() {
    return port;
  }

  public int hops() {
    return hops;
  }

  public long ageNanos() {
    return ageNanos;
  }

  public long lifetimeNanos() {
    return lifetimeNanos;
  }

  public boolean isLatest() {
    return isLatest;
  }

  /**
   * Returns a received message's number, modulo 65536, among those that its sender has sent in the
   * same way to this port.
   */
  public int sequence() {
    return sequence & 0xFFFF;
  }

  /** Returns all bits of its {@link #sequence}. */
  public int wholeSequence() {
    return sequence;
  }

  /** See {@link Envelope#run}. */
  public int run() {
    return run;
  }

  public boolean isKept() {
    return isKept;
  }

  public boolean isForGateway() {
    return isForGateway;
  }

  public boolean isAgeLowerBound() {
    return isAgeLowerBound;
  }
}
