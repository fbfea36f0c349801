package org.d3sync.internal.hal.nrf24;

import static org.d3sync.internal.hal.nrf24.Nrf24Registers.ALL_FLAGS;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.CONFIG;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.CRCO;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.DYNPD;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.EN_AA;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.EN_CRC;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.EN_RXADDR;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.FEATURE;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.FLUSH_RX;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.FLUSH_TX;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.LNA_HCURR;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.PRIM_RX;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.PWR_UP;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.RF_CH;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.RF_DR_HIGH;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.RF_DR_LOW;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.RF_SETUP;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.RX_ADDR_P0;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.RX_PW_P0;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.SETUP_AW;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.SETUP_RETR;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.STATUS;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.TX_ADDR;

import java.util.Arrays;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.hal.SpiPort;

/**
 * Puts the chip into plain broadcast (no acknowledgements, retries or dynamic lengths, which clones
 * get wrong) and notices when it has left it. The chip has no reset, so nothing is assumed.
 */
final class Nrf24Setup {
  static final int CONFIG_POWER_DOWN = EN_CRC | CRCO;
  static final int CONFIG_SENDING = CONFIG_POWER_DOWN | PWR_UP;
  static final int CONFIG_LISTENING = CONFIG_SENDING | PRIM_RX;

  /** Low byte first. It has many level changes and does not continue the 55/AA preamble. */
  private static final byte[] ADDRESS = {0x6B, 0x39, (byte) 0xC6, 0x5C, (byte) 0xD3};

  private static final int FIVE_BYTE_ADDRESSES = 3;

  /** The chip ignores the bus for 100 ms after its supply came up. */
  private static final long POWER_ON_RESET_NANOS = 110_000_000;

  /** Power-down to standby takes up to 4.5 ms with a slow crystal (Tpd2stby). */
  private static final long CRYSTAL_START_NANOS = 5_000_000;

  /** The longest packet that an earlier program can have left under way, settling included. */
  private static final long LONGEST_SEND_NANOS = 1_500_000;

  private static final class Setting {
    final int register;
    int value;

    Setting(int register, int value) {
      this.register = register;
      this.value = value;
    }
  }

  private final Nrf24Settings settings;
  private final Nrf24Registers chip;
  private final SlotTimer timer;
  private final Setting[] wanted;
  private final Setting channel;
  private int nextToVerify;

  Nrf24Setup(Nrf24Settings settings, Nrf24Registers chip, SlotTimer timer) {
    this.settings = settings;
    this.chip = chip;
    this.timer = timer;
    int rateBits =
        switch (settings.rateKbps()) {
          case 250 -> RF_DR_LOW;
          case 2000 -> RF_DR_HIGH;
          default -> 0;
        };
    // LNA_HCURR stays 0. The nRF24L01+ ignores it, and Si24R1 clones, which are too loud as it is,
    // take it for one more step of power.
    int powerBits = Nrf24Settings.POWERS_DBM.indexOf(settings.powerDbm()) << 1;
    channel = new Setting(RF_CH, settings.channel());
    wanted =
        new Setting[] {
          new Setting(DYNPD, 0),
          new Setting(FEATURE, 0),
          new Setting(EN_AA, 0),
          new Setting(SETUP_RETR, 0),
          new Setting(EN_RXADDR, 1),
          new Setting(SETUP_AW, FIVE_BYTE_ADDRESSES),
          channel,
          new Setting(RF_SETUP, rateBits | powerBits),
          new Setting(RX_PW_P0, Nrf24Settings.PAYLOAD_BYTES),
        };
  }

  /** With CE low, takes the chip from any state to standby with empty FIFOs and no flags. */
  void configure() {
    channel.value = settings.channel();
    timer.sleepFor(LONGEST_SEND_NANOS);
    if (!trySettings()) {
      // The supply may have come up, or dipped, just now.
      timer.sleepFor(POWER_ON_RESET_NANOS);
      if (!trySettings()) {
        throw whySettingsFailed();
      }
    }
    chip.command(FLUSH_TX);
    chip.command(FLUSH_RX);
    chip.write(STATUS, ALL_FLAGS);
    chip.write(CONFIG, CONFIG_LISTENING);
    timer.sleepFor(CRYSTAL_START_NANOS);
  }

  /** With CE low. Registers may be written only in standby or power-down. */
  void setChannel(int number) {
    channel.value = number;
    chip.write(RF_CH, number);
  }

  private boolean trySettings() {
    if (!answers()) {
      return false;
    }
    // No ACTIVATE: it toggles, and a chip whose FEATURE is locked has those features off already.
    for (Setting setting : wanted) {
      chip.write(setting.register, setting.value);
    }
    chip.write(RX_ADDR_P0, ADDRESS);
    chip.write(TX_ADDR, ADDRESS);
    return Arrays.stream(wanted).allMatch(this::holds)
        && holdsAddress(RX_ADDR_P0)
        && holdsAddress(TX_ADDR);
  }

  private HardwareException whySettingsFailed() {
    if (!answers()) {
      return silentChip();
    }
    if (settings.rateKbps() == 250
        && holdsAddress(TX_ADDR)
        && (chip.read(RF_SETUP) & RF_DR_LOW) == 0) {
      return new HardwareException(
          "this is an nRF24L01 without the +, which has no 250 kbps."
              + " Set radio.rate_kbps = 1000 on every node.");
    }
    return new HardwareException(
        ("the nRF24L01+ on %s reads back other settings than were written."
                + " Shorten the wires, or lower radio.spi_hz from %d.")
            .formatted(settings.spi().device(), settings.spi().speedHz()));
  }

  /** The chip has no ID register: it is there if a register keeps a value other than 00 and FF. */
  private boolean answers() {
    chip.write(CONFIG, CONFIG_POWER_DOWN);
    return chip.read(CONFIG) == CONFIG_POWER_DOWN;
  }

  /**
   * Notices a reset or a dead bus in one transfer. RX_PW_P0 tells best: it resets to 0 and, unlike
   * CONFIG, is not written again in passing.
   */
  void verifyNotReset() {
    if (chip.read(RX_PW_P0) != Nrf24Settings.PAYLOAD_BYTES) {
      throw lostSettings();
    }
  }

  /** Verifies a listening chip, one more register each time so that no call takes long. */
  void verifyNext() {
    verifyNotReset();
    int turn = nextToVerify;
    nextToVerify = (turn + 1) % (wanted.length + 3);
    boolean holds =
        switch (turn - wanted.length) {
          case 0 -> chip.read(CONFIG) == CONFIG_LISTENING;
          case 1 -> holdsAddress(RX_ADDR_P0);
          case 2 -> holdsAddress(TX_ADDR);
          default -> holds(wanted[turn]);
        };
    if (!holds) {
      throw lostSettings();
    }
  }

  void verifySending() {
    if (chip.read(CONFIG) != CONFIG_SENDING || !Arrays.stream(wanted).allMatch(this::holds)) {
      throw lostSettings();
    }
  }

  private boolean holds(Setting setting) {
    int undefinedBits = setting.register == RF_SETUP ? LNA_HCURR : 0;
    return (chip.read(setting.register) & ~undefinedBits) == setting.value;
  }

  private boolean holdsAddress(int register) {
    byte[] answer = chip.readBytes(register, ADDRESS.length);
    return Arrays.equals(answer, 1, 1 + ADDRESS.length, ADDRESS, 0, ADDRESS.length);
  }

  private HardwareException lostSettings() {
    return new HardwareException(
        "the nRF24L01+ lost its settings, most likely in a dip of its supply."
            + " Put 10 to 100 µF across the module's VCC and GND, and look for a loose wire.");
  }

  private HardwareException silentChip() {
    SpiPort spi = settings.spi();
    String wires =
        spi.bus() == 0 && spi.chipSelect() < 2
            ? "SCK to GPIO 11, MOSI to GPIO 10, MISO to GPIO 9 and CSN to GPIO "
                + (8 - spi.chipSelect())
            : "SCK, MOSI, MISO and CSN to that bus";
    return new HardwareException(
        "no nRF24L01+ answers on %s. Check VCC to 3.3 V (never 5 V), GND, %s.%s"
            .formatted(spi.device(), wires, spi.chipSelectHint()));
  }
}
