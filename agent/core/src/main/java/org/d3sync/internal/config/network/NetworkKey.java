package org.d3sync.internal.config.network;

import java.util.List;
import java.util.Optional;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.mac.NetworkSetting;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.mac.RuleName;
import org.d3sync.internal.mac.ValueRange;

/**
 * A network setting as users type it.
 *
 * @param typed the key of files and flags
 */
public record NetworkKey<T>(NetworkSetting<T> setting, Setting<T> typed) {

  @SuppressWarnings("unchecked") // Each kind of range gives a key of the range's own type.
  static <T> NetworkKey<T> of(NetworkSetting<T> setting) {
    return new NetworkKey<>(setting, (Setting<T>) typed(setting.key(), setting.range()));
  }

  private static Setting<?> typed(String key, ValueRange<?> range) {
    if (range instanceof ValueRange.Whole whole) {
      return Setting.integer(key, whole.min(), whole.max());
    }
    if (range instanceof ValueRange.Nanos nanos) {
      return Setting.duration(key, nanos.min(), nanos.max());
    }
    if (range instanceof ValueRange.Fraction fraction) {
      return Setting.number(key, 0, 1).where(fraction::contains, "a number above 0 and below 1");
    }
    if (range instanceof ValueRange.Rules) {
      return ruleAmong(List.of(Rule.values()));
    }
    throw new IllegalArgumentException("no key reads a " + range);
  }

  public static Setting<RuleName> ruleAmong(List<RuleName> rules) {
    return Setting.choice(NetworkSetting.RULE.key(), rules, RuleName::key)
        .advising(typed -> Optional.of("A rule of your own needs its jar in plugins or --plugin"));
  }

  /** Returns the key under which a request gives a duration as a number of nanoseconds. */
  public Optional<Setting<Long>> inNanos() {
    if (!(setting.range() instanceof ValueRange.Nanos nanos)) {
      return Optional.empty();
    }
    return Optional.of(
        Setting.longInteger(setting.field())
            .where(
                nanos::contains,
                "a whole number of nanoseconds from " + nanos.min() + " to " + nanos.max()));
  }

  /** Returns the network with the table's value, if it has one. */
  NetworkSettings read(Section table, NetworkSettings network) {
    return table.get(typed).map(value -> network.with(setting, value)).orElse(network);
  }

  /** Returns the network's value as a file would give it. */
  public Object write(NetworkSettings network) {
    return typed.write(network.get(setting));
  }
}
