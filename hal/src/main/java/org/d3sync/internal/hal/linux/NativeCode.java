package org.d3sync.internal.hal.linux;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.d3sync.internal.hal.HardwareException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The libraries that unpack native code from their jars. Each does so in a new folder that only
 * this user can enter, and that is removed once the code is loaded.
 *
 * <p>Pi4J is not among them: its SPI calls go through JNA, and its own native code serves I2C.
 */
public enum NativeCode {
  JNA("JNA", "jna.tmpdir"),

  SQLITE("SQLite", "org.sqlite.tmpdir"),

  /**
   * Left alone, it loads whatever it finds under a fixed name in the temporary folder or the home
   * folder, deletes what lies beside that, and lets everyone write its own copy. It has no setting
   * that stops this, so both folders are replaced for as long as its class initializer runs.
   */
  JSERIALCOMM("jSerialComm", "java.io.tmpdir", "user.home");

  private static final Logger LOG = LoggerFactory.getLogger(NativeCode.class);
  private static final int WRITABLE_BY_ALL = 02;
  private static final int STICKY = 01000;

  private final String library;

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<String> folderProperties;

  @SuppressWarnings("ImmutableEnumChecker") // Native code is loaded once in a process.
  private boolean loaded;

  NativeCode(String library, String... folderProperties) {
    this.library = library;
    this.folderProperties = List.of(folderProperties);
  }

  /**
   * Runs {@code firstUse}, which makes the library load its code, unless that has succeeded before.
   *
   * @throws HardwareException when no folder will do, or the code does not load
   */
  public void load(Runnable firstUse) {
    synchronized (NativeCode.class) {
      if (!loaded) {
        Path folder = createPrivateFolder();
        try {
          runWithFolder(folder, firstUse);
          loaded = true;
        } catch (LinkageError e) {
          throw cannotLoad(String.valueOf(e.getMessage()).lines().findFirst().orElse(""), e);
        } finally {
          remove(folder);
        }
      }
    }
  }

  private void runWithFolder(Path folder, Runnable firstUse) {
    Map<String, @Nullable String> before = new HashMap<>();
    folderProperties.forEach(key -> before.put(key, System.setProperty(key, folder.toString())));
    try {
      firstUse.run();
    } finally {
      before.forEach(
          (key, value) -> {
            if (value == null) {
              System.clearProperty(key);
            } else {
              System.setProperty(key, value);
            }
          });
    }
  }

  /** Tries the folder that the user has named, then the temporary folder, then the user's own. */
  private Path createPrivateFolder() {
    List<String> parents =
        Stream.of(
                System.getProperty(folderProperties.get(0)),
                System.getProperty("java.io.tmpdir"),
                System.getenv("XDG_CACHE_HOME"),
                System.getProperty("user.home"))
            .filter(Objects::nonNull)
            .filter(name -> !name.isEmpty())
            .distinct()
            .toList();
    List<String> refusals = new ArrayList<>();
    for (String parent : parents) {
      try {
        return createPrivateFolder(Path.of(parent));
      } catch (IOException e) {
        refusals.add(e instanceof UnfitFolder ? e.getMessage() : "cannot write to " + parent);
      }
    }
    throw cannotLoad(String.join("; ", refusals), null);
  }

  private static Path createPrivateFolder(Path parent) throws IOException {
    Path real = parent.toRealPath();
    for (Path above = real; above != null; above = above.getParent()) {
      int mode = (int) Files.getAttribute(above, "unix:mode");
      if ((mode & (WRITABLE_BY_ALL | STICKY)) == WRITABLE_BY_ALL) {
        throw new UnfitFolder("any user may replace what is in " + above);
      }
    }
    var ownerOnly =
        PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------"));
    Path folder = Files.createTempDirectory(real, "d3sync-native-", ownerOnly);
    boolean executable = false;
    try {
      executable = Files.isExecutable(Files.createFile(folder.resolve("probe"), ownerOnly));
    } finally {
      if (!executable) {
        remove(folder);
      }
    }
    if (!executable) {
      throw new UnfitFolder(parent + " is mounted noexec");
    }
    return folder;
  }

  private static void remove(Path folder) {
    try (Stream<Path> paths = Files.walk(folder)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    } catch (IOException e) {
      LOG.debug("{} stays behind: {}", folder, e.toString());
    }
  }

  private HardwareException cannotLoad(String reason, @Nullable LinkageError cause) {
    String message =
        library
            + " cannot load its native code ("
            + reason
            + "). It needs a folder that this user can write and that is not mounted noexec:"
            + " name one with D3SYNC_JAVA_OPTS=-D"
            + folderProperties.get(0)
            + "=FOLDER.";
    return cause == null ? new HardwareException(message) : new HardwareException(message, cause);
  }

  private static final class UnfitFolder extends IOException {
    UnfitFolder(String reason) {
      super(reason);
    }
  }
}
