package org.d3sync.internal.config.key;

import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.d3sync.internal.config.syntax.FilePaths;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.PrivateFiles;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.config.syntax.TextFile;
import org.d3sync.internal.link.seal.KeyRing;
import org.d3sync.internal.link.seal.SharedKey;
import org.d3sync.internal.text.Printable;

/**
 * A network's key file, and the keys that were last read from it. No message repeats anything of
 * its text. Thread-safe.
 */
public final class KeyFile implements Supplier<KeyRing> {
  public static final Setting<String> SETTING = FilePaths.setting("key_file");

  private static final int MAX_BYTES = 16 << 10;
  private static final Pattern KEY = Pattern.compile("[0-9a-fA-F]{" + 2 * SharedKey.BYTES + "}");

  private final Path path;
  private volatile KeyRing keys;

  // Guarded by this.
  private KeyRing ofFile;
  private UnaryOperator<KeyRing> amendment = UnaryOperator.identity();

  /** Throws an {@link InputException} for a file that is unfit. */
  public KeyFile(Path path) {
    this(path, read(path));
  }

  /** Takes keys as if the file held them. */
  public KeyFile(Path path, KeyRing ofFile) {
    this.path = path;
    this.ofFile = ofFile;
    keys = ofFile;
  }

  public static Optional<KeyFile> of(Section table, FilePaths paths) {
    if (table
        .get(SETTING)
        .filter(text -> text.strip().matches("(0x)?[0-9a-fA-F]{16,}|[A-Za-z0-9+/]{20,}={1,2}"))
        .isPresent()) {
      throw table.error(
          SETTING,
          "looks like a key. It must name a file: make one with `d3sync keygen network.key`");
    }
    if (paths.get(table, SETTING).filter(Files::notExists).isPresent()) {
      throw table.error(
          SETTING,
          "names a file that does not exist. Copy the network's key file there, or make a first one with `d3sync keygen`");
    }
    return paths.getReadable(table, SETTING).map(KeyFile::new);
  }

  /** Writes a new file that only its owner may read, or throws an {@link InputException}. */
  public static void create(Path file, KeyRing ring) {
    try (FileChannel channel = PrivateFiles.open(file, StandardOpenOption.CREATE_NEW)) {
      Channels.newOutputStream(channel).write(textOf(ring).getBytes(StandardCharsets.UTF_8));
      channel.force(true);
    } catch (FileAlreadyExistsException e) {
      throw new InputException(
          Printable.revealed(file)
              + " exists already, and may be a network's only key. Name another file",
          e);
    } catch (IOException e) {
      throw new InputException(
          "cannot write "
              + Printable.revealed(file)
              + ". Check that its folder exists, has room, and is this user's to write in",
          e);
    }
  }

  /** Returns what a file with these keys holds. */
  public static String textOf(KeyRing ring) {
    return ring.keys().stream()
        .map(key -> key.toFileLine() + "  # fingerprint " + key.fingerprint() + "\n")
        .collect(
            Collectors.joining(
                "", "# d3sync network key. A node sends with the first, and accepts all.\n", ""));
  }

  public Path path() {
    return path;
  }

  @Override
  public KeyRing get() {
    return keys;
  }

  /**
   * Reads the file again, and returns whether the keys in force have changed. If it throws, the old
   * ones stay.
   */
  public boolean reload() {
    return replace(read(path));
  }

  /** As {@link #reload}, as if the file now held these. */
  public synchronized boolean replace(KeyRing latestOfFile) {
    ofFile = latestOfFile;
    KeyRing latest = amendment.apply(ofFile);
    boolean changed = !latest.equals(keys);
    keys = changed ? latest : keys;
    return changed;
  }

  /** Says how the keys in force follow from the file's, after a change over the air. */
  public synchronized void amend(UnaryOperator<KeyRing> newAmendment) {
    amendment = newAmendment;
    replace(ofFile);
  }

  public synchronized KeyRing ofFile() {
    return ofFile;
  }

  private static KeyRing read(Path file) {
    Set<SharedKey> found = new LinkedHashSet<>();
    List<String> lines =
        text(file).lines().map(line -> line.replaceFirst("#.*", "").strip()).toList();
    for (int line = 0; line < lines.size(); line++) {
      if (KEY.matcher(lines.get(line)).matches()) {
        found.add(new SharedKey(HexFormat.of().parseHex(lines.get(line))));
      } else if (!lines.get(line).isEmpty()) {
        throw refusal(
            file,
            "has no key in line "
                + (line + 1)
                + ", which must be 64 hex digits. Copy the file again, whole");
      }
    }
    if (found.isEmpty() || found.size() > KeyRing.MAX_KEYS) {
      throw refusal(
          file,
          found.isEmpty()
              ? "holds no key. Copy the file again, or make a new one with `d3sync keygen`"
              : "holds more than " + KeyRing.MAX_KEYS + " keys. Remove the oldest");
    }
    return new KeyRing(List.copyOf(found));
  }

  private static String text(Path file) {
    try {
      if (!Files.isRegularFile(file)) {
        throw refusal(file, "is no file. Put it back");
      }
      Set<PosixFilePermission> mode = Files.getPosixFilePermissions(file);
      if (mode.contains(PosixFilePermission.OTHERS_READ)
          || mode.contains(PosixFilePermission.OTHERS_WRITE)) {
        throw refusal(
            file,
            "is open to every user of this machine. Run `chmod o= "
                + Printable.revealed(file)
                + "`");
      }
      if (Files.size(file) > MAX_BYTES) {
        throw refusal(file, "is larger than 16 KiB. Check the path");
      }
      String text = TextFile.decode(Files.readAllBytes(file));
      if (text.contains("\0")) {
        throw refusal(file, "is not UTF-8 text. Save it as UTF-8");
      }
      return text;
    } catch (IOException e) {
      throw refusal(
          file,
          "cannot be read by user "
              + System.getProperty("user.name")
              + ". Change its owner or group");
    }
  }

  private static InputException refusal(Path file, String fault) {
    return new InputException("the key file " + Printable.revealed(file) + " " + fault);
  }
}
