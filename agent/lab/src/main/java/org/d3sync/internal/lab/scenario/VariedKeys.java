package org.d3sync.internal.lab.scenario;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.d3sync.internal.config.board.BoardPreset;
import org.d3sync.internal.config.board.RadioPlan;
import org.d3sync.internal.config.syntax.TomlFile;
import org.d3sync.internal.config.syntax.VaryTable;
import org.d3sync.internal.lab.network.SimTable;
import org.d3sync.internal.lab.topology.TopologyKeys;

/** Decides what a key of {@code [vary]} means that both {@code [sim]} and {@code [radio]} have. */
final class VariedKeys {
  private VariedKeys() {}

  /** Returns one of the tables that have the key. */
  static String homeOf(TomlFile file, String key, List<String> tables) {
    boolean hasRadio =
        file.has(RadioPlan.TABLE) || file.table(VaryTable.TABLE).has(BoardPreset.BOARD);
    boolean choosesFromTrace = key.equals(TopologyKeys.CHANNEL.key()) && hasTrace(file);
    return tables.contains(SimTable.TABLE)
            && tables.contains(RadioPlan.TABLE)
            && hasRadio
            && !choosesFromTrace
        ? RadioPlan.TABLE
        : tables.get(0);
  }

  private static boolean hasTrace(TomlFile file) {
    Map<String, List<Map<String, Object>>> plain = file.plainTables();
    return file.table(SimTable.TABLE).has(TopologyKeys.CHANNEL)
        || Stream.of(SimTable.TABLE, VaryTable.TABLE)
            .flatMap(table -> plain.getOrDefault(table, List.of()).stream())
            .map(values -> String.valueOf(values.get(TopologyKeys.TOPOLOGY.key())))
            .anyMatch(name -> name.toLowerCase(Locale.ROOT).contains("k7"));
  }
}
