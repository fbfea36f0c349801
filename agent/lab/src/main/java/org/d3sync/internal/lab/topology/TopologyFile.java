package org.d3sync.internal.lab.topology;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.TextFile;
import org.d3sync.internal.sim.RadioLink;
import org.d3sync.internal.sim.Topology;
import org.d3sync.internal.text.Printable;

/** Reads a table of links or a K7 trace, plain or gzipped. The content tells which it is. */
final class TopologyFile {
  private static final int MAX_BYTES = 32 << 20;

  private TopologyFile() {}

  static Topology read(Path file, Optional<Integer> channel) {
    String name = Printable.revealed(file);
    List<String> lines = TextFile.decode(bytesOf(file, name)).lines().toList();
    int first = 0;
    while (first < lines.size() && CsvTable.isBlankOrComment(lines.get(first))) {
      first++;
    }
    if (first < lines.size() && lines.get(first).strip().startsWith("{")) {
      return K7Trace.read(lines.get(first), new CsvTable(name, lines, first + 1), channel);
    }
    CsvTable table = new CsvTable(name, lines, first);
    if (channel.isPresent()) {
      throw table.error("is a table of links, which has no channels. Leave the channel out");
    }
    return linksOf(table);
  }

  private static Topology linksOf(CsvTable table) {
    Map<List<Integer>, LinkRow> rows = new LinkedHashMap<>();
    table.forEachRow(
        row -> {
          LinkRow link = LinkRow.of(row, "rssi_dbm");
          LinkRow earlier = rows.putIfAbsent(List.of(link.from(), link.to()), link);
          if (earlier != null && !earlier.equals(link)) {
            throw row.error(
                "the link from %d to %d has other values in an earlier row. Keep one of them"
                    .formatted(link.from(), link.to()));
          }
        });
    List<RadioLink> links =
        rows.values().stream()
            .filter(row -> row.pdr() > 0)
            .map(row -> new RadioLink(row.from(), row.to(), row.pdr(), row.rssiDbm()))
            .toList();
    return new Topology(LinkRow.nodesOf(rows.values()), links);
  }

  private static byte[] bytesOf(Path file, String name) {
    if (Files.isDirectory(file)) {
      throw new InputException(name + ": this is a directory. Name a CSV or K7 file");
    }
    try (InputStream raw = new BufferedInputStream(Files.newInputStream(file));
        InputStream in = isGzipped(raw) ? new GZIPInputStream(raw) : raw) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new InputException(
            "%s: holds more than the limit of %d MiB. Keep only the rows that you need"
                .formatted(name, MAX_BYTES >> 20));
      }
      return bytes;
    } catch (java.nio.file.AccessDeniedException e) {
      throw new InputException(name + ": permission denied. Let this user read the file", e);
    } catch (IOException e) {
      throw new InputException(
          "%s: cannot be read (%s). Check that the file is whole"
              .formatted(name, Printable.revealed(e.getMessage() + "")),
          e);
    }
  }

  private static boolean isGzipped(InputStream in) throws IOException {
    in.mark(2);
    int magic = in.read() | in.read() << Byte.SIZE;
    in.reset();
    return magic == GZIPInputStream.GZIP_MAGIC;
  }
}
