package org.d3sync.internal.config.region;

import java.math.BigDecimal;
import java.util.List;
import java.util.stream.Collectors;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.hal.lora.LoraModulation;

/**
 * The {@code [radio]} keys that LoRa radios share. The constants take what any chip can do; the
 * methods of the same name narrow a key to one chip's range.
 */
public final class LoraKeys {
  public static final Setting<Double> FREQUENCY_MHZ = frequencyMhz(137, 1020);
  static final Setting<Double> BANDWIDTH_KHZ = bandwidthKhz(LoraModulation.BANDWIDTHS_HZ);
  public static final Setting<Integer> POWER_DBM = powerDbm(-9, 33);
  public static final Setting<Integer> SPREADING_FACTOR = spreadingFactor(5, 12);
  public static final Setting<Integer> CODING_RATE =
      Setting.integer("coding_rate", 5, 8)
          .describedAs("a whole number from 5 to 8, which stands for 4/5 to 4/8");
  static final Setting<Integer> PREAMBLE = preamble(6, 1000);

  public static final List<Setting<?>> SETTINGS =
      List.of(FREQUENCY_MHZ, POWER_DBM, BANDWIDTH_KHZ, SPREADING_FACTOR, CODING_RATE, PREAMBLE);

  private LoraKeys() {}

  public static Setting<Double> frequencyMhz(double min, double max) {
    return Setting.number("frequency_mhz", min, max);
  }

  public static Setting<Double> bandwidthKhz(List<Integer> widthsHz) {
    String words =
        widthsHz.stream()
            .map(hz -> BigDecimal.valueOf(hz, 3).stripTrailingZeros().toPlainString())
            .collect(Collectors.joining(", "));
    return Setting.number("bandwidth_khz", 1, 1000)
        .where(khz -> widthsHz.contains((int) Math.round(khz * 1e3)), "one of " + words);
  }

  public static Setting<Integer> powerDbm(int min, int max) {
    return Setting.integer("power_dbm", min, max);
  }

  public static Setting<Integer> spreadingFactor(int min, int max) {
    return Setting.integer("spreading_factor", min, max);
  }

  public static Setting<Integer> preamble(int min, int max) {
    return Setting.integer("preamble", min, max);
  }

  public static long frequencyHz(Section table, Setting<Double> frequencyMhz) {
    return Math.round(table.require(frequencyMhz) * 1e6);
  }

  /** Reads the four keys of the modulation. Require a narrower key first for a narrower chip. */
  public static LoraModulation modulation(Section table) {
    return new LoraModulation(
        table.require(SPREADING_FACTOR),
        (int) Math.round(table.require(BANDWIDTH_KHZ) * 1e3),
        table.require(CODING_RATE),
        table.require(PREAMBLE));
  }
}
