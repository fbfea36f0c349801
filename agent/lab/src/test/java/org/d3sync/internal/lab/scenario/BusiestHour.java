package org.d3sync.internal.lab.scenario;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import org.d3sync.internal.node.AirtimeLimit;
import org.d3sync.internal.sim.Transmission;

/** Watches the air for the most that any node sends in any hour. */
final class BusiestHour {
  private final Map<Integer, Deque<Transmission>> hours = new HashMap<>();
  private final Map<Integer, Long> sumNanos = new HashMap<>();
  private final long allowedNanos;
  private long mostNanos;

  BusiestHour(VirtualTestbed bed) {
    allowedNanos = bed.network().spec().radio().band().airtime().perHourNanos();
    bed.network().simulation().air().observe(this::add);
  }

  private void add(Transmission packet) {
    Deque<Transmission> hour = hours.computeIfAbsent(packet.sender(), sender -> new ArrayDeque<>());
    hour.add(packet);
    long nanos = sumNanos.getOrDefault(packet.sender(), 0L) + airtimeNanos(packet);
    while (hour.getFirst().endNanos() <= packet.endNanos() - AirtimeLimit.HOUR_NANOS) {
      nanos -= airtimeNanos(hour.removeFirst());
    }
    sumNanos.put(packet.sender(), nanos);
    mostNanos = Math.max(mostNanos, nanos);
  }

  private static long airtimeNanos(Transmission packet) {
    return packet.endNanos() - packet.startNanos();
  }

  /** Returns it as a share of what the band's duty cycle allows. */
  double shareOfAllowed() {
    return (double) mostNanos / (double) allowedNanos;
  }
}
