package org.d3sync.internal.lab.topology;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.text.Printable;

/**
 * A table with a heading row, as editors and spreadsheets save it: cells between commas, semicolons
 * or tabs, perhaps quoted, with headings in any order and letter case, perhaps below a title.
 */
final class CsvTable {
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?([0-9]{1,20}(\\.[0-9]{0,30})?|\\.[0-9]{1,30})([eE][-+]?[0-9]{1,3})?");
  private static final Pattern NO_CONTENT = Pattern.compile("(?is)[\\h,;\"\\x1a]*(#.*|sep=.\"?)?");
  private static final Pattern SRC_CELL =
      Pattern.compile("(?i)(^|[,;\\t])[ \"]{0,9}src[ \"]{0,9}([,;\\t]|$)");
  private static final int MAX_TITLE_LINES = 10;
  private static final int MAX_ECHOED_CHARS = 40;

  private final String name;
  private final List<String> lines;
  private final int headingIndex;
  private final char separator;
  private final List<String> headings;

  /** The table begins at the line with this index. */
  CsvTable(String name, List<String> lines, int fromIndex) {
    this.name = name;
    this.lines = lines;
    int first =
        IntStream.range(fromIndex, lines.size())
            .filter(index -> !isBlankOrComment(lines.get(index)))
            .findFirst()
            .orElseThrow(
                () -> new InputException(name + ": has no table. Begin it with src,dst,pdr"));
    headingIndex =
        IntStream.range(first, Math.min(lines.size(), first + MAX_TITLE_LINES + 1))
            .filter(index -> !isBlankOrComment(lines.get(index)))
            .filter(index -> SRC_CELL.matcher(lines.get(index)).find())
            .findFirst()
            .orElse(first);
    String heading = lines.get(headingIndex).strip();
    separator = heading.contains(";") ? ';' : heading.contains(",") ? ',' : '\t';
    headings = cells(lines.get(headingIndex)).stream().map(CsvTable::columnOf).toList();
  }

  /** "RSSI (dBm)" is rssi_dbm. An optional column would otherwise be ignored without a word. */
  private static String columnOf(String heading) {
    String column =
        heading.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", " ").strip().replace(' ', '_');
    return column.equals("rssi") ? "rssi_dbm" : column;
  }

  static boolean isBlankOrComment(String line) {
    return NO_CONTENT.matcher(line).matches();
  }

  /** Shows the reader each row, of which there must be one. */
  void forEachRow(Consumer<Row> reader) {
    boolean any = false;
    for (int index = headingIndex + 1; index < lines.size(); index++) {
      if (!isBlankOrComment(lines.get(index))) {
        reader.accept(new Row(index + 1, cells(lines.get(index))));
        any = true;
      }
    }
    if (!any) {
      throw error("has no links. Under the heading src,dst,pdr add rows such as 0,1,0.9");
    }
  }

  InputException error(String complaint) {
    return new InputException(name + ": " + complaint);
  }

  private List<String> cells(String line) {
    List<String> cells = new ArrayList<>();
    StringBuilder cell = new StringBuilder();
    boolean quoted = false;
    for (int i = 0; i < line.length(); i++) {
      char next = line.charAt(i);
      if (next == '"') {
        quoted = !quoted;
      } else if (next == separator && !quoted) {
        cells.add(cell.toString().strip());
        cell.setLength(0);
      } else {
        cell.append(Character.isSpaceChar(next) ? ' ' : next);
      }
    }
    cells.add(cell.toString().strip());
    return cells;
  }

  private static String echo(String text) {
    return Printable.revealed(
        text.length() > MAX_ECHOED_CHARS ? text.substring(0, MAX_ECHOED_CHARS) + "..." : text);
  }

  /** One line of cells. */
  final class Row {
    private final int lineNumber;
    private final List<String> cells;

    private Row(int lineNumber, List<String> cells) {
      this.lineNumber = lineNumber;
      this.cells = cells;
      if (cells.stream().skip(headings.size()).anyMatch(cell -> !cell.isEmpty())) {
        throw error("has more cells than the heading. Write fractions with a point, as in 0.9");
      }
    }

    /** Returns whether there is such a column, with something in it. */
    boolean has(String column) {
      return headings.contains(column) && !text(column).isEmpty();
    }

    String text(String column) {
      int index = headings.indexOf(column);
      if (index < 0) {
        throw new InputException(
            "%s:%d: the heading \"%s\" has no column %s. A table of links begins with src,dst,pdr"
                .formatted(name, headingIndex + 1, echo(lines.get(headingIndex)), column));
      }
      return index < cells.size() ? cells.get(index) : "";
    }

    int wholeNumber(String column, int max) {
      double value = parse(text(column));
      if (!(value >= 0 && value <= max && value == Math.rint(value))) {
        throw refusal(column, "a whole number from 0 to " + max);
      }
      return (int) value;
    }

    /** Takes a decimal comma and a percentage too. */
    double number(String column, int min, int max) {
      String text = text(column);
      double value =
          text.endsWith("%")
              ? parse(text.substring(0, text.length() - 1).strip()) / 100
              : parse(text);
      if (!(value >= min && value <= max)) {
        throw refusal(column, "a number from " + min + " to " + max);
      }
      return value;
    }

    private double parse(String text) {
      String plain = text.replace(',', '.').replace('−', '-');
      return NUMBER.matcher(plain).matches() ? Double.parseDouble(plain) : Double.NaN;
    }

    private InputException refusal(String column, String expected) {
      return error("%s must be %s, not \"%s\"".formatted(column, expected, echo(text(column))));
    }

    InputException error(String complaint) {
      return new InputException(name + ":" + lineNumber + ": " + complaint);
    }
  }
}
