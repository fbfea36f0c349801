package org.d3sync.internal.config.syntax;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Locale;

/** Says why a file that the user asked for could not be written. */
public final class OutputFiles {
  private OutputFiles() {}

  /** Keeps a slip on the command line from replacing a scenario or a node file. */
  public static void refuseToml(Path file, String flag) {
    if (file.toString().toLowerCase(Locale.ROOT).endsWith(".toml")) {
      throw new InputException(
          flag + " would overwrite " + file + ". Name a file for the output after it");
    }
  }

  public static InputException cannotWrite(Path file, IOException cause) {
    String why;
    if (cause instanceof NoSuchFileException) {
      why = "its folder does not exist. Create it, or choose another path";
    } else if (cause instanceof AccessDeniedException) {
      why = "no permission. Choose another path";
    } else {
      String reason = cause instanceof FileSystemException e ? e.getReason() : null;
      why = (reason == null ? cause.getMessage() : reason) + ". Choose another path";
    }
    return new InputException("cannot write " + file + ": " + why, cause);
  }
}
