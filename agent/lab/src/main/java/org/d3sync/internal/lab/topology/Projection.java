package org.d3sync.internal.lab.topology;

import org.d3sync.internal.sim.physics.Position;

/**
 * Turns degrees into metres east and north of an origin, on the plane that touches the WGS 84
 * ellipsoid there. Within 100 km of the origin, distances are right to 0.02 %.
 */
public record Projection(double latitudeDegrees, double longitudeDegrees) {
  public static final int MAX_KILOMETRES = 500;

  private static final double EQUATOR_RADIUS_METRES = 6_378_137;
  private static final double ECCENTRICITY_SQUARED = 6.69437999014e-3;

  /** Returns whether these are the degrees of a point that is near enough to the origin. */
  public boolean covers(double latitude, double longitude) {
    return Math.abs(latitude) <= 90
        && Math.abs(longitude) <= 180
        && fromEarthsCentre(latitude, longitude)
                .metresTo(fromEarthsCentre(latitudeDegrees, longitudeDegrees))
            <= MAX_KILOMETRES * 1000;
  }

  public Position toPosition(double latitude, double longitude, double heightMetres) {
    Position origin = fromEarthsCentre(latitudeDegrees, 0);
    Position point = fromEarthsCentre(latitude, longitude - longitudeDegrees);
    double tilt = Math.toRadians(latitudeDegrees);
    double northMetres =
        StrictMath.cos(tilt) * (point.zMetres() - origin.zMetres())
            - StrictMath.sin(tilt) * (point.xMetres() - origin.xMetres());
    return new Position(point.yMetres(), northMetres, heightMetres);
  }

  private static Position fromEarthsCentre(double latitude, double longitude) {
    double sine = StrictMath.sin(Math.toRadians(latitude));
    double normalMetres = EQUATOR_RADIUS_METRES / Math.sqrt(1 - ECCENTRICITY_SQUARED * sine * sine);
    double fromAxisMetres = normalMetres * StrictMath.cos(Math.toRadians(latitude));
    return new Position(
        fromAxisMetres * StrictMath.cos(Math.toRadians(longitude)),
        fromAxisMetres * StrictMath.sin(Math.toRadians(longitude)),
        normalMetres * (1 - ECCENTRICITY_SQUARED) * sine);
  }
}
