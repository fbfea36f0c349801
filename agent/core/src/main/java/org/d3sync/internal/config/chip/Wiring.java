package org.d3sync.internal.config.chip;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.hal.SpiPort;

/** The keys that say where a chip is wired to a Pi's header, and the clashes between them. */
public final class Wiring {
  public static final Setting<Integer> SPI_BUS = Setting.integer("spi_bus", 0, 6);
  static final Setting<Integer> SPI_CS = Setting.integer("spi_cs", 0, 2);

  /** By bus: MISO, MOSI, SCLK, then the chip selects. The other buses' pins differ by model. */
  private static final List<List<Integer>> SPI_PINS =
      List.of(List.of(9, 10, 11, 8, 7), List.of(19, 20, 21, 18, 17, 16));

  private static final List<String> SPI_SIGNALS =
      List.of("MISO", "MOSI", "SCLK", "chip select 0", "chip select 1", "chip select 2");
  private static final int FIRST_CHIP_SELECT = 3;

  private static final Pattern SPIDEV = Pattern.compile("(?i)(?:/dev/)?spidev([0-6])\\.([0-2])");

  /** A GPIO, and the key that names it. */
  record Use(Setting<?> key, int gpio) {}

  private Wiring() {}

  /** Turns "/dev/spidev0.1", given as {@code spi_bus} or {@code device}, into the two numbers. */
  public static Section withDeviceSplit(Section table) {
    Setting<?> key = table.has(SPI_BUS) ? SPI_BUS : ModemKeys.DEVICE;
    Setting<String> anyText =
        Setting.of(key.key(), "any value", raw -> Optional.of(raw.toString()));
    Matcher device = SPIDEV.matcher(table.get(anyText).orElse("").strip());
    if (!device.matches()) {
      return table;
    }
    int chipSelect = Integer.parseInt(device.group(2));
    if (table.get(SPI_CS).orElse(chipSelect) != chipSelect) {
      throw table.error(
          SPI_CS, "contradicts " + key.key() + ", which names a chip select too. Remove it");
    }
    return table.replacing(key, Map.of(SPI_BUS, device.group(1), SPI_CS, chipSelect));
  }

  static Setting<Integer> pin(String key) {
    return Setting.integer(key, 0, 27)
        .describedAs(
            "a GPIO (BCM) number from 0 to 27, which is not the pin's place on the header");
  }

  /** Refuses a pin that is used twice, or that the bus needs. */
  static void checkPins(Section table, SpiPort spi, List<Setting<Integer>> pins) {
    checkUses(table, spi, pins.stream().map(pin -> new Use(pin, table.require(pin))).toList());
  }

  static void checkUses(Section table, SpiPort spi, List<Use> uses) {
    Map<Integer, Setting<?>> users = new HashMap<>();
    for (Use use : uses) {
      Setting<?> pin = use.key();
      int gpio = use.gpio();
      int signal = pinsOf(spi).indexOf(gpio);
      if (signal >= 0) {
        throw table.error(
            pin,
            "is GPIO %s, which is %s of SPI bus %s. Choose a free GPIO (BCM numbers)"
                .formatted(gpio, SPI_SIGNALS.get(signal), spi.bus()));
      }
      Setting<?> earlier = users.put(gpio, pin);
      if (earlier != null) {
        Setting<?> blamed = table.has(pin) ? pin : earlier;
        Setting<?> other = table.has(pin) ? earlier : pin;
        throw table.error(
            blamed,
            "is GPIO %s, and so is %s. Give each a pin of its own".formatted(gpio, other.key()));
      }
    }
  }

  /** Leaves out the chip selects above the one in use, since an overlay can free those. */
  private static List<Integer> pinsOf(SpiPort spi) {
    if (spi.bus() >= SPI_PINS.size()) {
      return List.of();
    }
    List<Integer> pins = SPI_PINS.get(spi.bus());
    return pins.subList(0, Math.min(pins.size(), FIRST_CHIP_SELECT + spi.chipSelect() + 1));
  }
}
