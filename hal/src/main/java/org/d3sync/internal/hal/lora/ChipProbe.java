package org.d3sync.internal.hal.lora;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Optional;
import org.d3sync.internal.hal.SpiBus;

/** Finds out which radio chip is on a bus, with transfers that change nothing on any of them. */
public final class ChipProbe {
  public static final String SX1272 = "SX1272";
  public static final String SX1276 = "SX1276";
  public static final String SX1262 = "SX1262";
  public static final String SX1268 = "SX1268";
  public static final String LLCC68 = "LLCC68";
  public static final String NRF24 = "nRF24L01+";

  private static final int NAME_BYTES = 6;

  private ChipProbe() {}

  /** In this order, each chip is found before it gets a command that it does not know. */
  public static Optional<String> any(SpiBus bus) {
    return sx126x(bus).or(() -> nrf24(bus)).or(() -> sx127x(bus));
  }

  /** Reads the name in register 0320. An SX1262 calls itself SX1261 there. */
  public static Optional<String> sx126x(SpiBus bus) {
    byte[] buffer = Arrays.copyOf(new byte[] {0x1D, 0x03, 0x20, 0}, 4 + NAME_BYTES);
    bus.transfer(buffer, buffer.length);
    return switch (new String(buffer, 4, NAME_BYTES, StandardCharsets.US_ASCII)) {
      case "SX1261", SX1262 -> Optional.of(SX1262);
      case SX1268 -> Optional.of(SX1268);
      case LLCC68 -> Optional.of(LLCC68);
      default -> Optional.empty();
    };
  }

  /** Reads the version register. */
  private static Optional<String> sx127x(SpiBus bus) {
    byte[] buffer = {0x42, 0};
    bus.transfer(buffer, buffer.length);
    return switch (buffer[1]) {
      case 0x11, 0x12, 0x13 -> Optional.of(SX1276);
      case 0x22 -> Optional.of(SX1272);
      default -> Optional.empty();
    };
  }

  /**
   * Reads SETUP_AW, which is 1 to 3, after a status byte whose top bit is clear. That byte is zero
   * if an earlier program has left a packet unread.
   */
  private static Optional<String> nrf24(SpiBus bus) {
    byte[] buffer = {0x03, 0};
    bus.transfer(buffer, buffer.length);
    boolean found = buffer[0] >= 0 && buffer[0] != 0x03 && buffer[1] >= 1 && buffer[1] <= 3;
    return found ? Optional.of(NRF24) : Optional.empty();
  }
}
