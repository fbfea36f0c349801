package org.d3sync.internal.config.host;

import java.nio.file.Path;
import org.d3sync.internal.config.syntax.FilePaths;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.text.Printable;

/** Where a shared air listens. */
public final class AirAddress {
  public static final Setting<String> KEY = FilePaths.setting("air");

  private AirAddress() {}

  /** Returns this user's default. It ignores the environment, so that all terminals agree. */
  public static Path standard() {
    String user = Printable.inFileName(System.getProperty("user.name"));
    return Path.of("/tmp", "d3sync-" + user + "-air.sock");
  }

  public static Path read(Section radio, FilePaths paths) {
    Path socket = paths.get(radio, KEY).orElseGet(AirAddress::standard);
    if (!SocketPaths.fits(socket)) {
      throw radio.error(
          KEY,
          "is %s, which is over a Unix socket's limit of %s bytes. Choose a shorter path"
              .formatted(Printable.revealed(socket), SocketPaths.MAX_BYTES));
    }
    return socket;
  }
}
