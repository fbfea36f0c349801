package org.d3sync.internal.lab.dashboard;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.d3sync.internal.config.syntax.Echo;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.lab.store.Stored;
import org.d3sync.internal.lab.topology.TopologyKeys;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.sim.physics.Position;
import org.d3sync.internal.text.Printable;
import org.jspecify.annotations.Nullable;

/** Where nodes stand, by their names in any letter case. */
public final class Positions {
  public static final Positions NONE = new Positions(List.of(), List.of());

  private final Map<String, Stored.Position> byName = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  /** Takes a name for each position. A position without one is left out. */
  public Positions(List<String> names, List<Position> positions) {
    for (int i = 0; i < names.size(); i++) {
      Position at = positions.get(i);
      Stored.Position rounded =
          new Stored.Position(centimetres(at.xMetres()), centimetres(at.yMetres()));
      if (!names.get(i).isEmpty() && byName.put(names.get(i), rounded) != null) {
        throw new InputException(
            "two positions are named %s. Give each the name of its node"
                .formatted(Echo.quoted(names.get(i))));
      }
    }
  }

  /** Reads any file of positions that a simulation takes, or throws an {@link InputException}. */
  public static Positions read(Path file) {
    if (!(TopologyKeys.file(file) instanceof TopologyPlan.Placed placed)) {
      throw new InputException(
          Printable.revealed(file)
              + " holds links, not positions. Give a table of name,lat,lon or name,x,y");
    }
    Positions read = new Positions(placed.sites().names(), placed.sites().positions());
    if (read.isEmpty()) {
      throw new InputException(
          Printable.revealed(file)
              + " names none of its positions. Add a column name with each node's name");
    }
    return read;
  }

  private static double centimetres(double metres) {
    return (double) Math.round(100 * metres) / 100;
  }

  boolean isEmpty() {
    return byName.isEmpty();
  }

  Stored.@Nullable Position of(String name) {
    return byName.get(name);
  }
}
