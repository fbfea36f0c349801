package org.d3sync.internal.lab.dashboard;

import com.google.gson.stream.JsonWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.d3sync.internal.lab.table.CsvOutput;
import org.d3sync.internal.schema.State;
import org.jspecify.annotations.Nullable;

/** The two documents that are too large to build in memory. */
final class Exports {
  private static final String CSV_HEADER =
      "network,frame,time_unix_ms,network_settled,fair_low,fair_high,node,phase,gap_before,"
          + "gap_after,edge_error_ns,lateness_ns,beacons_skipped,collisions";
  private static final int NODE_COLUMNS = 8;

  private interface Cell {
    @Nullable Number of(State.Neighbour heard);
  }

  private Exports() {}

  static void writeCsv(String network, List<RunHistory.Row> rows, Writer out) throws IOException {
    CsvOutput csv = new CsvOutput(out, LineDelimiter.CRLF);
    try {
      csv.row(List.of(CSV_HEADER.split(",")));
      rows.forEach(row -> csv.row(cellsOf(network, row)));
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  private static List<@Nullable Object> cellsOf(String network, RunHistory.Row row) {
    RunHistory.Frame frame = row.frame();
    List<@Nullable Object> cells =
        new ArrayList<>(List.of(network, frame.number(), frame.unixMillis()));
    cells.addAll(Arrays.asList(frame.settled(), frame.fairLow(), frame.fairHigh()));
    cells.addAll(cellsOf(row.figures()));
    return cells;
  }

  private static List<?> cellsOf(RunHistory.@Nullable Figures figures) {
    return figures == null
        ? Collections.nCopies(NODE_COLUMNS, "")
        : List.of(
            figures.node(),
            figures.phase(),
            figures.gapBefore(),
            figures.gapAfter(),
            figures.edgeErrorNanos(),
            figures.latenessNanos(),
            figures.beaconsSkipped(),
            figures.collisions());
  }

  static void writeLinks(String network, List<Report> reports, Writer out) throws IOException {
    JsonWriter json = new JsonWriter(out);
    json.beginObject().name("schema").value(Views.SCHEMA).name("network").value(network);
    json.name("nodes").beginArray();
    for (Report report : reports) {
      json.value(report.name());
    }
    json.endArray();
    writeMatrix(json.name("loss_ratio"), reports, State.Neighbour::lossRatio);
    writeMatrix(json.name("rssi_dbm"), reports, State.Neighbour::rssiDbm);
    json.endObject();
  }

  private static void writeMatrix(JsonWriter json, List<Report> reports, Cell cell)
      throws IOException {
    json.beginArray();
    for (Report listener : reports) {
      Map<Integer, State.Neighbour> heardById = new HashMap<>();
      listener.state().neighbours().forEach(heard -> heardById.put(heard.id(), heard));
      json.beginArray();
      for (Report sender : reports) {
        State.Neighbour heard = heardById.get(sender.state().id());
        Number value = heard == null ? null : cell.of(heard);
        json.jsonValue(String.valueOf(value));
      }
      json.endArray();
    }
    json.endArray();
  }
}
