package org.d3sync.internal.config.chip;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.d3sync.internal.config.region.LoraKeys;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.ebyte.EbyteFamily;
import org.d3sync.internal.hal.ebyte.EbyteModel;
import org.d3sync.internal.hal.ebyte.EbyteSettings;

/** The {@code [radio]} keys of an E22 or E32. */
public final class EbyteTable {
  private static final Setting<Integer> BAUD = Setting.integerAmong("baud", EbyteSettings.BAUDS);
  private static final Setting<Integer> M0_PIN = Wiring.pin("m0_pin");
  private static final Setting<Integer> M1_PIN = Wiring.pin("m1_pin");
  private static final Setting<Integer> AUX_PIN = Wiring.pin("aux_pin");

  public static final EbyteTable E22 = new EbyteTable(EbyteFamily.E22);
  public static final EbyteTable E32 = new EbyteTable(EbyteFamily.E32);

  private final Setting<EbyteModel> models;
  private final Setting<Double> rateKbps;

  private EbyteTable(EbyteFamily family) {
    models =
        Setting.choice(
            "model",
            Stream.of(EbyteModel.values()).filter(model -> model.family == family).toList(),
            EbyteModel::label);
    List<Double> rates = family.ratesBps().stream().map(bps -> bps / 1e3).toList();
    String words = rates.stream().map(String::valueOf).collect(Collectors.joining(", "));
    rateKbps = Setting.number("rate_kbps", 0, 100).where(rates::contains, "one of " + words);
  }

  public List<Setting<?>> settings() {
    return List.of(
        models,
        ModemKeys.DEVICE,
        BAUD,
        ModemKeys.LAG,
        M0_PIN,
        M1_PIN,
        AUX_PIN,
        LoraKeys.FREQUENCY_MHZ,
        LoraKeys.POWER_DBM,
        rateKbps);
  }

  public RadioSettings read(Section table) {
    EbyteModel model = table.require(models);
    ModemKeys.checkPins(table, List.of(M0_PIN, M1_PIN, AUX_PIN));
    return new EbyteSettings(
        model,
        ModemKeys.link(table, BAUD),
        table.require(M0_PIN),
        table.require(M1_PIN),
        table.require(AUX_PIN),
        channel(table, model),
        (int) Math.round(table.require(rateKbps) * 1e3),
        table.require(Setting.integerAmong(LoraKeys.POWER_DBM.key(), model.powersDbm())));
  }

  private static int channel(Section table, EbyteModel model) {
    long frequencyHz = LoraKeys.frequencyHz(table, LoraKeys.FREQUENCY_MHZ);
    int channel = model.nearestChannel(frequencyHz);
    if (model.frequencyHz(channel) != frequencyHz) {
      throw table.error(
          LoraKeys.FREQUENCY_MHZ,
          "is no channel of an %s, which has one every MHz from %s to %s. The nearest is %s"
              .formatted(
                  model.label(),
                  model.frequencyHz(0) / 1e6,
                  model.frequencyHz(model.lastChannel) / 1e6,
                  model.frequencyHz(channel) / 1e6));
    }
    return channel;
  }
}
