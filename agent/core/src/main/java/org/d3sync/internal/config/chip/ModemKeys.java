package org.d3sync.internal.config.chip;

import java.util.List;
import java.util.Optional;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.hal.uart.ModemLink;

/** The {@code [radio]} keys that UART modems share. */
final class ModemKeys {
  private static final long LONGEST_LAG_NANOS = 1_000_000_000;
  private static final int TXD_PIN = 14;
  private static final int RXD_PIN = 15;

  /** The names under which the UART on the header's GPIO 14 and 15 appears. */
  private static final List<String> HEADER_UARTS =
      List.of("/dev/serial0", "/dev/ttyAMA0", "/dev/ttyS0");

  static final Setting<String> DEVICE =
      Setting.text("device", 200)
          .where(path -> path.startsWith("/"), "a full path in quotes, such as \"/dev/ttyUSB0\"");

  /** Below zero it makes up for an airtime that is shorter than assumed. */
  static final Setting<Long> LAG =
      Setting.of(
          "lag", "a duration with its unit (us, ms, s), from \"-1s\" to \"1s\"", ModemKeys::lagOf);

  private ModemKeys() {}

  private static Optional<Long> lagOf(Object raw) {
    String text = raw.toString().strip();
    boolean negative = text.startsWith("-");
    return Setting.duration("lag", 0, LONGEST_LAG_NANOS)
        .read(negative ? text.substring(1) : text)
        .map(nanos -> negative ? -nanos : nanos);
  }

  static ModemLink link(Section table, Setting<Integer> baud) {
    return new ModemLink(table.require(DEVICE), table.require(baud), table.require(LAG));
  }

  /** Refuses a pin that is used twice, or that the UART needs. */
  static void checkPins(Section table, List<Setting<Integer>> pins) {
    String device = table.require(DEVICE);
    for (Setting<Integer> pin : pins) {
      int gpio = table.require(pin);
      if (HEADER_UARTS.contains(device) && (gpio == TXD_PIN || gpio == RXD_PIN)) {
        throw table.error(
            pin,
            "is GPIO %s, which is %s of %s. Choose a free GPIO (BCM numbers)"
                .formatted(gpio, gpio == TXD_PIN ? "TXD" : "RXD", device));
      }
      for (Setting<Integer> other : pins) {
        if (table.has(pin) && !other.equals(pin) && table.require(other) == gpio) {
          throw table.error(
              pin,
              "is GPIO %s, and so is %s. Give each a pin of its own".formatted(gpio, other.key()));
        }
      }
    }
  }
}
