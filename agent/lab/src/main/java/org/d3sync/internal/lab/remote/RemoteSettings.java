package org.d3sync.internal.lab.remote;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.mac.NetworkSetting;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.schema.Info;

/**
 * The settings that remote control can change. The rule is text: a newer node may know more.
 *
 * @param slotMayGrow whether the request leaves the slot out, so that nodes lengthen it if the rule
 *     needs that
 */
record RemoteSettings(double alpha, String rule, int slots, long slotNanos, boolean slotMayGrow) {
  RemoteSettings(double alpha, String rule, int slots, long slotNanos) {
    this(alpha, rule, slots, slotNanos, false);
  }

  RemoteSettings withGrowingSlot() {
    return new RemoteSettings(alpha, rule, slots, slotNanos, true);
  }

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
    Map<String, Object> fields =
        new HashMap<>(
            Map.of(
                NetworkSetting.ALPHA.field(),
                alpha,
                NetworkSetting.RULE.field(),
                rule,
                NetworkSetting.SLOTS.field(),
                slots));
    if (!slotMayGrow) {
      fields.put(NetworkSetting.SLOT.field(), slotNanos);
    }
    return fields;
  }

  String describe() {
    return "%s slots of %s, alpha %s, rule %s"
        .formatted(
            slots,
            Durations.format(slotNanos) + (slotMayGrow ? " or as long as they must be" : ""),
            alpha,
            rule);
  }
}
