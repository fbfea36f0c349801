package org.d3sync.internal.lab.traffic;

import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.d3sync.internal.mailbox.Fate;

/** The running totals of one flow. */
final class FlowAccount {
  final Flow flow;
  final Latencies latencies = new Latencies();
  final Map<Fate, Long> fates = new EnumMap<>(Fate.class);
  long offered;
  long delivered;
  long duplicates;
  int latestSerial;
  long latestFateNanos;

  /** Offers for which the sender's queue had no room. */
  long refused;

  FlowAccount(Flow flow) {
    this.flow = flow;
  }

  /** Returns how many messages the sender's node holds without a fate. */
  long waiting() {
    return offered - refused - fates.values().stream().mapToLong(Long::longValue).sum();
  }

  FlowResult result() {
    Map<String, Long> byName = new LinkedHashMap<>();
    fates.forEach((fate, count) -> byName.put(fate.name().toLowerCase(Locale.ROOT), count));
    byName.put(FlowResult.QUEUE_FULL, refused);
    byName.put(FlowResult.WAITING, waiting());
    byName.values().removeIf(count -> count == 0);
    long succeeded = fates.getOrDefault(Fate.SENT, 0L) + fates.getOrDefault(Fate.DELIVERED, 0L);
    return new FlowResult(
        flow,
        offered,
        delivered,
        duplicates,
        offered - succeeded - waiting(),
        byName,
        latencies.quantileNanos(0.5),
        latencies.quantileNanos(0.99));
  }
}
