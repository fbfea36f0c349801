package org.d3sync.internal.lab.table;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import java.io.StringWriter;
import java.io.Writer;
import java.util.Collection;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes CSV that is safe to open in a spreadsheet. Text that would be taken for a formula gets a
 * leading {@code '}, a number stays a number, and null is an empty cell. Nothing is buffered here.
 */
public final class CsvOutput {
  private static final Pattern FORMULA = Pattern.compile("\\s*[=+\\-@]");
  private static final Pattern NEGATIVE_NUMBER = Pattern.compile("-[0-9]+(\\.[0-9]+)?");

  /** Some spreadsheets split at these too, which would start a new cell with the rest. */
  private static final QuoteStrategy OTHER_SEPARATORS =
      new QuoteStrategy() {
        @Override
        public boolean quoteValue(int line, int column, String value) {
          return value.contains(";") || value.contains("\t");
        }
      };

  private final CsvWriter csv;

  public CsvOutput(Writer out, LineDelimiter lineEnd) {
    csv =
        CsvWriter.builder()
            .lineDelimiter(lineEnd)
            .quoteStrategy(OTHER_SEPARATORS)
            .bufferSize(0)
            .build(out);
  }

  /** Returns a whole table, with line feeds for line ends. */
  public static String text(Collection<String> heading, Stream<? extends Collection<?>> rows) {
    StringWriter text = new StringWriter();
    CsvOutput table = new CsvOutput(text, LineDelimiter.LF);
    table.row(heading);
    rows.forEachOrdered(table::row);
    return text.toString();
  }

  /** Throws {@link java.io.UncheckedIOException} if the writer fails. */
  public void row(Collection<?> cells) {
    csv.writeRecord(cells.stream().map(CsvOutput::cell).toList());
  }

  private static String cell(@Nullable Object value) {
    String text = value == null ? "" : value.toString();
    boolean isFormula =
        !(value instanceof Number)
            && FORMULA.matcher(text).lookingAt()
            && !NEGATIVE_NUMBER.matcher(text).matches();
    return isFormula ? "'" + text : text;
  }
}
