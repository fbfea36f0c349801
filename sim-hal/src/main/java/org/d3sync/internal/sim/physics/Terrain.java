package org.d3sync.internal.sim.physics;

import java.util.Locale;

/** Kinds of site. docs/physical-air.md says where their figures come from. */
@SuppressWarnings("ImmutableEnumChecker") // A record of numbers.
public enum Terrain {
  OPEN(new PathLoss(2, true, 3, 2)),
  RURAL(new PathLoss(3.3, false, 5, 3)),
  TOWN(new PathLoss(3.76, false, 7.8, 3)),
  INDOOR(new PathLoss(3, false, 6, 3));

  private final PathLoss pathLoss;

  Terrain(PathLoss pathLoss) {
    this.pathLoss = pathLoss;
  }

  public PathLoss pathLoss() {
    return pathLoss;
  }

  /** Returns the name that users type. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }
}
