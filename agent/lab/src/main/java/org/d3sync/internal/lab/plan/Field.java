package org.d3sync.internal.lab.plan;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.d3sync.internal.config.syntax.Echo;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.TomlSyntax;
import org.d3sync.internal.lab.topology.TopologyKeys;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.sim.physics.Position;
import org.d3sync.internal.sim.physics.Terrain;
import org.d3sync.internal.text.Printable;
import org.jspecify.annotations.Nullable;

/**
 * The nodes to plan for.
 *
 * @param file of positions or of measured links, as a scenario's {@code topology} takes it
 * @param terrain null for measured links
 * @param positions empty for measured links
 * @param gateways the indices of the nodes that have a broker
 */
public record Field(
    Path file,
    @Nullable Terrain terrain,
    List<String> names,
    List<Position> positions,
    List<Integer> gateways) {
  public static final int MAX_NODES = 256;

  /**
   * Reads positions, links or a trace. Without named gateways the first node is the one.
   *
   * @param ownNames for links, whose file has none; may be empty
   */
  public static Field read(
      Path file, Optional<Terrain> terrain, List<String> ownNames, List<String> gateways) {
    TopologyPlan plan = TopologyKeys.file(file);
    int nodes = plan.nodes().orElseThrow();
    if (nodes < 2 || nodes > MAX_NODES) {
      throw new InputException(
          "%s has %d sites, and a plan takes 2 to %d. Split a larger field by its gateways"
              .formatted(Printable.revealed(file), nodes, MAX_NODES));
    }
    if (plan instanceof TopologyPlan.Placed placed) {
      List<String> names = numbered(placed.sites().names(), nodes);
      return new Field(
          file,
          terrain.orElse(Terrain.RURAL),
          names,
          placed.sites().positions(),
          indices(gateways, names));
    }
    if (terrain.isPresent()) {
      throw new InputException(
          "--terrain is for positions, and "
              + Printable.revealed(file)
              + " has measured links. Leave it out");
    }
    List<String> names = numbered(ownNames, nodes);
    return new Field(file, null, names, List.of(), indices(gateways, names));
  }

  private static List<String> numbered(List<String> names, int nodes) {
    return IntStream.range(0, nodes)
        .mapToObj(
            node ->
                node < names.size() && !names.get(node).isEmpty()
                    ? Printable.masked(names.get(node))
                    : "node " + node)
        .toList();
  }

  private static List<Integer> indices(List<String> wanted, List<String> names) {
    List<Integer> gateways =
        wanted.isEmpty()
            ? List.of(0)
            : wanted.stream().map(name -> indexOf(name, names)).distinct().toList();
    if (gateways.size() == names.size()) {
      throw new InputException(
          "every site is a gateway, so no reading needs the air. Name fewer with --gateway");
    }
    return gateways;
  }

  private static int indexOf(String name, List<String> names) {
    int[] found =
        IntStream.range(0, names.size())
            .filter(node -> names.get(node).equalsIgnoreCase(name))
            .toArray();
    if (found.length == 1) {
      return found[0];
    }
    if (name.matches("[0-9]{1,4}") && Integer.parseInt(name) < names.size()) {
      return Integer.parseInt(name);
    }
    throw new InputException(
        "--gateway %s names %s site. Give a name such as %s, or a number from 0 to %d"
            .formatted(
                Echo.quoted(name),
                found.length == 0 ? "no" : "more than one",
                names.get(0),
                names.size() - 1));
  }

  public boolean isMeasured() {
    return terrain == null;
  }

  int nodes() {
    return names.size();
  }

  String namesOf(List<Integer> nodes) {
    int shown = Math.min(nodes.size(), 6);
    return nodes.stream().limit(shown).map(names::get).collect(Collectors.joining(", "))
        + (shown < nodes.size() ? " and " + (nodes.size() - shown) + " more" : "");
  }

  /**
   * Returns its lines of a scenario's {@code [sim]} table, with the file named from that folder.
   */
  String simLines(Path folder) {
    Path relative =
        folder.toAbsolutePath().normalize().relativize(file.toAbsolutePath().normalize());
    return TomlSyntax.line("topology", relative.toString())
        + "\n"
        + (terrain == null ? "" : TomlSyntax.line("terrain", terrain.key()) + "\n")
        + "gateways = "
        + gateways
        + "\n";
  }
}
