package org.d3sync.internal.lab.network;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.d3sync.internal.config.syntax.OutputFiles;
import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.sim.Transmission;

/** Writes the air's own truth as CSV, one row for each transmission. */
public final class AirLog implements AutoCloseable {
  private final Path file;
  private final Writer out;

  /** Creates or replaces the file. */
  public AirLog(Path file) {
    OutputFiles.refuseToml(file, "--air-log");
    this.file = file;
    try {
      out = Files.newBufferedWriter(file);
      out.write("trial,node,kind,start_ns,end_ns,bytes\n");
    } catch (IOException e) {
      throw OutputFiles.cannotWrite(file, e);
    }
  }

  public void add(int trial, Transmission packet) {
    String kind = PacketKind.isOfSchedule(packet.content()[0]) ? "beacon" : "data";
    try {
      out.write(trial + "," + packet.sender() + "," + kind + ",");
      out.write(
          packet.startNanos() + "," + packet.endNanos() + "," + packet.payload().length + "\n");
    } catch (IOException e) {
      throw OutputFiles.cannotWrite(file, e);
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
