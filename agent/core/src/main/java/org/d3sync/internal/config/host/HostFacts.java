package org.d3sync.internal.config.host;

import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.d3sync.internal.link.NodeId;
import org.jspecify.annotations.Nullable;

/**
 * What a node file's defaults take from the machine.
 *
 * @param hostName empty if the machine has none
 * @param socket the agent's default socket
 */
public record HostFacts(
    String hostName, @Nullable String boardSerial, @Nullable String machineId, Path socket) {
  private static final Pattern CPUINFO_SERIAL = Pattern.compile("(?m)^Serial\\h*:\\h*(\\w+)");

  public static HostFacts ofThisMachine() {
    return under(Path.of("/"), SocketPaths.forAgent());
  }

  /** Reads the facts from the file system at {@code root}. */
  static HostFacts under(Path root, Path socket) {
    Optional<String> serial =
        identifier(read(root, "proc/device-tree/serial-number"))
            .or(() -> identifier(read(root, "proc/cpuinfo").flatMap(HostFacts::serialIn)));
    return new HostFacts(
        read(root, "proc/sys/kernel/hostname").orElseGet(HostFacts::hostNameWithoutProc),
        serial.orElse(null),
        identifier(read(root, "etc/machine-id")).orElse(null),
        socket);
  }

  /**
   * Derives the node's ID. A board keeps its ID through a new name or a cloned SD card. Elsewhere
   * the name takes part, so that several agents on one PC differ.
   */
  public int defaultId(String nodeName) {
    return NodeId.derive(
        boardSerial != null
            ? boardSerial
            : Objects.requireNonNullElse(machineId, hostName) + "/" + nodeName);
  }

  private static Optional<String> serialIn(String cpuinfo) {
    return CPUINFO_SERIAL.matcher(cpuinfo).results().findFirst().map(match -> match.group(1));
  }

  /** Drops the placeholders that many machines share. */
  private static Optional<String> identifier(Optional<String> text) {
    return text.map(id -> id.toLowerCase(Locale.ROOT))
        .filter(id -> !id.matches("0*|uninitialized"));
  }

  private static Optional<String> read(Path root, String file) {
    try {
      String text = Files.readString(root.resolve(file), StandardCharsets.ISO_8859_1);
      return Optional.of(text.replace("\0", "").strip());
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private static String hostNameWithoutProc() {
    try {
      return InetAddress.getLocalHost().getHostName();
    } catch (UnknownHostException e) {
      return "";
    }
  }
}
