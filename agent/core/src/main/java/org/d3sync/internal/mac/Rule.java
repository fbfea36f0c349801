package org.d3sync.internal.mac;

import java.util.Locale;

/** How a node moves its firing. */
public enum Rule implements RuleName {
  /** The dithered update of Ashkiani and Scaglione. */
  D3SYNC,
  /** Counts the nodes and closes up, which takes two frames. */
  SWEEP,

  /** Only ever moves later, and keeps clear of the nodes within two hops. */
  MESH;

  @Override
  public boolean isMesh() {
    return this == MESH;
  }

  @Override
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }
}
