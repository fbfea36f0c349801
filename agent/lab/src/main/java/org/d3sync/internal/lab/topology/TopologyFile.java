package org.d3sync.internal.lab.topology;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.d3sync.internal.lab.table.Layout;
import org.d3sync.internal.lab.table.Table;
import org.d3sync.internal.lab.table.TableFile;
import org.d3sync.internal.sim.RadioLink;
import org.d3sync.internal.sim.Topology;

/** Reads a table of links or a K7 trace, plain or gzipped. The content tells which it is. */
final class TopologyFile {
  private static final Layout LINKS =
      new Layout("links", List.of("src", "dst", "pdr"), "0,1,0.9", Map.of("rssi", "rssi_dbm"));

  private TopologyFile() {}

  static Topology read(Path file, Optional<Integer> channel) {
    return TableFile.read(file, LINKS, table -> read(table, channel));
  }

  private static Topology read(Table table, Optional<Integer> channel) {
    if (table.firstLine().strip().startsWith("{")) {
      return K7Trace.read(table, channel);
    }
    if (channel.isPresent()) {
      throw table.error("is a table of links, which has no channels. Leave the channel out");
    }
    return linksOf(table);
  }

  private static Topology linksOf(Table table) {
    Map<List<Integer>, LinkRow> rows = new LinkedHashMap<>();
    table.forEachRow(
        row -> {
          LinkRow link = LinkRow.of(row, "rssi_dbm");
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
