package org.d3sync.internal.lab.air;

import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.control.SocketName;

/** The air's listening socket, for its owner and group, and its name in the file system. */
final class AirSocket implements AutoCloseable {
  private static final int BACKLOG = 512;
  private static final String ELSEWHERE = "name another path with --socket";

  final ServerSocketChannel listener;
  private final SocketName name;

  /** Listens, in place of an air that was killed, or throws an {@link InputException}. */
  AirSocket(Path path) {
    SocketName.checkLength(path);
    ServerSocketChannel opened = null;
    try {
      removeIfStale(path);
      opened = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
      opened.bind(UnixDomainSocketAddress.of(path), BACKLOG).configureBlocking(false);
      Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rw-rw----"));
      name = new SocketName(path);
      listener = opened;
    } catch (IOException e) {
      if (opened != null) {
        MessageChannel.closeQuietly(opened);
      }
      throw new InputException(
          "cannot listen at %s (%s). Check that its folder exists and is yours to write to, or %s"
              .formatted(path, e.getMessage(), ELSEWHERE),
          e);
    }
  }

  private static void removeIfStale(Path path) throws IOException {
    if (SocketName.exists(path, ELSEWHERE)) {
      if (SocketName.hasListener(path)) {
        throw new InputException(
            "an air or another program already listens at " + path + ". Stop it, or " + ELSEWHERE);
      }
      Files.deleteIfExists(path);
    }
  }

  /** Removes the file too, unless another has taken its place. */
  @Override
  public void close() {
    try (listener) {
      if (listener.isOpen()) {
        name.remove();
      }
    } catch (IOException e) {
      // A file that stays is stale, and the next air removes it.
    }
  }
}
