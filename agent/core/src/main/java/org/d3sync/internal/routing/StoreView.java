package org.d3sync.internal.routing;

import org.jspecify.annotations.Nullable;

/** What waits on a node's disk. No method may block or allocate. */
public interface StoreView {
  /** Of a node whose user has no store. */
  StoreView EMPTY = new StoreView() {};

  /** Returns how many received messages wait for a reader or for the broker. */
  default int stored() {
    return 0;
  }

  /** Returns how many messages are kept for sending. */
  default int kept() {
    return 0;
  }

  /** Returns the age of the oldest of those, or 0 if there is none. */
  default long keptAgeNanos() {
    return 0;
  }

  /** Returns how many kept messages have failed in this run. */
  default long keptFailures() {
    return 0;
  }

  /** Returns whether the store turns messages away. The {@link #alarm} then says why. */
  default boolean refuses() {
    return false;
  }

  /** Returns what is wrong with the store and how to cure it, or null. */
  default @Nullable String alarm() {
    return null;
  }
}
