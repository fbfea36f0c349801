package org.d3sync.internal.hal.sx126x;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.d3sync.internal.hal.lora.SpiLoraWiring;

/**
 * What a board has around its SX1262, beyond the {@link SpiLoraWiring}.
 *
 * @param enablePins held high for as long as the radio is open
 * @param dio2Switch whether the chip's DIO2 moves the antenna switch
 * @param tcxoMillivolts what DIO3 feeds a TCXO: one of {@link #TCXO_MILLIVOLTS}, or {@link
 *     #CRYSTAL}
 * @param amplifierDb the gain of an amplifier between the chip and the antenna
 * @param maxChipDbm the most that the amplifier may be driven with
 */
public record Sx126xModule(
    int busyPin,
    List<Integer> enablePins,
    boolean dio2Switch,
    int tcxoMillivolts,
    int amplifierDb,
    int maxChipDbm) {
  public static final int MIN_CHIP_DBM = -9;
  public static final int MAX_CHIP_DBM = 22;
  public static final int CRYSTAL = 0;

  /** In the order of the chip's codes. */
  public static final List<Integer> TCXO_MILLIVOLTS =
      List.of(1600, 1700, 1800, 2200, 2400, 2700, 3000, 3300);

  public Sx126xModule {
    enablePins = List.copyOf(enablePins);
  }

  public boolean hasTcxo() {
    return tcxoMillivolts != CRYSTAL;
  }

  /** Returns the least power at the antenna connector. */
  public int minPowerDbm() {
    return MIN_CHIP_DBM + amplifierDb;
  }

  public int maxPowerDbm() {
    return maxChipDbm + amplifierDb;
  }

  Map<String, Object> describe() {
    Map<String, Object> keys = new LinkedHashMap<>();
    keys.put("busy_pin", busyPin);
    keys.put(
        "enable_pins",
        enablePins.isEmpty()
            ? SpiLoraWiring.NONE
            : enablePins.stream().map(String::valueOf).collect(Collectors.joining(", ")));
    keys.put("dio2_switch", dio2Switch);
    keys.put("tcxo_volts", hasTcxo() ? tcxoMillivolts / 1e3 : SpiLoraWiring.NONE);
    keys.put("amplifier_db", amplifierDb);
    keys.put("max_chip_dbm", maxChipDbm);
    return keys;
  }
}
