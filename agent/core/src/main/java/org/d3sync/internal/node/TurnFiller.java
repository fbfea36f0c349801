package org.d3sync.internal.node;

import java.util.List;
import java.util.function.Supplier;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.routing.DataPath;

/** Fills turns with the transport's packets, each as long as time and airtime allow. */
final class TurnFiller {
  private final List<PacketSize> sizes;
  private final Supplier<SlotBudget> budget;
  private final SlotTimer timer;
  private final Radio radio;
  private final Transmitter transmitter;
  private final DataPath data;
  private final DataWatch watch;
  private final byte[] packet;
  private int waitingSizes;
  private long usedNanos;

  TurnFiller(
      AgentIo io,
      Supplier<SlotBudget> budget,
      Transmitter transmitter,
      DataPath data,
      DataWatch watch) {
    sizes = io.setup().packets();
    timer = io.timer();
    radio = io.radio();
    this.budget = budget;
    this.transmitter = transmitter;
    this.data = data;
    this.watch = watch;
    packet = new byte[io.setup().maxPacketBytes()];
  }

  /** Begins a frame, and returns for how long packets have kept the radio busy in the last. */
  long beginFrame() {
    long lastNanos = usedNanos;
    usedNanos = 0;
    waitingSizes = 0;
    return lastNanos;
  }

  /** Returns whether airtime is so plentiful that a needless repeat keeps nothing else waiting. */
  boolean hasAirtimeToSpare(long nowNanos) {
    return spareNanos(nowNanos) >= 2 * sizes.get(0).airtimeNanos();
  }

  /** Starts one packet or burst, if there is one and it can have been read by then. */
  void sendOne(long lastNanos) {
    long nowNanos = timer.nowNanos();
    long leftNanos = lastNanos - nowNanos;
    long spareNanos = spareNanos(nowNanos);
    long longestNanos = transmitter.longestPacketNanos() - keptForHelloNanos();
    // A packet that has waited for airtime keeps its size, though the turn runs out meanwhile.
    int offered = Math.max(waitingSizes, fitting(leftNanos, Math.max(spareNanos, longestNanos)));
    if (fitting(leftNanos, spareNanos) == 0) {
      if (fitting(leftNanos, Long.MAX_VALUE) > 0) {
        waitForAirtime(offered);
      }
      return;
    }
    if (radio.isSending()) {
      return;
    }
    watch.onRoom();
    if (!data.collect()) {
      return;
    }
    int affordable = fitting(leftNanos, spareNanos);
    // Each packet pays for a preamble, so what is ready waits until one can carry all of it.
    if (affordable < offered
        && data.wantedPacketBytes(sizes.get(offered - 1).bytes())
            > sizes.get(affordable - 1).bytes()) {
      waitForAirtime(offered);
      return;
    }
    int length = prepare(sizes.get(Math.min(offered, affordable) - 1), nowNanos);
    if (length == 0) {
      return;
    }
    PacketSize size = sizeOf(length);
    radio.load(packet, length);
    nowNanos = timer.nowNanos();
    if (nowNanos + size.passageNanos() > lastNanos) {
      radio.cancel();
      return;
    }
    transmitter.transmit(size.airtimeNanos(), nowNanos);
    data.sent();
    usedNanos += size.loadNanos() + size.passageNanos();
    watch.onSent();
    sendRestOfBurst(size, nowNanos + size.passageNanos(), lastNanos);
  }

  /**
   * The burst so far will have been read at {@code readNanos} at the earliest, and all of it must
   * be by {@code lastNanos}.
   */
  private void sendRestOfBurst(PacketSize size, long readNanos, long lastNanos) {
    // At 2 Mbps a receiver reads more slowly than the packets come.
    long stepNanos =
        Math.max(
            size.airtimeNanos(),
            budget.get().beacon().readNanos() + budget.get().beacon().reportLagNanos());
    long nextReadNanos = readNanos + stepNanos;
    for (int sent = 1; sent < size.burstPackets() && nextReadNanos <= lastNanos; sent++) {
      long nowNanos = timer.nowNanos();
      // The host may have stalled as it set off the packet before.
      nextReadNanos = Math.max(nextReadNanos, nowNanos + size.passageNanos() + stepNanos);
      if (nextReadNanos > lastNanos) {
        return;
      }
      boolean affordable = size.airtimeNanos() <= spareNanos(nowNanos);
      int length = affordable && data.collect() ? prepare(size, nowNanos + sent * stepNanos) : 0;
      if (length == 0) {
        return;
      }
      radio.load(packet, length);
      nowNanos = timer.nowNanos();
      nextReadNanos = Math.max(nextReadNanos, nowNanos + size.loadNanos() + size.passageNanos());
      if (nextReadNanos > lastNanos) {
        radio.cancel();
        return;
      }
      transmitter.transmit(size.airtimeNanos(), nowNanos);
      data.sent();
      usedNanos += stepNanos;
      nextReadNanos += stepNanos;
    }
  }

  /** Ages are reckoned for the latest moment at which the packet can begin. */
  private int prepare(PacketSize size, long nowNanos) {
    long airNanos = nowNanos + size.loadNanos() + size.passageNanos() - size.airtimeNanos();
    return data.prepare(packet, size.bytes(), airNanos);
  }

  /** Returns the airtime that data may take. The next beacon and a hello come first. */
  private long spareNanos(long nowNanos) {
    return transmitter.spareNanos(
        nowNanos, budget.get().firingAirtimeNanos() + keptForHelloNanos());
  }

  /** A small reserve keeps only as much as leaves room for the smallest packet. */
  private long keptForHelloNanos() {
    long roomNanos = transmitter.longestPacketNanos() - sizes.get(0).airtimeNanos();
    return Math.max(0, Math.min(budget.get().helloAirtimeNanos(), roomNanos));
  }

  private void waitForAirtime(int offered) {
    watch.onLackOfAirtime();
    waitingSizes = offered;
  }

  /** Returns how many of the sizes fit into this time and this airtime. */
  private int fitting(long leftNanos, long spareNanos) {
    int fitting = 0;
    while (fitting < sizes.size() && fits(sizes.get(fitting), leftNanos, spareNanos)) {
      fitting++;
    }
    return fitting;
  }

  private static boolean fits(PacketSize size, long leftNanos, long spareNanos) {
    return size.loadNanos() + size.passageNanos() <= leftNanos && size.airtimeNanos() <= spareNanos;
  }

  private PacketSize sizeOf(int length) {
    int index = 0;
    while (sizes.get(index).bytes() < length) {
      index++;
    }
    return sizes.get(index);
  }
}
