package org.d3sync.internal.lab.store;

import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.d3sync.internal.lab.table.CsvOutput;
import org.jspecify.annotations.Nullable;

/** A run as a ZIP file: {@code run.json}, and a CSV file for each table. */
final class RunExport {
  private RunExport() {}

  static void write(Database database, Stored.Run run, OutputStream out)
      throws SQLException, IOException {
    ZipOutputStream zip = new ZipOutputStream(out);
    PrintWriter text =
        new PrintWriter(new BufferedWriter(new OutputStreamWriter(zip, StandardCharsets.UTF_8)));
    CsvOutput csv = new CsvOutput(text, LineDelimiter.CRLF);
    // One snapshot for all tables, while the run may still grow.
    database.script("BEGIN");
    zip.putNextEntry(new ZipEntry("run.json"));
    text.println(run.toJson());
    for (String table : Database.FRAME_TABLES) {
      flush(text);
      zip.putNextEntry(new ZipEntry(table + ".csv"));
      List<String> columns = database.columns(table);
      csv.row(columns);
      database.query(
          "SELECT * FROM " + table + " WHERE run_id = ? ORDER BY frame",
          row -> csv.row(cells(row, columns.size())),
          run.id());
    }
    flush(text);
    zip.finish();
  }

  private static void flush(PrintWriter text) throws IOException {
    if (text.checkError()) {
      throw new IOException("the export could not be written");
    }
  }

  private static List<@Nullable Object> cells(ResultSet row, int columns) throws SQLException {
    List<@Nullable Object> cells = new ArrayList<>();
    for (int column = 1; column <= columns; column++) {
      cells.add(row.getObject(column));
    }
    return cells;
  }
}
