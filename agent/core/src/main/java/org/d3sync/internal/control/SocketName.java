package org.d3sync.internal.control;

import java.io.IOException;
import java.net.ConnectException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import org.d3sync.internal.config.host.SocketPaths;
import org.d3sync.internal.config.syntax.InputException;

/** A Unix socket's name in the file system, which outlives a listener that is killed. */
public final class SocketName {
  private static final int S_IFMT = 0xF000;
  private static final int S_IFSOCK = 0xC000;

  private final Path path;
  private final Object fileKey;

  /** Notes which file the path names just after a bind. */
  public SocketName(Path path) throws IOException {
    this.path = path;
    fileKey = fileKey(path);
  }

  /** Throws an {@link InputException} if no socket can have this path. */
  public static void checkLength(Path path) {
    if (!SocketPaths.fits(path)) {
      throw new InputException(
          "the socket path %s is longer than %d bytes. Choose a shorter one"
              .formatted(path, SocketPaths.MAX_BYTES));
    }
  }

  /**
   * Returns whether a socket is at the path. Any other file throws an {@link InputException}.
   *
   * @param elsewhere tells the user how to choose another path
   */
  public static boolean exists(Path path, String elsewhere) throws IOException {
    if (!Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
      return false;
    }
    int mode = (Integer) Files.getAttribute(path, "unix:mode", LinkOption.NOFOLLOW_LINKS);
    if ((mode & S_IFMT) != S_IFSOCK) {
      throw new InputException(path + " exists and is not a socket. Move it, or " + elsewhere);
    }
    return true;
  }

  /** Returns whether somebody listens at the socket, or throws if that cannot be told. */
  public static boolean hasListener(Path path) throws IOException {
    try {
      LineChannel.connect(path).close();
      return true;
    } catch (ConnectException nobodyListens) {
      return false;
    }
  }

  /** Removes the file, unless another has taken its place. */
  public void remove() throws IOException {
    if (Files.exists(path, LinkOption.NOFOLLOW_LINKS) && fileKey.equals(fileKey(path))) {
      Files.delete(path);
    }
  }

  private static Object fileKey(Path path) throws IOException {
    return Files.readAttributes(path, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS)
        .fileKey();
  }
}
