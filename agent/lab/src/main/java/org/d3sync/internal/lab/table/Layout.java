package org.d3sync.internal.lab.table;

import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * What a kind of table holds, by which its heading is found and its faults are explained.
 *
 * @param subject what the rows are, in the plural
 * @param columns the columns that such a table needs
 * @param exampleRow a row under those columns
 * @param aliases the column for each other heading that people give it
 */
public record Layout(
    String subject, List<String> columns, String exampleRow, Map<String, String> aliases) {

  /** Letter case and punctuation are free, so "RSSI (dBm)" is the column rssi_dbm. */
  String columnOf(String heading) {
    String column =
        heading
            .toLowerCase(Locale.ROOT)
            .replaceAll("[^\\p{L}\\p{M}\\p{N}]+", " ")
            .strip()
            .replace(' ', '_');
    return aliases.getOrDefault(column, column);
  }

  String exampleHeading() {
    return String.join(",", columns);
  }
}
