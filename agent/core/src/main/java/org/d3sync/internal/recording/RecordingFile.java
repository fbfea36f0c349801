package org.d3sync.internal.recording;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.d3sync.internal.config.syntax.InputException;

/** Opens a recording, and words what goes wrong for the user. */
final class RecordingFile {
  interface Reader<T> {
    T read(InputStream in) throws IOException;
  }

  private RecordingFile() {}

  static <T> T read(Path file, Reader<T> reader) {
    if (!Files.isRegularFile(file)) {
      String why = Files.exists(file) ? "it is a folder or a device" : "there is no such file";
      throw new InputException("cannot read " + file + ": " + why + ". Check the path");
    }
    try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
      return reader.read(in);
    } catch (Unreadable e) {
      throw new InputException(file + " " + e.getMessage(), e);
    } catch (AccessDeniedException e) {
      throw new InputException("cannot read " + file + ": no permission", e);
    } catch (IOException e) {
      throw new InputException("cannot read " + file + ": " + e.getMessage(), e);
    }
  }
}
