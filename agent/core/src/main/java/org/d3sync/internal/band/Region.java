package org.d3sync.internal.band;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Where a radio is used. The limits are those for a radio that does not listen first. */
public enum Region {
  EU868("EU868", "EU863", "EU863870"),
  EU433("EU433"),
  US915("US915", "US", "US902", "US902928"),
  AU915("AU915", "AU", "ANZ", "AU915928"),
  AS923("AS923", "AS9231"),
  IN865("IN865", "IN", "IN865867"),
  KR920("KR920", "KR", "KR920923"),
  JP920("JP920", "JP", "AS923JP"),
  ISM_2400("2.4GHz", "ISM2400"),
  /** The user states the limits. */
  CUSTOM("custom"),
  /** In a shielded room, or under a licence: nothing is checked. */
  LICENSED("licensed", "licenced");

  /** A half-wave dipole. European limits are given relative to one. */
  public static final double DIPOLE_GAIN_DBI = 2.15;

  /**
   * A chirp's spectrum is not flat: this allowance gives the 26 dBm at which LoRaMac-node stops at
   * 500 kHz.
   */
  private static final PowerDensity US_DENSITY = new PowerDensity(8, false, 4);

  /** Under the hybrid rule of US915, a node hops over so many channels at least. */
  public static final int HYBRID_CHANNELS = 8;

  /** What it may then send on one channel, in that time multiplied by the number of channels. */
  public static final long HYBRID_DWELL_NANOS = 400_000_000;

  /** 47 CFR 15.247 (f), for a narrow signal that hops. */
  public static final SubBand US_HYBRID =
      SubBand.of("hybrid", 902, 928, 915, 30, 1).withDensity(US_DENSITY);

  private final String key;

  /** Other programs' names for the region, without their separators. */
  @SuppressWarnings("ImmutableEnumChecker") // From List.of.
  private final List<String> aliases;

  Region(String key, String... aliases) {
    this.key = key;
    this.aliases = List.of(aliases);
  }

  /** Finds a region by its key or an alias, whatever the letter case and the separators. */
  public static Optional<Region> named(String typed) {
    String name = typed.replaceAll("[-_ ]", "");
    return Stream.of(values())
        .filter(
            region ->
                region.key.equalsIgnoreCase(name)
                    || region.aliases.stream().anyMatch(name::equalsIgnoreCase))
        .findFirst();
  }

  /** Returns the name that users type. */
  public String key() {
    return key;
  }

  /** Returns whether a radio must listen before each transmission, which the agent does not. */
  public boolean demandsListeningFirst() {
    return this == KR920 || this == JP920;
  }

  /** Returns the sub-bands, those that allow the most first. None if the region sets none. */
  public List<SubBand> subBands() {
    double erp14 = 14 + DIPOLE_GAIN_DBI;
    return switch (this) {
      case EU868 ->
          List.of(
              SubBand.of("P", 869.4, 869.65, 869.525, 27 + DIPOLE_GAIN_DBI, 0.1),
              // Away from the three channels that every LoRaWAN device uses, which are in M.
              SubBand.of("L", 865, 868, 866.1, erp14, 0.01),
              SubBand.of("M", 868, 868.6, 868.3, erp14, 0.01),
              SubBand.of("Q", 869.7, 870, 869.85, erp14, 0.01),
              SubBand.of("K", 863, 865, 864.1, erp14, 0.001),
              SubBand.of("N", 868.7, 869.2, 868.95, erp14, 0.001));
      case EU433 -> List.of(SubBand.of("433 MHz", 433.05, 434.79, 434, 10 + DIPOLE_GAIN_DBI, 0.1));
      // 47 CFR 15.247 (a)(2) and (e), then 15.249.
      case US915 ->
          List.of(
              SubBand.of("digital modulation", 902, 928, 915, 30, 1)
                  .forWidthsFrom(500_000)
                  .withDensity(US_DENSITY),
              SubBand.of("low power", 902, 928, 915, -1.2, 1));
      // The LIPD class licence, for digital modulation: 1 W, and 25 mW in 3 kHz.
      case AU915 ->
          List.of(
              SubBand.of("digital modulation", 915, 928, 921.5, 30, 1)
                  .withDensity(new PowerDensity(13.98, true, 0)));
      // LoRaWAN's default limits. Most of the plan's countries include 920 to 923 MHz.
      case AS923 -> List.of(SubBand.of("920 MHz", 920, 925, 922.5, 16, 0.01));
      // G.S.R. 853(E), table I. Its 500 mW need adaptive power control.
      case IN865 -> List.of(SubBand.of("865 MHz", 865, 868, 866.1, erp14, 0.01));
      case ISM_2400 -> List.of(SubBand.of("2.4 GHz", 2400, 2483.5, 2476, 10, 1));
      case LICENSED -> List.of(SubBand.of("any", 0, 10_000, 0, 1000, 1));
      case KR920, JP920, CUSTOM -> List.of();
    };
  }
}
