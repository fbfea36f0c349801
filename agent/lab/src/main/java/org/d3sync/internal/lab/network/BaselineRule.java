package org.d3sync.internal.lab.network;

import java.util.Locale;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.mac.ring.DitheredUpdate;
import org.d3sync.internal.mac.ring.UpdateRule;

/** The values of {@code rule} that only a simulation takes, to compare d3sync's own with. */
public enum BaselineRule {
  /** The agent on a ring, with the update of Degesys et al. */
  DESYNC,
  /** Sends to its neighbours after a random wait. */
  ALOHA,
  /** As ALOHA, but waits again for as long as it finds the air busy. */
  CSMA,
  /** As CSMA, and every node but the receiver repeats each packet. */
  FLOODING;

  /** Returns the name that users type. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Returns the rule that it is compared with, whose frame measures its time. */
  Rule rival() {
    return this == FLOODING ? Rule.MESH : Rule.D3SYNC;
  }

  /**
   * Returns one node's DESYNC: towards the midpoint between the predecessor's previous firing and
   * the successor's, to the nearest slot, without dither.
   */
  public static UpdateRule desync(NetworkSettings network) {
    DitheredUpdate midpoint = new DitheredUpdate(network.alpha());
    return new StaleUpdate(
        (before, after, ring, random) -> (int) Math.round(midpoint.target(before, after)));
  }
}
