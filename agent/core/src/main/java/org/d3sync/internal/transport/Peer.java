package org.d3sync.internal.transport;

import org.d3sync.internal.table.Pool;
import org.jspecify.annotations.Nullable;

/** The exchange with one neighbour. Each part is made when it is first needed. */
final class Peer {
  /** Those that the neighbour is in the middle of, and those that it may be about to repeat. */
  static final int MAX_BROKEN_BROADCASTS = 16;

  /** A broadcast is repeated within so many frames, or not at all. */
  private static final int REPEAT_FRAMES = 12;

  final int id;
  final Assemblies broadcasts;
  @Nullable HopSender sender;
  @Nullable HopReceiver receiver;

  Peer(int id, Pool<Assembly> assemblies) {
    this.id = id;
    broadcasts = new Assemblies(assemblies, MAX_BROKEN_BROADCASTS, REPEAT_FRAMES);
  }

  void onFrame() {
    broadcasts.onFrame();
    if (sender != null) {
      sender.onFrame();
    }
    if (receiver != null) {
      receiver.onFrame();
    }
  }

  /** Lets go of its buffers. It must have nothing to send. */
  void clear() {
    broadcasts.clear();
    if (receiver != null) {
      receiver.clear();
    }
  }
}
