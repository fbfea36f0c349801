package org.d3sync.internal.lab.topology;

import java.util.Collection;
import java.util.OptionalDouble;
import org.d3sync.internal.lab.table.Table;

/** What one row of a file says about one direction between two nodes. */
record LinkRow(int from, int to, double pdr, OptionalDouble rssiDbm) {
  private static final int MIN_RSSI_DBM = -200;
  private static final int MAX_RSSI_DBM = 30;

  static LinkRow of(Table.Row row) {
    int from = row.wholeNumber("src", TopologyKeys.MAX_NODES - 1);
    int to = row.wholeNumber("dst", TopologyKeys.MAX_NODES - 1);
    if (from == to) {
      throw row.error("links node " + from + " to itself. Remove the row");
    }
    return new LinkRow(from, to, row.number("pdr", 0, 1), rssiDbmOf(row, "rssi_dbm"));
  }

  static OptionalDouble rssiDbmOf(Table.Row row, String column) {
    return row.has(column)
        ? OptionalDouble.of(row.number(column, MIN_RSSI_DBM, MAX_RSSI_DBM))
        : OptionalDouble.empty();
  }

  /** Returns how many nodes there are from 0 to the highest that a row names. */
  static int nodesOf(Collection<LinkRow> rows) {
    return 1 + rows.stream().mapToInt(row -> Math.max(row.from, row.to)).max().orElse(0);
  }
}
