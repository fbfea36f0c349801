package org.d3sync;

/** Is told when the node's window opens: see {@link Node#addWindowListener}. */
@FunctionalInterface
public interface WindowListener {
  /**
   * Called once a frame, as the node's first turn for data begins. A message that is sent from here
   * leaves in this window if it fits into what earlier messages leave of it, and otherwise in a
   * later one.
   *
   * @param endNanos when the window's last packet must have ended, on {@link System#nanoTime}. It
   *     is in the past if the listeners' thread is late
   * @throws Exception is logged; the listener is called again at the next window
   */
  void onWindow(long endNanos) throws Exception;
}
