package org.d3sync.internal.lab.bench;

import java.util.Locale;

/** An update rule whose settling time is measured. */
public enum ComparedRule {
  D3SYNC,
  SWEEP,
  DESYNC;

  private static final int AMPLE_JOINING_FRAMES = 60;

  /** Returns the name that users type. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Returns several times the mean, which but for sweep grows with the square of the nodes. */
  int ampleFrames(int nodes) {
    return AMPLE_JOINING_FRAMES + (this == SWEEP ? 0 : nodes * nodes);
  }
}
