package org.d3sync.internal.sim;

import java.util.ArrayList;
import java.util.List;

/** One packet on the air, in true time. */
public final class Transmission {
  /** The sender of a spurious packet. */
  static final int NOBODY = -1;

  private static final int[] NO_RECEIVERS = {};
  private static final ReceptionOutcome[] NO_OUTCOMES = {};

  final Signal signal;
  final List<Transmission> overlapping = new ArrayList<>(0);
  final List<Presence> presences = new ArrayList<>(0);
  private final int sender;
  private final byte[] payload;
  private final long startNanos;
  byte[] content;
  long endNanos;
  boolean aborted;
  boolean ended;
  boolean collided;

  private int[] receivers = NO_RECEIVERS;
  private ReceptionOutcome[] outcomes = NO_OUTCOMES;

  private int receptions;

  Transmission(int sender, Signal signal, byte[] payload, long startNanos, long endNanos) {
    this.sender = sender;
    this.signal = signal;
    this.payload = payload;
    content = payload;
    this.startNanos = startNanos;
    this.endNanos = endNanos;
  }

  /** Returns the sending station's index. */
  public int sender() {
    return sender;
  }

  /** Returns the radio payload, which must not be changed. */
  public byte[] payload() {
    return payload;
  }

  /** Returns what the sender gave its driver: the payload without the driver's own framing. */
  public byte[] content() {
    return content;
  }

  public long frequencyHz() {
    return signal.frequencyHz();
  }

  public long startNanos() {
    return startNanos;
  }

  public long endNanos() {
    return endNanos;
  }

  /**
   * Returns whether it was spoilt at any station. Without a topology, returns whether a station on
   * the same side of any partition sent at the same time.
   */
  public boolean collided() {
    return collided;
  }

  /** Returns at how many stations it arrived, once it has ended. */
  public int receptions() {
    return receptions;
  }

  /** Returns the station of a reception; they are counted from 0. */
  public int receiver(int reception) {
    return receivers[reception];
  }

  public ReceptionOutcome outcome(int reception) {
    return outcomes[reception];
  }

  void expectReceptions(int most) {
    receivers = new int[most];
    outcomes = new ReceptionOutcome[most];
  }

  void addReception(int receiver, ReceptionOutcome outcome) {
    receivers[receptions] = receiver;
    outcomes[receptions++] = outcome;
  }

  boolean overlapsInTime(Transmission other) {
    return startNanos < other.endNanos && other.startNanos < endNanos;
  }

  boolean isOnAir(long nowNanos) {
    return startNanos <= nowNanos && nowNanos < endNanos;
  }
}
