package org.d3sync.internal.lab.topology;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.lab.table.Layout;
import org.d3sync.internal.lab.table.Table;

/** A table with a row for each node's position, in metres or in degrees. */
final class PositionTable {
  private static final Map<String, String> ALIASES = aliases();

  static final Layout DEGREES =
      new Layout("positions in degrees", List.of("lat", "lon"), "44.9001,-0.1504", ALIASES);
  static final Layout METRES =
      new Layout("positions in metres", List.of("x", "y"), "120,35.5", ALIASES);

  /** The Intel Lab's list, which is published without a heading. */
  private static final Layout NUMBERED =
      new Layout("positions in metres", List.of("moteid", "x", "y"), "1 21.5 23", Map.of());

  private static final Pattern FIRST_NUMBERED_ROW = Pattern.compile("\\h*1(\\h+[-+.,0-9]+){2}\\h*");

  private static final Pattern SUMMARY =
      Pattern.compile("(?i)((grand )?totals?|sum|average|mean):?");

  /** Of the columns that a table has, the first in this order names its nodes. */
  private static final List<String> NAMES =
      List.of("name", "label", "site", "node", "mac", "moteid", "id");

  /** Leaves room for the metres of a map's grid. */
  private static final int MAX_COORDINATE = 100_000_000;

  private PositionTable() {}

  private static Map<String, String> aliases() {
    Map<String, String> aliases = new HashMap<>();
    List<String> metres = List.of("", "_m", "_metres", "_meters", "_location");
    List<String> degrees = List.of("", "_deg", "_degrees", "_dd", "_wgs84");
    alias(aliases, "x", metres, "x", "easting");
    alias(aliases, "y", metres, "y", "northing");
    alias(aliases, "z", metres, "z", "alt", "altitude", "ele", "elevation", "height");
    alias(aliases, "lat", degrees, "lat", "latitude");
    alias(aliases, "lon", degrees, "lon", "lng", "long", "longitude");
    return Map.copyOf(aliases);
  }

  private static void alias(
      Map<String, String> aliases, String column, List<String> units, String... words) {
    Stream.of(words).forEach(word -> units.forEach(unit -> aliases.put(word + unit, column)));
  }

  static Sites read(Table table) {
    return table.layout().equals(DEGREES)
        ? places(table, "lon", "lat").inDegrees()
        : places(table, "x", "y").inMetres();
  }

  static boolean isNumberedList(Table table) {
    return !table.hasWholeHeading() && FIRST_NUMBERED_ROW.matcher(table.firstLine()).matches();
  }

  /** Takes three columns without a heading only where they can be neither links nor x, y and z. */
  static Sites readNumberedList(Table table) {
    table.doWithoutHeading(NUMBERED);
    Places places = places(table, "x", "y");
    List<Place> all = places.all();
    boolean countsUp =
        IntStream.range(0, all.size()).allMatch(row -> all.get(row).name().equals(row + 1 + ""));
    boolean couldBeLinks =
        all.stream().allMatch(row -> row.east() % 1 == 0 && row.north() >= 0 && row.north() <= 1);
    if (!countsUp || couldBeLinks) {
      throw table.error(
          "has no heading, and its numbers could mean several things."
              + " Begin it with \"id x y\", \"x y z\" or \"src dst pdr\"");
    }
    return places.inMetres();
  }

  private static Places places(Table table, String east, String north) {
    Places places = new Places();
    table.forEachRow(
        row ->
            places.add(
                new Place(
                    NAMES.stream().filter(row::has).findFirst().map(row::text).orElse(""),
                    coordinate(row, east),
                    coordinate(row, north),
                    row.has("z")
                        ? OptionalDouble.of(row.measure("z", "metres", Places.MAX_HEIGHT_METRES))
                        : OptionalDouble.empty(),
                    row::error)));
    Place last = places.all().get(places.all().size() - 1);
    if (SUMMARY.matcher(last.name()).matches()) {
      throw last.error().apply("looks like a summary of the rows above. Remove it, or rename it");
    }
    return places;
  }

  private static double coordinate(Table.Row row, String column) {
    boolean isDegrees = DEGREES.columns().contains(column);
    return row.measure(column, isDegrees ? "decimal degrees" : "metres", MAX_COORDINATE);
  }
}
