package org.d3sync.internal.cli.init;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.Objects;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.OutputFiles;

/** Writes files so that a power cut leaves the old text or the new, and keeps what it replaces. */
final class FileInstaller {
  /** Who may read a file. */
  enum Readers {
    OWNER("rw-------"),
    GROUP("rw-r-----"),
    ALL("rw-r--r--");

    private final String mode;

    Readers(String mode) {
      this.mode = mode;
    }
  }

  private final PrintWriter out;

  FileInstaller(PrintWriter out) {
    this.out = out;
  }

  /** Returns whether the file's text has changed. A link is followed. */
  boolean write(Path given, String text, Readers readers) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    try {
      Path file = Files.exists(given) ? given.toRealPath() : given.toAbsolutePath();
      if (Files.exists(file) && !Files.isRegularFile(file)) {
        throw new InputException(given + " is not a plain file. Name another");
      }
      boolean replaces = Files.exists(file);
      if (replaces && Arrays.equals(Files.readAllBytes(file), bytes)) {
        setReaders(file, readers);
        return false;
      }
      String kept = replaces ? "; the old one is " + backUp(file) : "";
      replace(file, bytes, readers);
      out.println("Wrote " + given + kept);
      return true;
    } catch (IOException e) {
      throw OutputFiles.cannotWrite(given, e);
    }
  }

  private static Path backUp(Path file) throws IOException {
    Path copy = Path.of(file + ".bak");
    for (int number = 2; Files.exists(copy, LinkOption.NOFOLLOW_LINKS); number++) {
      copy = Path.of(file + ".bak" + number);
    }
    return Files.copy(file, copy, StandardCopyOption.COPY_ATTRIBUTES);
  }

  private static void replace(Path file, byte[] bytes, Readers readers) throws IOException {
    // A temporary file starts readable by its owner alone.
    Path next = Files.createTempFile(Objects.requireNonNull(file.getParent()), ".d3sync", ".new");
    try {
      Files.write(next, bytes, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
      setReaders(next, readers);
      Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(next);
    }
  }

  private static void setReaders(Path file, Readers readers) throws IOException {
    try {
      Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(readers.mode));
    } catch (IOException | UnsupportedOperationException e) {
      // The boot partition is FAT, which has no modes. That matters only to a secret.
      if (readers != Readers.ALL) {
        throw new IOException("its file system cannot keep it private", e);
      }
    }
  }
}
