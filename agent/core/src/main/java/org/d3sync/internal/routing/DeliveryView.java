package org.d3sync.internal.routing;

/** How the messages of a node's users fare. The agent's own services are left out. */
public interface DeliveryView {
  /** Returns how many messages the agent has taken, and has no fate for yet. */
  int waiting();

  /** Returns how long ago the first of those was offered, or 0 if there is none. */
  long waitingAgeNanos();

  /** Returns how old the last confirmed message was at its confirmation, or -1 if none was. */
  long confirmedAgeNanos();

  /** Returns how many receivers are listed: the last few that were sent to. */
  int receivers();

  int receiverId(int index);

  int waitingFor(int index);

  /** Returns whether the last message for that receiver to get a fate has failed. */
  boolean hasFailed(int index);
}
