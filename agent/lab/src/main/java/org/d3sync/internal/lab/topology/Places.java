package org.d3sync.internal.lab.topology;

import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.d3sync.internal.sim.physics.Position;
import org.jspecify.annotations.Nullable;

/** Collects the positions of a file, and checks that together they make one site. */
final class Places {
  static final int MAX_HEIGHT_METRES = 100_000;

  private final List<Place> places = new ArrayList<>();

  void add(Place place) {
    if (places.size() == TopologyKeys.MAX_NODES) {
      throw place
          .error()
          .apply("is past the limit of %d positions. Keep fewer".formatted(TopologyKeys.MAX_NODES));
    }
    places.add(place);
  }

  List<Place> all() {
    return places;
  }

  /** Refuses what must be degrees, such as the columns X and Y that map programs export. */
  Sites inMetres() {
    if (couldBeDegrees(Place::east) && couldBeDegrees(Place::north)) {
      Place first = places.get(0);
      if (Math.hypot(first.east(), first.north()) > 2
          && places.stream()
              .anyMatch(other -> other.east() != first.east() || other.north() != first.north())) {
        throw first
            .error()
            .apply(
                "x and y are metres, but these look like degrees: all lie within 1 of each other."
                    + " Head the columns lat and lon, or subtract this row from all");
      }
    }
    return sites(null);
  }

  private boolean couldBeDegrees(ToDoubleFunction<Place> axis) {
    DoubleSummaryStatistics all = places.stream().mapToDouble(axis).summaryStatistics();
    return all.getMax() - all.getMin() < 1 && Math.abs(all.getMax()) <= 180;
  }

  /** The origin is the median, so that a stray position is the one that is named. */
  Sites inDegrees() {
    places.forEach(Places::checkDegrees);
    Place middle = nearestTo(median(Place::east), median(Place::north));
    Projection projection = new Projection(middle.north(), middle.east());
    for (Place place : places) {
      if (!projection.covers(place.north(), place.east())) {
        throw place
            .error()
            .apply(
                "%s is over the limit of %d km from %s. %s"
                    .formatted(
                        degreesOf(place),
                        Projection.MAX_KILOMETRES,
                        degreesOf(middle),
                        projection.covers(place.east(), place.north())
                            ? "Swap the two numbers in one of them"
                            : "Check the signs and digits of both"));
      }
    }
    return sites(projection);
  }

  private static void checkDegrees(Place place) {
    if (Math.abs(place.east()) > 180 || Math.abs(place.north()) > 180) {
      throw place
          .error()
          .apply(
              degreesOf(place)
                  + " are not degrees from -180 to 180. Export them in WGS 84, or if they are metres"
                  + " of a map's grid, give them as a table of x,y");
    }
    if (Math.abs(place.north()) > 90) {
      throw place
          .error()
          .apply(degreesOf(place) + " lies beyond the pole. Swap latitude and longitude");
    }
  }

  private static String degreesOf(Place place) {
    return "lat %s, lon %s".formatted(plain(place.north()), plain(place.east()));
  }

  private static String plain(double number) {
    return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
  }

  private double median(ToDoubleFunction<Place> axis) {
    return places.stream().mapToDouble(axis).sorted().toArray()[places.size() / 2];
  }

  private Place nearestTo(double east, double north) {
    return Collections.min(
        places,
        Comparator.comparingDouble(
            place -> Math.hypot(place.east() - east, place.north() - north)));
  }

  private Sites sites(@Nullable Projection projection) {
    boolean hasHeights = places.stream().anyMatch(place -> place.heightMetres().orElse(0) != 0);
    List<Position> positions = new ArrayList<>();
    for (Place place : places) {
      if (hasHeights && place.heightMetres().isEmpty()) {
        throw place.error().apply("has no height, though others do. Give one to all, or to none");
      }
      double heightMetres = place.heightMetres().orElse(0);
      positions.add(
          projection == null
              ? new Position(place.east(), place.north(), heightMetres)
              : projection.toPosition(place.north(), place.east(), heightMetres));
    }
    return new Sites(
        places.stream()
            .map(place -> Normalizer.normalize(place.name(), Normalizer.Form.NFC))
            .toList(),
        List.copyOf(positions),
        projection);
  }
}
