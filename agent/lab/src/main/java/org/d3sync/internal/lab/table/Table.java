package org.d3sync.internal.lab.table;

import de.siegmar.fastcsv.reader.CommentStrategy;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.io.input.SequenceReader;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.TextFile;
import org.d3sync.internal.text.Printable;

/**
 * A table with a heading row, as editors and spreadsheets save it: cells between commas,
 * semicolons, tabs or spaces, perhaps quoted, with headings in any order and letter case, perhaps
 * below a title of up to 10 lines. Empty rows and comments after {@code #} are passed over. Rows
 * are read one at a time, and hold up to 65,536 characters.
 */
public final class Table {
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?([0-9]{1,20}(\\.[0-9]{0,30})?|\\.[0-9]{1,30})([eE][-+]?[0-9]{1,3})?");
  private static final Pattern NO_CONTENT = Pattern.compile("(?is)[\\h,;\"\\x1a]*+(#.*|sep=.\"?)?");
  private static final List<Character> SEPARATORS = List.of(',', ';', '\t', ' ');
  private static final int MAX_TITLE_LINES = 10;
  private static final int MAX_ROW_CHARS = 1 << 16;
  private static final int MAX_ECHOED_CHARS = 40;

  /** A line, read as the heading with this separator. */
  private record Heading(int index, char separator, List<String> columns) {}

  private final String name;
  private final Layout layout;

  /** The first lines from the first with content, among which the heading is. */
  private final List<String> top = new ArrayList<>();

  private final Reader rest;
  private final int firstLineNumber;
  private final Heading heading;

  Table(String name, Layout layout, BufferedReader text) throws IOException {
    this.name = name;
    this.layout = layout;
    rest = text;
    int passedOver = 0;
    for (String line; top.size() <= MAX_TITLE_LINES && (line = text.readLine()) != null; ) {
      if (top.isEmpty() && isBlankOrComment(line)) {
        passedOver++;
      } else {
        top.add(line);
      }
    }
    if (top.isEmpty()) {
      throw error("has no table. Begin it with " + layout.exampleHeading());
    }
    if (firstLine().contains("\0")) {
      throw error("this is not UTF-8 text. Save the file as CSV in UTF-8");
    }
    firstLineNumber = passedOver + 1;
    heading = findHeading();
  }

  /** The heading is the first line that names the most of the layout's columns. */
  private Heading findHeading() {
    Heading best = new Heading(0, ',', List.of());
    for (int index = 0; index < top.size(); index++) {
      for (char separator : SEPARATORS) {
        Heading candidate = new Heading(index, separator, columnsOf(top.get(index), separator));
        best = columnsNamedBy(candidate) > columnsNamedBy(best) ? candidate : best;
      }
    }
    return best;
  }

  private long columnsNamedBy(Heading candidate) {
    return layout.columns().stream().filter(candidate.columns()::contains).count();
  }

  private List<String> columnsOf(String line, char separator) {
    try {
      return records(new StringReader(isBlankOrComment(line) ? "" : line), separator).stream()
          .flatMap(record -> cellsOf(record, separator).stream())
          .map(layout::columnOf)
          .toList();
    } catch (CsvParseException notWithThisSeparator) {
      return List.of();
    }
  }

  private static CsvReader<CsvRecord> records(Reader text, char separator) {
    return CsvReader.builder()
        .fieldSeparator(separator)
        .commentStrategy(CommentStrategy.SKIP)
        .trimWhitespacesAroundQuotes(!Character.isWhitespace(separator))
        .allowUnclosedQuote(false)
        .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
        .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
        .build(
            CsvRecordHandler.of(
                limits -> limits.maxFieldSize(MAX_ROW_CHARS).maxRecordSize(MAX_ROW_CHARS)),
            text);
  }

  /** Between spaces there are no empty cells, since lists are aligned with more of them. */
  private static List<String> cellsOf(CsvRecord record, char separator) {
    return record.getFields().stream()
        .map(cell -> cell.replace('\u00A0', ' ').replace('\u202F', ' ').strip())
        .filter(cell -> separator != ' ' || !cell.isEmpty())
        .toList();
  }

  private static boolean isBlankOrComment(String line) {
    return NO_CONTENT.matcher(line).matches();
  }

  /** Returns the first line with content, which is a title or the heading. */
  public String firstLine() {
    return top.get(0);
  }

  /** Shows the reader each row, of which there must be one. A table can be read only once. */
  public void forEachRow(Consumer<Row> reader) {
    String below =
        top.stream()
            .skip(heading.index() + 1L)
            .map(line -> line + "\n")
            .collect(Collectors.joining());
    Reader text = new SequenceReader(new StringReader(below), rest);
    long lineNumber = headingLineNumber();
    boolean any = false;
    try {
      for (CsvRecord record : records(text, heading.separator())) {
        lineNumber = headingLineNumber() + record.getStartingLineNumber();
        List<String> cells = cellsOf(record, heading.separator());
        if (!isBlankOrComment(String.join("", cells))) {
          reader.accept(new Row(lineNumber, cells));
          any = true;
        }
      }
    } catch (CsvParseException e) {
      throw new InputException(
          "%s: the row after line %d has a quote out of place, or more than %d characters. Mend that row"
              .formatted(name, lineNumber, MAX_ROW_CHARS),
          e);
    }
    if (!any) {
      throw error(
          "has no %s. Under the heading %s add rows such as %s"
              .formatted(layout.subject(), layout.exampleHeading(), layout.exampleRow()));
    }
  }

  private int headingLineNumber() {
    return firstLineNumber + heading.index();
  }

  public InputException error(String complaint) {
    return new InputException(name + ": " + complaint);
  }

  private static String echo(String text) {
    return Printable.revealed(
        text.length() > MAX_ECHOED_CHARS ? text.substring(0, MAX_ECHOED_CHARS) + "..." : text);
  }

  /** One line of cells. */
  public final class Row {
    private final long lineNumber;
    private final List<String> cells;

    private Row(long lineNumber, List<String> cells) {
      this.lineNumber = lineNumber;
      this.cells = cells;
      layout.columns().forEach(this::indexOf);
      if (cells.stream().skip(heading.columns().size()).anyMatch(cell -> !cell.isEmpty())) {
        throw error("has more cells than the heading. Write fractions with a point, as in 0.9");
      }
    }

    /** Returns whether there is such a column, with something in it. */
    public boolean has(String column) {
      return heading.columns().contains(column) && !text(column).isEmpty();
    }

    public String text(String column) {
      int index = indexOf(column);
      String text = index < cells.size() ? cells.get(index) : "";
      if (text.indexOf(TextFile.UNDECODABLE) >= 0) {
        throw error(column + " is not UTF-8 text. Save the file as CSV in UTF-8");
      }
      return text;
    }

    private int indexOf(String column) {
      int index = heading.columns().indexOf(column);
      if (index < 0) {
        throw new InputException(
            "%s:%d: the heading \"%s\" has no column %s. A table of %s begins with %s"
                .formatted(
                    name,
                    headingLineNumber(),
                    echo(top.get(heading.index())),
                    column,
                    layout.subject(),
                    layout.exampleHeading()));
      }
      return index;
    }

    public int wholeNumber(String column, int max) {
      double value = parse(text(column));
      if (!(value >= 0 && value <= max && value == Math.rint(value))) {
        throw refusal(column, "a whole number from 0 to " + max);
      }
      return (int) value;
    }

    /** Takes a decimal comma and a percentage too. */
    public double number(String column, int min, int max) {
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

    public InputException error(String complaint) {
      return new InputException(name + ":" + lineNumber + ": " + complaint);
    }
  }
}
