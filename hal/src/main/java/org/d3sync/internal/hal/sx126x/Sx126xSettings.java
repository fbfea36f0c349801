package org.d3sync.internal.hal.sx126x;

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
 * Wiring and tuning of an SX1262.
 *
 * @param powerDbm at the antenna connector, so after the module's amplifier
 */
public record Sx126xSettings(
    SpiLoraWiring wiring,
    Sx126xModule module,
    long frequencyHz,
    int powerDbm,
    LoraModulation modulation)
    implements LoraSettings {
  public static final long MIN_FREQUENCY_HZ = 150_000_000;
  public static final long MAX_FREQUENCY_HZ = 960_000_000;
  public static final int FASTEST_SPI_HZ = 16_000_000;

  /** From standby with the oscillator running to the preamble. */
  private static final long START_SENDING_NANOS = 105_000;

  /** From the last bit to TxDone, and from standby until the chip hears, with room to spare. */
  private static final long SWITCH_OVER_NANOS = 400_000;

  /** An allowance for BUSY after a command that changes something, which no datasheet bounds. */
  private static final long BUSY_NANOS = 100_000;

  /** Looks at BUSY and at its queue of edges before a command, as expected and at most. */
  private static final long USUAL_READY_NANOS = 10_000;

  private static final long READY_NANOS = 3 * SpiLoraWiring.CALL_NANOS;

  @Override
  public String chip() {
    return "sx126x";
  }

  @Override
  public RadioTiming timing(int payloadBytes) {
    long callNanos = SpiLoraWiring.CALL_NANOS;
    return new RadioTiming(
        2 * callNanos + commandsNanos(7, 9, 61 + payloadBytes),
        wiring.usualBusNanos(2, 7) + 2 * USUAL_READY_NANOS + START_SENDING_NANOS,
        modulation.airtimeNanos(payloadBytes),
        LoraReportLag.nanos(modulation),
        8 * callNanos + commandsNanos(1, 8, 39 + payloadBytes),
        9 * callNanos + commandsNanos(3, 3, 25) + SWITCH_OVER_NANOS,
        LoraReportLag.uncertaintyNanos(modulation));
  }

  private long commandsNanos(int writes, int reads, int bytes) {
    int commands = writes + reads;
    return wiring.busNanos(commands, bytes) + commands * READY_NANOS + writes * BUSY_NANOS;
  }

  @Override
  public OptionalLong tuneNanos() {
    return OptionalLong.of(
        7 * SpiLoraWiring.CALL_NANOS + commandsNanos(6, 5, 45) + SWITCH_OVER_NANOS);
  }

  @Override
  public int maxPayloadBytes() {
    return SpiLoraRadio.readableBytes(this);
  }

  @Override
  public Sx126xSettings nearest(Emission wanted) {
    return new Sx126xSettings(
        wiring,
        module,
        Math.max(MIN_FREQUENCY_HZ, Math.min(MAX_FREQUENCY_HZ, wanted.frequencyHz())),
        Math.max(module.minPowerDbm(), Math.min(module.maxPowerDbm(), wanted.powerDbm())),
        modulation.withNearestBandwidth(wanted.bandwidthHz(), LoraModulation.BANDWIDTHS_HZ));
  }

  @Override
  public Map<String, Object> describeHardware() {
    Map<String, Object> keys = wiring.describe();
    keys.putAll(module.describe());
    return keys;
  }

  @Override
  public Radio open(Board board) {
    if (!equals(nearest(emission()))
        || (module.hasTcxo() && !Sx126xModule.TCXO_MILLIVOLTS.contains(module.tcxoMillivolts()))
        || wiring.spi().speedHz() > FASTEST_SPI_HZ) {
      throw new IllegalArgumentException("beyond what an SX1262 can do: " + describe());
    }
    module.enablePins().forEach(pin -> board.openOutput(pin, true));
    return new SpiLoraRadio(new Sx126xChip(this, board), wiring, modulation, timing(1), board);
  }
}
