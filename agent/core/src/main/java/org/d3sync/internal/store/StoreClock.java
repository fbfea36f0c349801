package org.d3sync.internal.store;

import java.nio.ByteBuffer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A clock that goes on across restarts. A Pi cannot know how long it was off, so the clock leaves
 * that time out, and counts the boots instead.
 */
public final class StoreClock {
  /** A time on the clock, in one of the machine's boots. */
  public record Moment(int boot, long nanos) {
    public static final int BYTES = Integer.BYTES + Long.BYTES;

    public static Moment read(ByteBuffer in) {
      return new Moment(in.getInt(), in.getLong());
    }

    public void write(ByteBuffer out) {
      out.putInt(boot).putLong(nanos);
    }
  }

  static final int BYTES = Moment.BYTES + 2 * Long.BYTES;

  private final LongSupplier machine;
  private final long bootId;
  private final int boot;
  private final long offsetNanos;

  /** {@code saved} is what {@link #write} last left, if anything. */
  StoreClock(LongSupplier machine, Disk.Boot current, @Nullable ByteBuffer saved) {
    this.machine = machine;
    bootId = current.id();
    if (saved == null) {
      boot = 0;
      offsetNanos = -current.startNanos();
      return;
    }
    Moment last = Moment.read(saved);
    long lastBootId = saved.getLong();
    long lastMachineNanos = saved.getLong();
    boolean isSameBoot = lastBootId == bootId && machine.getAsLong() - lastMachineNanos >= 0;
    boot = isSameBoot ? last.boot : last.boot + 1;
    offsetNanos = last.nanos - (isSameBoot ? lastMachineNanos : current.startNanos());
  }

  void write(ByteBuffer out) {
    long machineNanos = machine.getAsLong();
    at(machineNanos).write(out);
    out.putLong(bootId).putLong(machineNanos);
  }

  /** Returns the moment at which the machine's clock showed this, in its present boot. */
  public Moment at(long machineNanos) {
    return new Moment(boot, machineNanos + offsetNanos);
  }

  /** Returns the moment on the machine's clock. One {@link #isBeforeBoot} was in truth earlier. */
  public long machineNanos(Moment moment) {
    return moment.nanos - offsetNanos;
  }

  public boolean isBeforeBoot(Moment moment) {
    return moment.boot != boot;
  }
}
