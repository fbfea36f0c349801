package org.d3sync.internal.recording;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.OutputFiles;
import org.d3sync.internal.config.syntax.PrivateFiles;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A file that did not exist before, so that a restart cannot cost the recording of a crash. */
final class NewFile implements Disk {
  private static final Logger LOG = LoggerFactory.getLogger(NewFile.class);

  final Path path;
  private final FileChannel channel;
  private boolean named;

  private NewFile(Path path) throws IOException {
    this.path = path;
    channel = PrivateFiles.open(path, StandardOpenOption.CREATE_NEW);
  }

  /**
   * Creates {@code a.d3rec}, or else the first free one of {@code a.2.d3rec}, {@code a.3.d3rec}.
   */
  static NewFile create(Path wanted) {
    if (Files.exists(wanted) && !Files.isRegularFile(wanted)) {
      throw new InputException(
          "cannot record to %s: it is a folder or a device. Name a file, such as node.d3rec"
              .formatted(wanted));
    }
    for (int number = 1; ; number++) {
      Path path = number == 1 ? wanted : numbered(wanted, number);
      try {
        return new NewFile(path);
      } catch (FileAlreadyExistsException e) {
        LOG.trace("{} is taken", path);
      } catch (IOException e) {
        throw OutputFiles.cannotWrite(path, e);
      }
    }
  }

  private static Path numbered(Path file, int number) {
    String name = String.valueOf(file.getFileName());
    int dot = name.lastIndexOf('.') > 0 ? name.lastIndexOf('.') : name.length();
    return file.resolveSibling(name.substring(0, dot) + "." + number + name.substring(dot));
  }

  @Override
  public void append(byte[] bytes) throws IOException {
    ByteBuffer rest = ByteBuffer.wrap(bytes);
    while (rest.hasRemaining()) {
      channel.write(rest);
    }
    channel.force(true);
    if (!named) {
      named = true;
      forceFolder();
    }
  }

  /** The file's name is in its folder, which reaches the disk separately. */
  private void forceFolder() {
    try (FileChannel folder = FileChannel.open(path.toAbsolutePath().resolveSibling("."))) {
      folder.force(true);
    } catch (IOException e) {
      LOG.debug("this system cannot force the folder of {}: {}", path, e.toString());
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
