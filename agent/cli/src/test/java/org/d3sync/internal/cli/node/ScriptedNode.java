package org.d3sync.internal.cli.node;

import java.util.ArrayDeque;
import java.util.Queue;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.Reception;
import org.d3sync.internal.hal.SlotTimer;

/** A timer in virtual time, and a radio that receives given packets and reaches nobody. */
public final class ScriptedNode implements SlotTimer, Radio {
  private record Arrival(long nanos, Reception packet) {}

  private final Queue<Arrival> arrivals = new ArrayDeque<>();

  /** No real clock reads 0, which a recording takes for no reading. */
  private long nowNanos = 1;

  /** Adds a packet, which must not be earlier than the one before it. */
  public void receiveAt(long nanos, byte[] bytes) {
    Reception packet = new Reception();
    packet.set(bytes, 0, bytes.length, nanos, Reception.NO_RSSI);
    arrivals.add(new Arrival(nanos, packet));
  }

  public boolean hasPacketsLeft() {
    return !arrivals.isEmpty();
  }

  @Override
  public long nowNanos() {
    return nowNanos;
  }

  @Override
  public void sleepUntil(long deadlineNanos) {
    nowNanos = Math.max(nowNanos, deadlineNanos);
  }

  @Override
  public void awaitEvent(long deadlineNanos) {
    sleepUntil(hasPacketsLeft() ? Math.min(deadlineNanos, arrivals.peek().nanos) : deadlineNanos);
  }

  @Override
  public boolean poll(Reception into) {
    if (!hasPacketsLeft() || arrivals.peek().nanos > nowNanos) {
      return false;
    }
    Reception packet = arrivals.remove().packet;
    into.set(packet.bytes(), 0, packet.length(), packet.startNanos(), packet.rssiDbm());
    return true;
  }

  @Override
  public long pollDeadlineNanos() {
    return NEVER;
  }

  @Override
  public boolean isSending() {
    return false;
  }

  @Override
  public void wake() {}

  @Override
  public void start() {}

  @Override
  public void load(byte[] packet, int length) {}

  @Override
  public void transmit() {}

  @Override
  public void cancel() {}

  @Override
  public void stop() {}
}
