package org.d3sync.internal.node;

import java.util.List;
import java.util.function.Supplier;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.Alarm;
import org.d3sync.internal.mac.Mac;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;
import org.d3sync.internal.routing.DataPath;
import org.d3sync.internal.routing.DataPort;

/** Fills the node's windows with the transport's packets, as far as time and airtime allow. */
final class WindowSender {
  /** A window is still claimed this long after the last need, so that a reply finds one open. */
  private static final int LINGER_FRAMES = 4;

  /** A settled node whose messages have found no room in so many frames raises an alarm. */
  private static final int NO_ROOM_FRAMES = 16;

  /** Earning a packet's airtime may take long. */
  private static final int NO_AIRTIME_FRAMES = 200;

  private final List<PacketSize> sizes;
  private final Supplier<SlotBudget> budget;
  private final SlotTimer timer;
  private final Radio radio;
  private final DataPort port;
  private final DataPath data;
  private final AirtimeBudget airtime;
  private final byte[] packet;
  private final Alarm alarm;
  private int lingerFrames;
  private boolean hadRoom;
  private int framesWithoutRoom;
  private boolean lackedAirtime;
  private int framesWithoutAirtime;
  private int waitingSizes;

  /** The time that this frame's window has for packets, and how much of it they took. */
  private long windowNanos;

  private long usedNanos;

  WindowSender(
      AgentSetup setup,
      Supplier<SlotBudget> budget,
      SlotTimer timer,
      Radio radio,
      DataPort port,
      DataPath data,
      AirtimeBudget airtime,
      Reporter reporter) {
    alarm = new Alarm(reporter);
    sizes = setup.packets();
    this.budget = budget;
    this.timer = timer;
    this.radio = radio;
    this.port = port;
    this.data = data;
    this.airtime = airtime;
    packet = new byte[setup.maxPacketBytes()];
  }

  /** Called before each turn. Returns whether to claim a window in it. */
  boolean beginTurn(Mac mac) {
    data.onFrame(hadRoom, mac.view());
    boolean waiting = data.collect();
    if (windowNanos > 0) {
      mac.onWindowUsed(waiting && !hadRoom ? 1 : (double) usedNanos / (double) windowNanos);
    }
    windowNanos = 0;
    usedNanos = 0;
    watchForRoom(waiting, mac.view().isSettled());
    boolean needed = waiting || port.wantsWindows();
    lingerFrames = needed ? LINGER_FRAMES : Math.max(0, lingerFrames - 1);
    return lingerFrames > 0;
  }

  private void watchForRoom(boolean waiting, boolean settled) {
    if (hadRoom || !settled) {
      framesWithoutRoom = 0;
    } else if (waiting) {
      framesWithoutRoom++;
    }
    if (!waiting) {
      framesWithoutAirtime = 0;
    } else if (lackedAirtime) {
      framesWithoutAirtime++;
    }
    if (framesWithoutRoom >= NO_ROOM_FRAMES) {
      alarm.raise(EventKind.NO_ROOM_FOR_DATA, NodeId.NONE);
    } else if (framesWithoutAirtime >= NO_AIRTIME_FRAMES) {
      alarm.raise(EventKind.NO_AIRTIME_FOR_DATA, NodeId.NONE);
    } else if (data.hasOverdue()) {
      alarm.raise(EventKind.OVERLOADED, NodeId.NONE);
    } else {
      alarm.clear();
    }
    hadRoom = false;
    lackedAirtime = false;
    waitingSizes = 0;
  }

  /** Returns what keeps messages from leaving, if anything does. */
  Alarm alarm() {
    return alarm;
  }

  void onOpened(long edgeNanos, long endNanos) {
    SlotBudget slot = budget.get();
    long lastNanos = endNanos - slot.windowTailNanos();
    windowNanos =
        Math.max(1, lastNanos - edgeNanos - slot.beacon().airtimeNanos() - slot.followUpNanos());
    port.windowOpened(lastNanos);
  }

  /** Starts one packet or burst, if there is one and it fits into the window that ends then. */
  void sendOne(long endNanos) {
    long nowNanos = timer.nowNanos();
    long tailNanos = budget.get().windowTailNanos();
    long leftNanos = endNanos - tailNanos - nowNanos;
    long spareNanos = spareNanos(nowNanos);
    long longestNanos = airtime.longestPacketNanos() - keptForHelloNanos();
    // A packet that has waited for airtime keeps its size, though the window runs out meanwhile.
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
    hadRoom = true;
    int length = data.collect() ? data.prepare(packet, sizes.get(offered - 1).bytes()) : 0;
    if (length == 0) {
      return;
    }
    PacketSize size = sizeOf(length);
    if (!fits(size, leftNanos, spareNanos)) {
      waitForAirtime(offered);
      return;
    }
    radio.load(packet, length);
    nowNanos = timer.nowNanos();
    if (nowNanos + size.passageNanos() > endNanos - tailNanos) {
      radio.cancel();
      return;
    }
    airtime.spend(size.airtimeNanos(), nowNanos);
    radio.transmit();
    data.sent();
    usedNanos += size.loadNanos() + size.passageNanos();
    framesWithoutAirtime = 0;
    sendRestOfBurst(size, nowNanos + size.passageNanos(), endNanos - tailNanos);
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
      int length = affordable && data.collect() ? data.prepare(packet, size.bytes()) : 0;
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
      airtime.spend(size.airtimeNanos(), nowNanos);
      radio.transmit();
      data.sent();
      usedNanos += stepNanos;
      nextReadNanos += stepNanos;
    }
  }

  /** Returns the airtime that data may take. The next beacon and a hello come first. */
  private long spareNanos(long nowNanos) {
    return airtime.availableNanos(nowNanos)
        - budget.get().firingAirtimeNanos()
        - keptForHelloNanos();
  }

  /** A small reserve keeps only as much as leaves room for the smallest packet. */
  private long keptForHelloNanos() {
    long roomNanos = airtime.longestPacketNanos() - sizes.get(0).airtimeNanos();
    return Math.max(0, Math.min(budget.get().helloAirtimeNanos(), roomNanos));
  }

  private void waitForAirtime(int offered) {
    hadRoom = true;
    lackedAirtime = true;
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
