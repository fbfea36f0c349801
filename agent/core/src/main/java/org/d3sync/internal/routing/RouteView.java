package org.d3sync.internal.routing;

/** A node's routes, in no special order. */
public interface RouteView {
  int size();

  int destinationId(int index);

  /** Returns the neighbour on the way. */
  int nextHopId(int index);

  /** Returns the expected transmissions of a packet on the whole way. */
  double transmissions(int index);

  boolean isGateway(int index);
}
