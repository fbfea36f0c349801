package org.d3sync.internal.routing;

import java.util.random.RandomGenerator;
import org.d3sync.internal.transport.Envelopes;

/** What a flow of this node's needs in order to send. */
record Outlet(
    int ownId,
    Now now,
    User user,
    Envelopes envelopes,
    Links links,
    Ways ways,
    Lanes lanes,
    RandomGenerator random) {
  Waiting newQueue() {
    return new Waiting(now, user, envelopes);
  }
}
