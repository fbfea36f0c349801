package org.d3sync.internal.routing;

import org.d3sync.internal.transport.Envelope;

/** The user's messages of one kind for one port and receiver, until their fates are known. */
interface OwnFlow {
  void add(Envelope message);

  /** Returns whether it needs {@link #onFrame}. */
  boolean isBusy();

  void onFrame();
}
