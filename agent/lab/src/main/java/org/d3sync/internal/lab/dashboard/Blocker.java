package org.d3sync.internal.lab.dashboard;

/** What keeps a node's data from where it should go. */
sealed interface Blocker {
  /** A node that data would have to cross or reach, and that is gone or not ready. */
  record Node(TrackedNode node) implements Blocker {}

  /** A link between two nodes that are both there. */
  record Link(MeshGraph.Link link) implements Blocker {}

  /** No way is known to have ever led there. */
  record NoLink() implements Blocker {}
}
