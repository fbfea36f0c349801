package org.d3sync.internal.sim.wiring;

import java.util.Optional;
import org.d3sync.internal.hal.Emission;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.ebyte.EbyteSettings;
import org.d3sync.internal.hal.lora.LoraModulation;
import org.d3sync.internal.hal.lora.LoraSettings;
import org.d3sync.internal.hal.nrf24.Nrf24Settings;
import org.d3sync.internal.hal.rylr.RylrModel;
import org.d3sync.internal.hal.rylr.RylrSettings;
import org.d3sync.internal.hal.sx127x.Sx127xSettings;
import org.d3sync.internal.sim.physics.LinkBudget;

/** What each chip's datasheet says of its receiver, at the chip's settings. */
public final class LinkBudgets {
  /** Sensitivities in dBm at SF7 and SF12, each at 125 and at 500 kHz. */
  private record LoraReceiver(int sf7At125, int sf12At125, int sf7At500, int sf12At500) {
    /** Between and beyond those four, each factor and each doubling of the width count alike. */
    double sensitivityDbm(int spreadingFactor, int bandwidthHz) {
      double factorShare = (spreadingFactor - 7) / 5.0;
      double at125 = sf7At125 + factorShare * (sf12At125 - sf7At125);
      double at500 = sf7At500 + factorShare * (sf12At500 - sf7At500);
      return at125 + (at500 - at125) * StrictMath.log(bandwidthHz / 125e3) / StrictMath.log(4);
    }
  }

  private static final LoraReceiver SX1276 = new LoraReceiver(-123, -136, -116, -130);

  /** With the boosted gain that the driver sets. */
  private static final LoraReceiver SX1262 = new LoraReceiver(-124, -137, -117, -129);

  private static final double LORA_CAPTURE_DB = 6;
  private static final int EBYTE_BANDWIDTH_HZ = 500_000;

  private LinkBudgets() {}

  /** Returns the budget of a radio, unless it is the ideal one, which has no chip. */
  public static Optional<LinkBudget> of(RadioSettings radio, double antennaGainDbi) {
    if (radio instanceof Nrf24Settings nrf24) {
      return Optional.of(
          switch (nrf24.rateKbps()) {
            case 250 -> budget(radio, antennaGainDbi, -94, 7);
            case 1000 -> budget(radio, antennaGainDbi, -85, 12);
            default -> budget(radio, antennaGainDbi, -82, 11);
          });
    }
    return loraSensitivityDbm(radio)
        .map(dbm -> budget(radio, antennaGainDbi, dbm, LORA_CAPTURE_DB));
  }

  private static Optional<Double> loraSensitivityDbm(RadioSettings radio) {
    if (radio instanceof EbyteSettings ebyte) {
      LoraReceiver chip = ebyte.chip().equals("e32") ? SX1276 : SX1262;
      return Optional.of(
          chip.sensitivityDbm(spreadingFactorAt(ebyte.rateBps()), EBYTE_BANDWIDTH_HZ));
    }
    if (radio instanceof LoraSettings lora) {
      boolean isSx1276 =
          radio instanceof Sx127xSettings
              || (radio instanceof RylrSettings rylr && rylr.model() == RylrModel.RYLR896);
      LoraModulation modulation = lora.modulation();
      return Optional.of(
          (isSx1276 ? SX1276 : SX1262)
              .sensitivityDbm(modulation.spreadingFactor(), modulation.bandwidthHz()));
    }
    return Optional.empty();
  }

  /** Ebyte publishes no modulation, so this takes the highest factor that reaches the air rate. */
  private static int spreadingFactorAt(int rateBps) {
    int factor = 12;
    while (factor > 5 && (factor * EBYTE_BANDWIDTH_HZ * 4 / 5) >> factor < rateBps) {
      factor--;
    }
    return factor;
  }

  private static LinkBudget budget(
      RadioSettings radio, double antennaGainDbi, double sensitivityDbm, double captureDb) {
    Emission emission = radio.emission();
    return new LinkBudget(
        emission.frequencyHz(), emission.powerDbm(), antennaGainDbi, sensitivityDbm, captureDb);
  }
}
