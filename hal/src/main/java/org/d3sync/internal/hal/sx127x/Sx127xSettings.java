package org.d3sync.internal.hal.sx127x;

import java.util.Map;
import java.util.OptionalLong;
import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.Emission;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.RadioTiming;
import org.d3sync.internal.hal.lora.LoraModulation;
import org.d3sync.internal.hal.lora.LoraReportLag;
import org.d3sync.internal.hal.lora.LoraSettings;
import org.d3sync.internal.hal.lora.SpiLoraRadio;
import org.d3sync.internal.hal.lora.SpiLoraWiring;

/**
 * Wiring and tuning of an SX1276 whose antenna is on PA_BOOST, as on an RFM95.
 *
 * @param tcxo whether the chip is clocked by a TCXO and not a crystal
 */
public record Sx127xSettings(
    SpiLoraWiring wiring, boolean tcxo, long frequencyHz, int powerDbm, LoraModulation modulation)
    implements LoraSettings {
  public static final int MIN_POWER_DBM = 2;

  /** The chip reaches 20 dBm too, but may then send for only 1 % of the time. */
  public static final int MAX_POWER_DBM = 17;

  /** SF6 needs an implicit header. */
  public static final int MIN_SPREADING_FACTOR = 7;

  public static final int FASTEST_SPI_HZ = 10_000_000;

  private static final long LOW_BAND_FROM_HZ = 410_000_000;
  private static final long LOW_BAND_TO_HZ = 525_000_000;
  private static final long HIGH_BAND_FROM_HZ = 862_000_000;
  private static final long HIGH_BAND_TO_HZ = 1_020_000_000;

  /** From standby to the preamble: the synthesiser locks, then the amplifier ramps up. */
  private static final long START_SENDING_NANOS = 120_000;

  /** From the last bit to TxDone, and from standby until the chip hears, with room to spare. */
  private static final long SWITCH_OVER_NANOS = 250_000;

  /** Returns whether the frequency lies in one of the chip's two bands. */
  public static boolean tunesTo(long frequencyHz) {
    return nearestHz(frequencyHz) == frequencyHz;
  }

  private static long nearestHz(long wantedHz) {
    return wantedHz < (LOW_BAND_TO_HZ + HIGH_BAND_FROM_HZ) / 2
        ? Math.max(LOW_BAND_FROM_HZ, Math.min(LOW_BAND_TO_HZ, wantedHz))
        : Math.max(HIGH_BAND_FROM_HZ, Math.min(HIGH_BAND_TO_HZ, wantedHz));
  }

  boolean isLowBand() {
    return frequencyHz <= LOW_BAND_TO_HZ;
  }

  @Override
  public String chip() {
    return "sx127x";
  }

  @Override
  public RadioTiming timing(int payloadBytes) {
    long callNanos = SpiLoraWiring.CALL_NANOS;
    return new RadioTiming(
        2 * callNanos + wiring.busNanos(8, 14 + Sx127xRegisters.COUNT + payloadBytes),
        wiring.usualBusNanos(2, 4) + START_SENDING_NANOS,
        modulation.airtimeNanos(payloadBytes),
        LoraReportLag.nanos(modulation),
        6 * callNanos + wiring.busNanos(7, 25 + payloadBytes),
        7 * callNanos + wiring.busNanos(5, 10) + SWITCH_OVER_NANOS,
        LoraReportLag.uncertaintyNanos(modulation));
  }

  @Override
  public OptionalLong tuneNanos() {
    return OptionalLong.of(
        7 * SpiLoraWiring.CALL_NANOS + wiring.busNanos(9, 18) + SWITCH_OVER_NANOS);
  }

  @Override
  public int maxPayloadBytes() {
    return SpiLoraRadio.readableBytes(this);
  }

  @Override
  public Sx127xSettings nearest(Emission wanted) {
    return new Sx127xSettings(
        wiring,
        tcxo,
        nearestHz(wanted.frequencyHz()),
        Math.max(MIN_POWER_DBM, Math.min(MAX_POWER_DBM, wanted.powerDbm())),
        modulation.withNearestBandwidth(wanted.bandwidthHz(), LoraModulation.BANDWIDTHS_HZ));
  }

  @Override
  public Map<String, Object> describeHardware() {
    Map<String, Object> keys = wiring.describe();
    keys.put("tcxo", tcxo);
    return keys;
  }

  @Override
  public Radio open(Board board) {
    if (!equals(nearest(emission()))
        || modulation.spreadingFactor() < MIN_SPREADING_FACTOR
        || wiring.spi().speedHz() > FASTEST_SPI_HZ) {
      throw new IllegalArgumentException("beyond what an SX1276 can do: " + describe());
    }
    return new SpiLoraRadio(new Sx127xChip(this, board), wiring, modulation, timing(1), board);
  }
}
