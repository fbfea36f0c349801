package org.d3sync.internal.mac;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.d3sync.internal.link.Crc16;
import org.d3sync.internal.link.Protocol;

/**
 * A network's settings as lines of {@code field=value}, for the digest in beacons and for a
 * recorded {@code set}.
 */
public final class SettingsFormat {
  private SettingsFormat() {}

  /** As {@link #digest(NetworkSettings, HopPlan)}, for a node on one channel. */
  public static int digest(NetworkSettings network) {
    return digest(network, HopPlan.NONE);
  }

  /** Returns the 16 bits by which nodes notice that their protocols or their settings differ. */
  public static int digest(NetworkSettings network, HopPlan hops) {
    String channels = hops.hops() ? "hop=" + hops.frequenciesHz() + "\n" : "";
    String text = "protocol=" + Protocol.NUMBER + "\n" + text(network) + channels;
    return Crc16.of(text.getBytes(StandardCharsets.UTF_8));
  }

  public static byte[] write(NetworkSettings network) {
    return text(network).getBytes(StandardCharsets.UTF_8);
  }

  private static String text(NetworkSettings network) {
    return network.fields().entrySet().stream()
        .map(field -> field.getKey() + "=" + text(field.getValue()) + "\n")
        .collect(Collectors.joining());
  }

  /** Fractions are hexadecimal, since versions of Java differ in the decimal digits of some. */
  private static String text(Object value) {
    return value instanceof Double fraction ? Double.toHexString(fraction) : value.toString();
  }

  /** Returns the written settings under the name of {@code base}, unless one is not valid. */
  public static Optional<NetworkSettings> read(NetworkSettings base, byte[] bytes) {
    List<String> lines = new String(bytes, StandardCharsets.UTF_8).lines().toList();
    Optional<NetworkSettings> network = Optional.of(base);
    try {
      for (String line : lines) {
        network = network.flatMap(before -> withLine(before, line));
      }
      return network;
    } catch (NumberFormatException e) {
      return Optional.empty();
    }
  }

  private static Optional<NetworkSettings> withLine(NetworkSettings network, String line) {
    return NetworkSetting.ALL.stream()
        .filter(setting -> line.startsWith(setting.field() + "="))
        .findFirst()
        .flatMap(setting -> network.withField(setting, line.substring(line.indexOf('=') + 1)));
  }
}
