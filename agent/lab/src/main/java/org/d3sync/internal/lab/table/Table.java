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
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.io.IOUtils;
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
  private static final Pattern THOUSANDS = Pattern.compile("[-+−]?[1-9][0-9]{0,2},[0-9]{3}");
  private static final Pattern NO_CONTENT = Pattern.compile("(?is)[\\h,;\"\\x1a]*+(#.*|sep=.\"?)?");
  private static final List<Character> SEPARATORS = List.of(',', ';', '\t', ' ');
  private static final int MAX_TITLE_LINES = 10;
  private static final int MAX_ROW_CHARS = 1 << 16;
  private static final int MAX_ECHOED_CHARS = 40;

  /** A line, read as the heading with this separator. */
  private record Heading(int index, char separator, Layout layout, List<String> columns) {
    /** Returns what share of the layout's columns it names. */
    double fit() {
      return (double) layout.columns().stream().filter(columns::contains).count()
          / layout.columns().size();
    }
  }

  private final String name;
  private final List<Layout> layouts;

  /** The first lines from the first with content, among which the heading is. */
  private final List<String> top = new ArrayList<>();

  private final Reader rest;
  private final int firstLineNumber;

  /** Empty lines and comments right below the first line, which {@link #top} leaves out. */
  private final int linesBelowFirst;

  private Heading heading;

  Table(String name, List<Layout> layouts, BufferedReader text) throws IOException {
    this.name = name;
    this.layouts = layouts;
    rest = text;
    int[] passedOver = new int[2];
    for (String line; top.size() <= MAX_TITLE_LINES && (line = text.readLine()) != null; ) {
      if (top.size() < passedOver.length && isBlankOrComment(line)) {
        passedOver[top.size()]++;
      } else {
        top.add(line);
      }
    }
    if (top.isEmpty()) {
      throw error("has no table. " + beginnings(layouts));
    }
    if (firstLine().contains("\0")) {
      throw error("this is not UTF-8 text. Save the file as CSV in UTF-8");
    }
    firstLineNumber = passedOver[0] + 1;
    linesBelowFirst = passedOver[1];
    heading = findHeading();
  }

  /** The heading is the first line that names the most of a layout's columns. */
  private Heading findHeading() {
    Heading best = new Heading(0, ',', layouts.get(0), List.of());
    for (int index = 0; index < top.size(); index++) {
      for (char separator : SEPARATORS) {
        List<String> cells = cellsOf(top.get(index), separator);
        for (Layout layout : layouts) {
          Heading candidate =
              new Heading(index, separator, layout, cells.stream().map(layout::columnOf).toList());
          best = candidate.fit() > best.fit() ? candidate : best;
        }
      }
    }
    return best;
  }

  private static String beginnings(List<Layout> kinds) {
    return kinds.stream()
        .map(kind -> "of %s begins with %s".formatted(kind.subject(), kind.exampleHeading()))
        .collect(Collectors.joining(", one ", "A table ", ""));
  }

  private static List<String> cellsOf(String line, char separator) {
    try {
      return records(new StringReader(isBlankOrComment(line) ? "" : line), separator).stream()
          .flatMap(record -> cellsOf(record, separator).stream())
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

  /** Returns the kind of table that the heading fits best, or else the first kind. */
  public Layout layout() {
    return heading.layout();
  }

  /** Returns whether a line names all the columns that its layout needs. */
  public boolean hasWholeHeading() {
    return heading.fit() == 1;
  }

  /** Takes every line for a row, with exactly this layout's columns between spaces or tabs. */
  public void doWithoutHeading(Layout layout) {
    heading = new Heading(-1, firstLine().contains("\t") ? '\t' : ' ', layout, layout.columns());
  }

  /** Returns all the text in place of its rows, for a file that turns out to be no table. */
  public String text(int maxChars) {
    try {
      StringWriter text = new StringWriter();
      IOUtils.copyLarge(from(0), text, 0, maxChars + 1L);
      if (text.getBuffer().length() > maxChars) {
        throw error(
            "has more than the limit of " + maxChars + " characters. Keep only what you need");
      }
      return text.toString();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Reader from(int index) {
    String below = top.stream().skip(index).map(line -> line + "\n").collect(Collectors.joining());
    return new SequenceReader(new StringReader(below), rest);
  }

  /** Shows the reader each row, of which there must be one. A table can be read only once. */
  public void forEachRow(Consumer<Row> reader) {
    Reader text = from(heading.index() + 1);
    long lineNumber = headingLineNumber();
    boolean any = false;
    try {
      for (CsvRecord record : records(text, heading.separator())) {
        lineNumber = lineNumberOf(heading.index() + record.getStartingLineNumber());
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
              .formatted(layout().subject(), layout().exampleHeading(), layout().exampleRow()));
    }
  }

  private long headingLineNumber() {
    return lineNumberOf(heading.index());
  }

  private long lineNumberOf(long index) {
    return firstLineNumber + index + (index > 0 ? linesBelowFirst : 0);
  }

  public InputException error(String complaint) {
    return new InputException(name + ": " + complaint);
  }

  /** Returns a sentence about the file that is no error. */
  public String warning(String remark) {
    return name + ": " + remark;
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
      layout().columns().forEach(this::indexOf);
      if (cells.stream().skip(heading.columns().size()).anyMatch(cell -> !cell.isEmpty())) {
        throw error(
            heading.index() < 0
                ? "has more cells than " + layout().exampleHeading() + ". Give the table a heading"
                : "has more cells than the heading. Write fractions with a point, as in 0.9");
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
            "%s:%d: the heading \"%s\" has no column %s. %s"
                .formatted(
                    name,
                    headingLineNumber(),
                    echo(top.get(heading.index())),
                    column,
                    beginnings(heading.fit() == 0 ? layouts : List.of(layout()))));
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

    /** Takes a decimal comma too. The unit is for the refusal, and not part of the cell. */
    public double measure(String column, String unit, int maxMagnitude) {
      double value = parse(text(column));
      if (Double.isNaN(value)) {
        throw refusal(column, "a plain number of " + unit + ", such as -12.345");
      }
      if (heading.separator() != ';' && THOUSANDS.matcher(text(column)).matches()) {
        throw refusal(column, "without a comma that may set off thousands, as in 2500 or 2.5");
      }
      if (Math.abs(value) > maxMagnitude) {
        throw refusal(column, "within the limit of " + maxMagnitude + " either way");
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
