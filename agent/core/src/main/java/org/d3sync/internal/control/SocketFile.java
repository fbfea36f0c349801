package org.d3sync.internal.control;

import java.io.Closeable;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.d3sync.internal.config.syntax.InputException;

/** A listening socket and its name in the file system. */
final class SocketFile implements Closeable {
  private static final String ELSEWHERE = "set node.socket to another path";

  private final ServerSocketChannel listener;
  private final SocketName name;

  private SocketFile(Path path, ServerSocketChannel listener) throws IOException {
    this.listener = listener;
    name = new SocketName(path);
  }

  /** Listens at the path, for its owner and group, or throws an {@link InputException}. */
  static SocketFile bind(Path path) {
    SocketName.checkLength(path);
    try {
      Path folder = path.toAbsolutePath().getParent();
      if (folder != null && !Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
      removeIfStale(path);
      return listen(path);
    } catch (IOException e) {
      String cause =
          e instanceof AccessDeniedException
              ? "Permission denied"
              : e instanceof FileAlreadyExistsException
                  ? e.getMessage() + " is not a folder"
                  : e.getMessage();
      throw new InputException(
          "cannot listen at %s (%s). Let user %s write to its folder, or %s"
              .formatted(path, cause, System.getProperty("user.name"), ELSEWHERE),
          e);
    }
  }

  private static SocketFile listen(Path path) throws IOException {
    ServerSocketChannel listener = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    try {
      listener.bind(UnixDomainSocketAddress.of(path));
      Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rw-rw----"));
      // Until now the umask decided who could connect.
      listener.configureBlocking(false);
      for (SocketChannel early = listener.accept(); early != null; early = listener.accept()) {
        early.close();
      }
      listener.configureBlocking(true);
      return new SocketFile(path, listener);
    } catch (IOException e) {
      listener.close();
      throw e;
    }
  }

  private static void removeIfStale(Path path) throws IOException {
    if (!SocketName.exists(path, ELSEWHERE)) {
      return;
    }
    try {
      if (SocketName.hasListener(path)) {
        throw new InputException(
            "another agent is running at " + path + ". Stop it or, to run both, " + ELSEWHERE);
      }
    } catch (IOException e) {
      throw new InputException(
          "%s may belong to another agent (%s). Stop that one and remove the file, or %s"
              .formatted(path, e.getMessage(), ELSEWHERE),
          e);
    }
    Files.deleteIfExists(path);
  }

  SocketChannel accept() throws IOException {
    return listener.accept();
  }

  /** Stops listening and removes the file, unless another has taken its place. */
  @Override
  public void close() throws IOException {
    try (listener) {
      if (listener.isOpen()) {
        name.remove();
      }
    }
  }
}
