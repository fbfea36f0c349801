package org.d3sync.internal.lab.table;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.input.BoundedInputStream;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.TextFile;
import org.d3sync.internal.text.Printable;

/** Opens a file that holds a table, plain or gzipped, of up to 32 MiB once unpacked. */
public final class TableFile {
  private static final int MAX_BYTES = 32 << 20;

  private static final class TooLarge extends IOException {
    private static final long serialVersionUID = 1;
  }

  private TableFile() {}

  /** Returns what the reader makes of the table, which is open only during the call. */
  public static <T> T read(Path file, Layout layout, Function<Table, T> reader) {
    return read(file, List.of(layout), reader);
  }

  /** As above, for a file of one of several kinds, which {@link Table#layout} then tells. */
  public static <T> T read(Path file, List<Layout> layouts, Function<Table, T> reader) {
    String name = Printable.revealed(file);
    if (Files.isDirectory(file)) {
      throw new InputException(
          name + ": this is a directory. Name a file of " + layouts.get(0).subject());
    }
    try (InputStream raw = new BufferedInputStream(Files.newInputStream(file));
        InputStream in = isGzipped(raw) ? new GZIPInputStream(raw) : raw) {
      return reader.apply(
          new Table(name, layouts, new BufferedReader(TextFile.reader(bounded(in)))));
    } catch (IOException e) {
      throw cannotRead(name, e);
    } catch (UncheckedIOException e) {
      throw cannotRead(name, Objects.requireNonNull(e.getCause()));
    }
  }

  private static InputStream bounded(InputStream in) throws IOException {
    return BoundedInputStream.builder()
        .setInputStream(in)
        .setMaxCount(MAX_BYTES + 1L)
        .setOnMaxCount(
            (max, count) -> {
              throw new TooLarge();
            })
        .get();
  }

  private static InputException cannotRead(String name, IOException cause) {
    if (cause instanceof TooLarge) {
      return new InputException(
          "%s: holds more than the limit of %d MiB. Keep only the rows that you need"
              .formatted(name, MAX_BYTES >> 20));
    }
    if (cause instanceof AccessDeniedException) {
      return new InputException(name + ": permission denied. Let this user read the file", cause);
    }
    return new InputException(
        "%s: cannot be read (%s). Check that the file is whole"
            .formatted(name, Printable.revealed(cause.getMessage() + "")),
        cause);
  }

  private static boolean isGzipped(InputStream in) throws IOException {
    in.mark(2);
    int magic = in.read() | in.read() << Byte.SIZE;
    in.reset();
    return magic == GZIPInputStream.GZIP_MAGIC;
  }
}
