package org.d3sync.internal.sim.physics;

/** A point on a site, in metres. */
public record Position(double xMetres, double yMetres, double zMetres) {
  public double metresTo(Position other) {
    double east = other.xMetres - xMetres;
    double north = other.yMetres - yMetres;
    double up = other.zMetres - zMetres;
    return Math.sqrt(east * east + north * north + up * up);
  }

  /** Returns the point that is so far along the straight line to the goal, or else the goal. */
  public Position towards(Position goal, double metres) {
    double distanceMetres = metresTo(goal);
    if (metres >= distanceMetres) {
      return goal;
    }
    double share = metres / distanceMetres;
    return new Position(
        xMetres + share * (goal.xMetres - xMetres),
        yMetres + share * (goal.yMetres - yMetres),
        zMetres + share * (goal.zMetres - zMetres));
  }
}
