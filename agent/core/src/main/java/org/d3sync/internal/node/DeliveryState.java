package org.d3sync.internal.node;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How the messages of a node's users fare. The names are those of docs/mqtt.md. An age counts from
 * when the message was offered.
 *
 * @param waiting messages without a fate, those in the outbox included
 * @param waitingAgeNs of the oldest of them; 0 if there is none
 * @param confirmedAgeNs of the last confirmed message at its confirmation
 * @param receivers the last few nodes that it has sent to, the latest first
 * @param stored received messages that wait in its store
 * @param kept messages that it keeps for sending
 * @param keptAgeNs of the oldest of those; 0 if there is none
 * @param storeRefuses whether its store is missing, failing or at its limit
 */
public record DeliveryState(
    int waiting,
    long waitingAgeNs,
    @Nullable Long confirmedAgeNs,
    List<Receiver> receivers,
    int stored,
    int kept,
    long keptAgeNs,
    boolean storeRefuses) {
  /** Stands for a node that has sent nothing. */
  public static final DeliveryState IDLE = new DeliveryState(0, 0, null, List.of(), 0, 0, 0, false);

  /**
   * A node that messages go to.
   *
   * @param waiting messages for it that the agent has taken
   * @param failed whether the last one to get a fate has failed
   */
  public record Receiver(int id, int waiting, boolean failed) {}

  public DeliveryState {
    receivers = List.copyOf(Objects.requireNonNullElse(receivers, List.of()));
  }
}
