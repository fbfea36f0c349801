package org.d3sync.internal.mac;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One value that all nodes of a network must agree on, and the list of them all.
 *
 * <p>A new setting is a constant here and an entry at the end of {@link #ALL}.
 */
public final class NetworkSetting<T> {
  /** L, the slots in a frame. */
  public static final NetworkSetting<Integer> SLOTS =
      new NetworkSetting<>(
          "slots",
          new ValueRange.Whole(NetworkSettings.MIN_SLOTS, NetworkSettings.MAX_SLOTS),
          null);

  public static final NetworkSetting<Long> SLOT =
      new NetworkSetting<>(
          "slot", new ValueRange.Nanos(1_000, NetworkSettings.MAX_SLOT_NANOS), null);

  /** How much of its old place a node keeps in an update. */
  public static final NetworkSetting<Double> ALPHA =
      new NetworkSetting<>("alpha", new ValueRange.Fraction(), NetworkSettings.DEFAULT_ALPHA);

  public static final NetworkSetting<RuleName> RULE =
      new NetworkSetting<>("rule", new ValueRange.Rules(), Rule.D3SYNC);

  public static final List<NetworkSetting<?>> ALL = List.of(SLOTS, SLOT, ALPHA, RULE);

  private final String key;
  private final ValueRange<T> range;
  private final @Nullable T defaultValue;

  NetworkSetting(String key, ValueRange<T> range, @Nullable T defaultValue) {
    this.key = key;
    this.range = range;
    this.defaultValue = defaultValue;
  }

  /** Returns the name in files that users type. */
  public String key() {
    return key;
  }

  /** Returns the name in JSON and in recordings, where a duration carries its unit. */
  public String field() {
    return range instanceof ValueRange.Nanos ? key + "_ns" : key;
  }

  public ValueRange<T> range() {
    return range;
  }

  /** Returns the default, or nothing for the frame's two sizes, which depend on the radio. */
  public Optional<T> defaultValue() {
    return Optional.ofNullable(defaultValue);
  }

  @Override
  public String toString() {
    return key;
  }
}
