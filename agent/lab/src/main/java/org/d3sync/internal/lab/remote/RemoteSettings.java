package org.d3sync.internal.lab.remote;

import java.util.Map;
import java.util.Optional;
import org.d3sync.internal.mac.NetworkSetting;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.schema.Info;

/** The settings that a single request can change. The rule is text: a newer node may know more. */
record RemoteSettings(double alpha, String rule, int slots, long slotNanos) {
  static RemoteSettings of(NetworkSettings network) {
    return new RemoteSettings(
        network.alpha(), network.rule().key(), network.slots(), network.slotNanos());
  }

  static Optional<RemoteSettings> of(Info info) {
    Double alpha = info.alpha();
    String rule = info.rule();
    Integer slots = info.slots();
    Long slotNanos = info.slotNanos();
    return info.runId() == null
            || alpha == null
            || rule == null
            || slots == null
            || slotNanos == null
        ? Optional.empty()
        : Optional.of(new RemoteSettings(alpha, rule, slots, slotNanos));
  }

  /** Returns the values of a request. */
  Map<String, Object> fields() {
    return Map.of(
        NetworkSetting.ALPHA.field(),
        alpha,
        NetworkSetting.RULE.field(),
        rule,
        NetworkSetting.SLOTS.field(),
        slots,
        NetworkSetting.SLOT.field(),
        slotNanos);
  }
}
