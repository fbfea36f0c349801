package org.d3sync.internal.mac;

import static org.d3sync.internal.mac.NetworkSetting.ALPHA;
import static org.d3sync.internal.mac.NetworkSetting.RULE;
import static org.d3sync.internal.mac.NetworkSetting.SLOT;
import static org.d3sync.internal.mac.NetworkSetting.SLOTS;

import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.d3sync.internal.link.Crc16;
import org.jspecify.annotations.Nullable;

/**
 * What all nodes of a network must agree on: its name, and a value for each {@link NetworkSetting}.
 * Immutable. Reading a value allocates nothing.
 */
public final class NetworkSettings {
  public static final int MIN_SLOTS = 1;
  public static final int MAX_SLOTS = 4096;
  public static final long MAX_SLOT_NANOS = 60_000_000_000L;
  public static final int DEFAULT_SLOTS = 60;
  public static final double DEFAULT_ALPHA = 0.2;

  private final String name;

  /** In the order of {@link NetworkSetting#ALL}. */
  private final Map<NetworkSetting<?>, Object> values;

  // The timing thread reads these for every packet.
  private final int slots;
  private final long slotNanos;

  /** Takes the default of every other setting. */
  public NetworkSettings(String name, int slots, long slotNanos, double alpha, RuleName rule) {
    this(name, Map.of(SLOTS, slots, SLOT, slotNanos, ALPHA, alpha, RULE, rule));
  }

  private NetworkSettings(String name, Map<NetworkSetting<?>, Object> given) {
    this.name = name;
    values = new LinkedHashMap<>();
    for (NetworkSetting<?> setting : NetworkSetting.ALL) {
      setting.defaultValue().ifPresent(value -> values.put(setting, value));
      if (given.containsKey(setting)) {
        values.put(setting, given.get(setting));
      }
    }
    given.forEach(values::putIfAbsent);
    values.keySet().forEach(this::requireInRange);
    slots = get(SLOTS);
    slotNanos = get(SLOT);
  }

  private <T> void requireInRange(NetworkSetting<T> setting) {
    if (!setting.range().contains(get(setting))) {
      throw new IllegalArgumentException(setting + " is out of range: " + get(setting));
    }
  }

  /** Returns a network with this frame, and defaults for the rest. */
  public static NetworkSettings of(String name, int slots, long slotNanos) {
    return new NetworkSettings(name, Map.of(SLOTS, slots, SLOT, slotNanos));
  }

  @SuppressWarnings("unchecked") // Only a T is ever stored under a NetworkSetting<T>.
  public <T> T get(NetworkSetting<T> setting) {
    return (T) Objects.requireNonNull(values.get(setting));
  }

  /** Returns a copy with another value, which must be in the setting's range. */
  public <T> NetworkSettings with(NetworkSetting<T> setting, T value) {
    Map<NetworkSetting<?>, Object> changed = new LinkedHashMap<>(values);
    changed.put(setting, value);
    return new NetworkSettings(name, changed);
  }

  /**
   * Returns a copy with the value that a field's text names, or nothing if that is out of range.
   *
   * @throws NumberFormatException if a number is needed and the text is none
   */
  public <T> Optional<NetworkSettings> withField(NetworkSetting<T> setting, String text) {
    return setting.range().parse(text).map(value -> with(setting, value));
  }

  public NetworkSettings named(String otherName) {
    return new NetworkSettings(otherName, values);
  }

  public String name() {
    return name;
  }

  public int slots() {
    return slots;
  }

  public long slotNanos() {
    return slotNanos;
  }

  public double alpha() {
    return get(ALPHA);
  }

  public RuleName rule() {
    return get(RULE);
  }

  /** Returns the 16 bits that tell this network's packets from those of others. */
  public int tag() {
    return Crc16.of(name.getBytes(StandardCharsets.UTF_8));
  }

  public long frameNanos() {
    return slots * slotNanos;
  }

  /** Returns every setting as a number or a string, under its name in JSON. */
  public Map<String, Object> fields() {
    Map<String, Object> fields = new LinkedHashMap<>();
    values.keySet().forEach(setting -> fields.put(setting.field(), plain(setting)));
    return fields;
  }

  /** Returns whether a file that leaves the setting out gives the same value. */
  public boolean isDefault(NetworkSetting<?> setting) {
    return setting.defaultValue().equals(Optional.of(get(setting)));
  }

  private <T> Object plain(NetworkSetting<T> setting) {
    return setting.range().plain(get(setting));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof NetworkSettings that
        && name.equals(that.name)
        && values.equals(that.values);
  }

  @Override
  public int hashCode() {
    return Objects.hash(name, fields());
  }

  @Override
  public String toString() {
    return name + " " + fields();
  }
}
