package org.d3sync.internal.report;

import org.d3sync.internal.link.NodeId;

/** Where the protocol says what happened. It must not block. */
public interface Reporter {
  /** For a part whose findings nobody needs. */
  Reporter SILENT =
      new Reporter() {
        @Override
        public void event(EventKind kind, int peerId) {}

        @Override
        public void add(Counter counter, int amount) {}
      };

  /** The peer is the other node concerned, or {@link NodeId#NONE}. */
  void event(EventKind kind, int peerId);

  void add(Counter counter, int amount);

  default void count(Counter counter) {
    add(counter, 1);
  }
}
