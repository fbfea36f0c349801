package org.d3sync.internal.cli.corpus;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Holds a CSV table to a release's: the same rows and cells. New columns are fine. */
final class TablePromise {
  /** A cell of RFC 4180, quoted or bare, and what ends it. This shares no code with the writer. */
  private static final Pattern CELL =
      Pattern.compile("\\G(?:\"((?:[^\"]++|\"\")*+)\"|([^,\r\n]*+))(,|\r?\n)");

  private TablePromise() {}

  static void assertKept(Path released, Path today) {
    List<List<String>> before = rows(released);
    List<List<String>> now = rows(today);
    assertThat(before).as("%s", released).hasSizeGreaterThan(1);
    assertThat(now.get(0)).as("the columns of %s", today).containsSubsequence(before.get(0));
    List<Integer> columns = before.get(0).stream().map(now.get(0)::indexOf).toList();
    assertThat(now.stream().map(row -> columns.stream().map(row::get).toList()))
        .as("the rows of %s", released)
        .containsExactlyElementsOf(before);
  }

  private static List<List<String>> rows(Path file) {
    List<List<String>> rows = new ArrayList<>();
    List<String> row = new ArrayList<>();
    for (Matcher cell = CELL.matcher(Corpus.text(file)); cell.find(); ) {
      row.add(cell.group(1) == null ? cell.group(2) : cell.group(1).replace("\"\"", "\""));
      if (!cell.group(3).equals(",")) {
        rows.add(row);
        row = new ArrayList<>();
      }
    }
    return rows;
  }
}
