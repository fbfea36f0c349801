package org.d3sync;

/** Is told of each turn in which the node may send: see {@link Endpoint#addTurnListener}. */
@FunctionalInterface
public interface TurnListener {
  /**
   * Called as a turn begins. A message that is sent from here leaves in this turn if it fits into
   * what earlier messages leave of it, and otherwise in a later one.
   *
   * @param endNanos when the turn's last packet must have ended, on {@link Endpoint#nanoTime}. It
   *     is in the past if the listeners' thread is late
   * @throws Exception is logged; the listener is called again at the next turn
   */
  void onTurn(long endNanos) throws Exception;
}
