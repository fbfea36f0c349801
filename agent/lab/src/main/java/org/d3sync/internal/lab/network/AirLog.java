package org.d3sync.internal.lab.network;

import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.d3sync.internal.config.syntax.OutputFiles;
import org.d3sync.internal.lab.table.CsvOutput;
import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.sim.Transmission;

/** Writes the air's own truth as CSV, one row for each transmission. */
public final class AirLog implements AutoCloseable {
  private final Path file;
  private final Writer out;
  private final CsvOutput csv;

  /** Creates or replaces the file. */
  public AirLog(Path file) {
    OutputFiles.refuseToml(file, "--air-log");
    this.file = file;
    try {
      out = Files.newBufferedWriter(file);
    } catch (IOException e) {
      throw OutputFiles.cannotWrite(file, e);
    }
    csv = new CsvOutput(out, LineDelimiter.LF);
    csv.row(List.of("trial", "node", "kind", "start_ns", "end_ns", "bytes", "frequency_hz"));
  }

  public void add(int trial, Transmission packet) {
    String kind = PacketKind.isOfSchedule(packet.content()[0]) ? "beacon" : "data";
    try {
      csv.row(
          List.of(
              trial,
              packet.sender(),
              kind,
              packet.startNanos(),
              packet.endNanos(),
              packet.payload().length,
              packet.frequencyHz()));
    } catch (UncheckedIOException e) {
      throw OutputFiles.cannotWrite(file, Objects.requireNonNull(e.getCause()));
    }
  }

  @Override
  public void close() {
    try {
      out.close();
    } catch (IOException e) {
      throw OutputFiles.cannotWrite(file, e);
    }
  }
}
