package org.d3sync.internal.hal;

/**
 * A received packet. The caller of {@link Radio#poll} owns one and has it filled again and again.
 */
public final class Reception {
  /** The start of a packet for which the radio has no time stamp. */
  public static final long UNTIMED = Long.MIN_VALUE;

  /** The signal strength from a radio that measures none. */
  public static final int NO_RSSI = Integer.MIN_VALUE;

  private static final int CAPACITY_BYTES = 255;

  private final byte[] bytes = new byte[CAPACITY_BYTES];
  private int length;
  private long startNanos;
  private int rssiDbm;
  private int overflows;

  /** Replaces the content with a copy of {@code length} bytes from {@code offset}. */
  public void set(byte[] source, int offset, int length, long startNanos, int rssiDbm) {
    System.arraycopy(source, offset, bytes, 0, length);
    this.length = length;
    this.startNanos = startNanos;
    this.rssiDbm = rssiDbm;
  }

  /** Returns the buffer, of which {@link #length} bytes count. */
  public byte[] bytes() {
    return bytes;
  }

  /** Returns the length on the air. A radio with fixed-size packets pads them with zeros. */
  public int length() {
    return length;
  }

  /** Returns when the first bit was on the air, on the timer's clock, or {@link #UNTIMED}. */
  public long startNanos() {
    return startNanos;
  }

  /** Returns the signal strength, or {@link #NO_RSSI}. */
  public int rssiDbm() {
    return rssiDbm;
  }

  /** For a driver that has found its chip's buffer full, so that packets may have been lost. */
  public void countOverflow() {
    overflows++;
  }

  /** Returns how often that has happened since the last call. */
  public int takeOverflows() {
    int count = overflows;
    overflows = 0;
    return count;
  }
}
