package org.d3sync.internal.lab.traffic;

import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.d3sync.internal.mailbox.Fate;

/** The running totals of one flow. */
final class FlowAccount {
  final Flow flow;
  final Latencies latencies = new Latencies();
  final Map<Fate, Long> fates = new EnumMap<>(Fate.class);

  /** When the newest message that each node has was offered. */
  final Map<Integer, Long> newestByReceiver = new HashMap<>();

  /** The serial of the last reliable message that each node has read. */
  final Map<Integer, Integer> latestByReceiver = new HashMap<>();

  long offered;
  long delivered;
  long duplicates;
  int latestSerial;

  /** The highest serial that has arrived anywhere, or -1. */
  int arrivedSerial = -1;

  long latestFateNanos;

  /** Offers for which the sender's queue had no room. */
  long refused;

  FlowAccount(Flow flow) {
    this.flow = flow;
  }

  void onArrival(Parcel parcel, int node) {
    newestByReceiver.merge(node, parcel.offeredNanos, Math::max);
    arrivedSerial = Math.max(arrivedSerial, parcel.serial);
  }

  /** Returns how many messages the sender's node holds without a fate. */
  long waiting() {
    return offered - refused - fates.values().stream().mapToLong(Long::longValue).sum();
  }

  FlowResult result() {
    Map<String, Long> byName = new LinkedHashMap<>();
    fates.forEach((fate, count) -> byName.put(fate.key(), count));
    byName.put(FlowResult.QUEUE_FULL, refused);
    byName.put(FlowResult.WAITING, waiting());
    byName.values().removeIf(count -> count == 0);
    long succeeded = fates.getOrDefault(Fate.SENT, 0L) + fates.getOrDefault(Fate.DELIVERED, 0L);
    return new FlowResult(
        flow,
        offered,
        delivered,
        duplicates,
        offered - succeeded - waiting() - fates.getOrDefault(Fate.REPLACED, 0L),
        byName,
        latencies.quantileNanos(0.5),
        latencies.quantileNanos(0.99));
  }
}
