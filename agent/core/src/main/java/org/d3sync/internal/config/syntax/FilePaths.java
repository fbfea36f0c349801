package org.d3sync.internal.config.syntax;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import org.d3sync.internal.text.Printable;

/** Paths in a file. Relative ones start at that file's directory, not the working directory. */
public final class FilePaths {
  private static final int MAX_LENGTH = 4096;

  private final Path directory;

  public FilePaths(Path file) {
    directory = Objects.requireNonNull(file.toAbsolutePath().getParent());
  }

  public static Setting<String> setting(String key) {
    return Setting.text(key, MAX_LENGTH).describedAs("a path in quotes");
  }

  public Optional<Path> get(Section table, Setting<String> setting) {
    return table.get(setting).map(text -> resolve(directory, table, setting, text));
  }

  /** Also refuses a file that this user cannot read. */
  public Optional<Path> getReadable(Section table, Setting<String> setting) {
    Optional<Path> path = get(table, setting);
    path.ifPresent(file -> checkReadable(directory, table, setting, file));
    return path;
  }

  static Path resolve(Path directory, Section table, Setting<?> setting, String text) {
    if (text.startsWith("~")) {
      throw table.error(setting, "starts with ~, which only a shell expands. Write the full path");
    }
    try {
      return directory.resolve(text);
    } catch (InvalidPathException e) {
      throw table.error(
          setting, "has characters that this system's locale cannot put in a path. Use ASCII");
    }
  }

  static void checkReadable(Path directory, Section table, Setting<?> setting, Path file) {
    // What stands in password_file and is not a file may well be the password itself.
    boolean hidden = TomlSchema.isSecret(setting.key());
    String shown = hidden ? "" : " (" + Printable.revealed(file) + ")";
    if (Files.notExists(file)) {
      throw table.error(
          setting,
          "names a file that does not exist%s. Create it or correct the path; a relative one starts at %s"
              .formatted(shown, Printable.revealed(directory)));
    }
    if (Files.isDirectory(file)) {
      throw table.error(setting, "names a directory" + shown + ". Name a file");
    }
    if (!Files.isReadable(file)) {
      throw table.error(
          setting,
          "names a file that this user cannot read" + shown + ". Check its path and permissions");
    }
  }
}
