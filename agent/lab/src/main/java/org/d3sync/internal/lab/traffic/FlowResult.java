package org.d3sync.internal.lab.traffic;

import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * How a flow went. A broadcast counts as delivered once for each receiver.
 *
 * @param failed messages that the sender's queue refused, or whose fate was a failure
 * @param fates how many of the offered messages had each fate, by its name in the manual
 * @param latencyP50Nanos from the offer to the arrival, to 1 %; null if nothing arrived
 */
public record FlowResult(
    Flow flow,
    long offered,
    long delivered,
    long duplicates,
    long failed,
    Map<String, Long> fates,
    @Nullable Long latencyP50Nanos,
    @Nullable Long latencyP99Nanos) {
  /** In place of a fate: the sender's queue had no room for the message. */
  public static final String QUEUE_FULL = "queue_full";

  /** In place of a fate: the message has none yet. */
  public static final String WAITING = "waiting";

  /** Returns the fates in words, such as "40 delivered, 2 no_route". */
  public String describeFates() {
    return fates.entrySet().stream()
        .map(fate -> fate.getValue() + " " + fate.getKey())
        .collect(Collectors.joining(", "));
  }
}
