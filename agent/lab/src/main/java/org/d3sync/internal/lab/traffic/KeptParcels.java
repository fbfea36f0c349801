package org.d3sync.internal.lab.traffic;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.d3sync.internal.mailbox.Fate;
import org.jspecify.annotations.Nullable;

/** The messages that their senders have said they keep, until each has a fate. */
final class KeptParcels {
  /** The nodes measure the time with their crystals. */
  private static final double CLOCK_ERROR = 0.001;

  /** A node has a store for each ID that it runs with. */
  private record Keeper(int node, int id) {}

  private final Map<Keeper, Map<Parcel, Long>> tickets = new HashMap<>();

  private Map<Parcel, Long> ticketsOf(int node, int id) {
    return tickets.computeIfAbsent(new Keeper(node, id), unused -> new LinkedHashMap<>());
  }

  void add(int node, int id, Parcel parcel, long ticket) {
    ticketsOf(node, id).put(parcel, ticket);
  }

  /** Returns a copy, oldest first. */
  Map<Parcel, Long> of(int node, int id) {
    return new LinkedHashMap<>(ticketsOf(node, id));
  }

  /** Notes a fate, and returns what is wrong with it, or null. */
  @Nullable String finish(int node, int id, Parcel parcel, Fate fate, long nowNanos) {
    Map<Parcel, Long> waiting = ticketsOf(node, id);
    waiting.remove(parcel);
    Terms terms = parcel.account.flow.terms();
    if (fate == Fate.DELIVERED) {
      return waiting.keySet().stream()
          .takeWhile(other -> other.serial < parcel.serial)
          .filter(other -> other.account.equals(parcel.account))
          .findFirst()
          .map(other -> "has passed over " + other + ", which it keeps")
          .orElse(null);
    }
    boolean isTimeUp =
        (double) (nowNanos - parcel.offeredNanos) >= (1 - CLOCK_ERROR) * (double) terms.keepNanos();
    boolean isDue = fate == Fate.EXPIRED ? terms.mayVanish() : fate == Fate.GAVE_UP && isTimeUp;
    return isDue ? null : "has ended " + parcel + " as " + fate.key() + ", while it should keep it";
  }
}
