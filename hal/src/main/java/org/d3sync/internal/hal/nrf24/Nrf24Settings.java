package org.d3sync.internal.hal.nrf24;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.Emission;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.RadioTiming;
import org.d3sync.internal.hal.SpiPort;

/**
 * Wiring and tuning of an nRF24L01+.
 *
 * @param channel 2400 + channel MHz, from 0 to 125
 * @param rateKbps one of {@link #RATES_KBPS}
 * @param powerDbm one of {@link #POWERS_DBM}
 * @param burst the most packets that leave back to back, from 1 to {@link #MAX_BURST_PACKETS}
 */
public record Nrf24Settings(
    SpiPort spi, int cePin, int irqPin, int channel, int rateKbps, int powerDbm, int burst)
    implements RadioSettings {
  /** Describes one with the longest bursts. */
  public Nrf24Settings(
      SpiPort spi, int cePin, int irqPin, int channel, int rateKbps, int powerDbm) {
    this(spi, cePin, irqPin, channel, rateKbps, powerDbm, MAX_BURST_PACKETS);
  }

  public static final List<Integer> RATES_KBPS = List.of(250, 1000, 2000);
  public static final List<Integer> POWERS_DBM = List.of(-18, -12, -6, 0);

  /** The usual wiring, on a channel above Wi-Fi's 1, 6 and 11. */
  public static final Nrf24Settings DEFAULT =
      new Nrf24Settings(new SpiPort(0, 0, 4_000_000), 22, 24, 76, 1000, 0);

  /** Every packet is padded to this size: without acknowledgements the chip sends no length. */
  static final int PAYLOAD_BYTES = 32;

  static final int ADDRESS_BYTES = 5;

  static final int FIFO_PACKETS = 3;

  /**
   * A receiver then has three airtimes to read the first, and the pause after the burst to catch
   * up.
   */
  public static final int MAX_BURST_PACKETS = FIFO_PACKETS + 1;

  /** The datasheet's limit on staying in TX mode, in which the PLL runs open. */
  private static final long MAX_SENDING_NANOS = 4_000_000;

  private static final int LAST_CHANNEL = 125;
  private static final int FASTEST_SPI_HZ = 10_000_000;

  /** From standby until the chip sends or hears (Tstby2a). */
  static final long SETTLING_NANOS = 130_000;

  /** An allowance for one system call that moves a pin or starts a transfer. */
  private static final long CALL_NANOS = 25_000;

  /** From an edge on the pin until the kernel stamps it. */
  private static final long STAMP_LAG_NANOS = 10_000;

  private static final long UNCERTAINTY_NANOS = 50_000;

  @Override
  public String chip() {
    return "nrf24";
  }

  @Override
  public RadioTiming timing(int payloadBytes) {
    // The frame without a control field is specified up to 1 Mbps only. With the field comes the
    // chip's duplicate filter, which may drop a packet that equals the last one it heard.
    int controlBits = rateKbps == 2000 ? 9 : 0;
    int bits = 8 * (1 + ADDRESS_BYTES + PAYLOAD_BYTES + 2) + controlBits;
    // The specification gives no figure for 250 kbps; that of 1 Mbps stands in.
    long irqLagNanos = rateKbps == 2000 ? 6_000 : 8_200;
    long payloadNanos = busNanos(PAYLOAD_BYTES + 1);
    return new RadioTiming(
        CALL_NANOS + 2 * busNanos(2) + payloadNanos,
        SETTLING_NANOS,
        bits * 1_000_000L / rateKbps,
        irqLagNanos + STAMP_LAG_NANOS,
        2 * CALL_NANOS + 3 * busNanos(2) + payloadNanos,
        4 * CALL_NANOS + 3 * busNanos(2) + SETTLING_NANOS,
        UNCERTAINTY_NANOS);
  }

  private long busNanos(int bytes) {
    return CALL_NANOS + bytes * 8_000_000_000L / spi.speedHz();
  }

  @Override
  public int maxPayloadBytes() {
    return PAYLOAD_BYTES;
  }

  @Override
  public int burstPackets() {
    return (int)
        Math.min(
            burst, (MAX_SENDING_NANOS - SETTLING_NANOS) / timing(PAYLOAD_BYTES).airtimeNanos());
  }

  @Override
  public OptionalLong tuneNanos() {
    return OptionalLong.of(2 * CALL_NANOS + busNanos(2) + SETTLING_NANOS);
  }

  public static long frequencyHzOf(int channel) {
    return (2400 + channel) * 1_000_000L;
  }

  /** Returns the nearest channel that the chip has. */
  public static int channelAt(long frequencyHz) {
    return (int) Math.max(0, Math.min(LAST_CHANNEL, Math.round((double) frequencyHz / 1e6) - 2400));
  }

  @Override
  public Emission emission() {
    return new Emission(frequencyHzOf(channel), Math.max(rateKbps, 1000) * 1000, powerDbm);
  }

  @Override
  public RadioSettings nearest(Emission wanted) {
    int nearDbm =
        POWERS_DBM.stream()
            .filter(dbm -> dbm <= wanted.powerDbm())
            .reduce(POWERS_DBM.get(0), Math::max);
    return new Nrf24Settings(
        spi, cePin, irqPin, channelAt(wanted.frequencyHz()), rateKbps, nearDbm, burst);
  }

  @Override
  public Map<String, Object> describe() {
    Map<String, Object> keys = new LinkedHashMap<>();
    keys.put("spi_bus", spi.bus());
    keys.put("spi_cs", spi.chipSelect());
    keys.put("spi_hz", spi.speedHz());
    keys.put("ce_pin", cePin);
    keys.put("irq_pin", irqPin);
    keys.put("channel", channel);
    keys.put("rate_kbps", rateKbps);
    keys.put("power_dbm", powerDbm);
    if (burst != MAX_BURST_PACKETS) {
      keys.put("burst", burst);
    }
    return keys;
  }

  @Override
  public Radio open(Board board) {
    if (channel < 0
        || channel > LAST_CHANNEL
        || spi.speedHz() > FASTEST_SPI_HZ
        || !RATES_KBPS.contains(rateKbps)
        || !POWERS_DBM.contains(powerDbm)) {
      throw new IllegalArgumentException("beyond what an nRF24L01+ can do: " + describe());
    }
    return new Nrf24Radio(this, board);
  }
}
