package org.d3sync.internal.node;

/** Keeps one run of an agent to its {@link AirtimeLimit}, and accounts for what it has sent. */
public final class AirtimeBudget {
  private static final int MINUTES = 60;
  private static final long MINUTE_NANOS = AirtimeLimit.HOUR_NANOS / MINUTES;

  private final AirtimeLimit limit;
  private final boolean limited;
  private long beaconNanos;
  private final long packetNanos;
  private long reserveNanos;
  private double rate;

  /** When {@link #rate} may rise to what the present reserve allows. */
  private long raiseAtNanos = Long.MAX_VALUE;

  private final long[] minutesNanos = new long[MINUTES];
  private int minute;
  private long minuteEndNanos;
  private long lastHourNanos;
  private long totalNanos;
  private double balanceNanos;
  private long balanceAtNanos;

  /** The reserve is to hold a packet of {@code packetNanos} besides the beacons, if it can. */
  public AirtimeBudget(AirtimeLimit limit, long beaconNanos, long frameNanos, long packetNanos) {
    this.packetNanos = packetNanos;
    this.limit = limit;
    this.beaconNanos = beaconNanos;
    limited = limit.isLimited();
    reserveNanos = limit.reserveNanos(beaconNanos, frameNanos, packetNanos);
    rate = limit.rate(reserveNanos);
  }

  /** Begins to earn. */
  public void start(long nowNanos) {
    minuteEndNanos = nowNanos + MINUTE_NANOS;
    balanceAtNanos = nowNanos;
  }

  /**
   * Fits the reserve to another frame. A smaller reserve allows a higher rate, but only once the
   * hour is over in which the larger one may have been spent.
   */
  void reframe(long frameNanos, long newBeaconNanos, long nowNanos) {
    beaconNanos = newBeaconNanos;
    if (limited) {
      settle(nowNanos);
      reserveNanos = limit.reserveNanos(beaconNanos, frameNanos, packetNanos);
      rate = Math.min(rate, limit.rate(reserveNanos));
      raiseAtNanos = nowNanos + AirtimeLimit.HOUR_NANOS + MINUTE_NANOS;
    }
  }

  /** Books what has been earned on the present terms. */
  private void settle(long nowNanos) {
    balanceNanos = (double) availableNanos(nowNanos);
    balanceAtNanos = nowNanos;
  }

  /** Returns how much may be sent at this time. */
  public long availableNanos(long atNanos) {
    return limited
        ? (long)
            Math.min(
                (double) reserveNanos, balanceNanos + rate * (double) (atNanos - balanceAtNanos))
        : Long.MAX_VALUE;
  }

  /**
   * Returns the longest packet that waiting can pay for, after one beacon and with the next in
   * hand.
   */
  long longestPacketNanos() {
    return limited ? reserveNanos - 2 * beaconNanos : Long.MAX_VALUE;
  }

  /** Books a packet that starts at this time. */
  public void spend(long airtimeNanos, long atNanos) {
    balanceNanos = (double) (availableNanos(atNanos) - airtimeNanos);
    balanceAtNanos = atNanos;
    advance(atNanos);
    lastHourNanos += airtimeNanos;
    minutesNanos[minute] += airtimeNanos;
    totalNanos += airtimeNanos;
  }

  /** Lets what is an hour old drop out of {@link #lastHourNanos}, and out of the rate. */
  void advance(long nowNanos) {
    if (nowNanos >= raiseAtNanos) {
      settle(nowNanos);
      rate = limit.rate(reserveNanos);
      raiseAtNanos = Long.MAX_VALUE;
    }
    for (; nowNanos >= minuteEndNanos; minuteEndNanos += MINUTE_NANOS) {
      minute = (minute + 1) % MINUTES;
      lastHourNanos -= minutesNanos[minute];
      minutesNanos[minute] = 0;
    }
  }

  /** Returns what was sent in this minute and the 59 before it. */
  long lastHourNanos() {
    return lastHourNanos;
  }

  long totalNanos() {
    return totalNanos;
  }
}
