package org.d3sync.internal.config.region;

import java.util.List;
import org.d3sync.internal.band.SubBand;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;

/** The keys with which a user states the limits of {@code region = "custom"}. */
final class CustomBand {
  private static final Setting<Double> LOW = Setting.number("band_low_mhz", 100, 3000);
  private static final Setting<Double> HIGH = Setting.number("band_high_mhz", 100, 3000);
  private static final Setting<Double> MAX_EIRP = Setting.number("max_eirp_dbm", -30, 60);
  private static final Setting<Double> DUTY_CYCLE = Setting.number("duty_cycle_percent", 0.01, 100);
  static final List<Setting<?>> SETTINGS = List.of(LOW, HIGH, MAX_EIRP, DUTY_CYCLE);

  private CustomBand() {}

  /** Every limit is required, so that none is lifted by an oversight. */
  static SubBand read(Section table) {
    double lowMhz = table.require(LOW);
    double highMhz = table.require(HIGH);
    if (highMhz <= lowMhz) {
      throw table.error(HIGH, "must be above " + LOW.key());
    }
    return SubBand.of(
        "custom",
        lowMhz,
        highMhz,
        (lowMhz + highMhz) / 2,
        table.require(MAX_EIRP),
        table.require(DUTY_CYCLE) / 100);
  }

  /** Refuses a limit that another region would ignore. */
  static void requireNone(Section table) {
    for (Setting<?> limit : SETTINGS) {
      if (table.has(limit)) {
        throw table.error(limit, "applies only with region = \"custom\". Set that, or remove it");
      }
    }
  }
}
