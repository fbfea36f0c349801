package org.d3sync.internal.lab.topology;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.lab.table.Layout;
import org.d3sync.internal.lab.table.Table;
import org.d3sync.internal.lab.table.TableFile;
import org.d3sync.internal.sim.RadioLink;
import org.d3sync.internal.sim.Topology;

/** Reads links, a K7 trace or positions, plain or gzipped. The content tells which it is. */
final class TopologyFile {
  private static final Layout LINKS =
      new Layout("links", List.of("src", "dst", "pdr"), "0,1,0.9", Map.of("rssi", "rssi_dbm"));

  private TopologyFile() {}

  /** Returns the topology in a file, with what the keys beside its name say of it. */
  static TopologyPlan read(String name, Path file, Section keys) {
    return TableFile.read(
        file,
        List.of(LINKS, PositionTable.DEGREES, PositionTable.METRES),
        table -> read(name, table, keys));
  }

  private static TopologyPlan read(String name, Table table, Section keys) {
    List<String> warnings = new ArrayList<>();
    boolean isJson = table.firstLine().strip().startsWith("{");
    boolean hasLinks = table.layout().equals(LINKS);
    if (isJson && ((hasLinks && table.hasWholeHeading()) || K7Trace.hasHeader(table))) {
      Topology trace = K7Trace.read(table, keys.get(TopologyKeys.CHANNEL), warnings::add);
      return new TopologyPlan.Fixed(name, trace, List.copyOf(warnings));
    }
    TopologyKeys.refuseChannel(keys);
    Sites sites;
    if (isJson) {
      sites = GeoJson.read(table, warnings::add);
    } else if (PositionTable.isNumberedList(table)) {
      sites = PositionTable.readNumberedList(table);
    } else if (hasLinks) {
      return new TopologyPlan.Written(name, linksOf(table));
    } else {
      sites = PositionTable.read(table);
    }
    return TopologyPlan.Placed.of(name, sites, TopologyKeys.pathLoss(keys), List.copyOf(warnings));
  }

  private static Topology linksOf(Table table) {
    Map<List<Integer>, LinkRow> rows = new LinkedHashMap<>();
    table.forEachRow(
        row -> {
          LinkRow link = LinkRow.of(row);
          LinkRow earlier = rows.putIfAbsent(List.of(link.from(), link.to()), link);
          if (earlier != null && !earlier.equals(link)) {
            throw row.error(
                "the link from %d to %d has other values in an earlier row. Keep one of them"
                    .formatted(link.from(), link.to()));
          }
        });
    List<RadioLink> links =
        rows.values().stream()
            .filter(row -> row.pdr() > 0)
            .map(row -> new RadioLink(row.from(), row.to(), row.pdr(), row.rssiDbm()))
            .toList();
    return new Topology(LinkRow.nodesOf(rows.values()), links);
  }
}
