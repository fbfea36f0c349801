package org.d3sync.internal.sim;

import java.util.List;
import java.util.function.Consumer;

/** What lies between stations that do not all hear each other. */
interface Medium {
  /** Shows each station other than the sender at which a station's packet is present. */
  void spread(Transmission packet, Consumer<Presence> present);

  /** Returns whether an audible packet can be received although these others overlap it. */
  boolean survives(Presence wanted, List<Presence> rivals);
}
