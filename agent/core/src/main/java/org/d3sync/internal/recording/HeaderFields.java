package org.d3sync.internal.recording;

import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import org.d3sync.internal.mac.NetworkSetting;

/** The fields of a header that have not been taken yet. Each that is asked for must be there. */
final class HeaderFields {
  static final long MAX_NANOS = 3_600_000_000_000L;

  private final Map<String, String> values;

  HeaderFields(Map<String, String> values) {
    this.values = new TreeMap<>(values);
  }

  boolean has(String name) {
    return values.containsKey(name);
  }

  String text(String name) {
    String value = values.remove(name);
    if (value == null) {
      throw Unreadable.badHeader(name + " is missing");
    }
    return value;
  }

  long whole(String name, long min, long max) {
    return number(name, Long::valueOf, value -> value >= min && value <= max);
  }

  long nanos(String name) {
    return whole(name, 0, MAX_NANOS);
  }

  <T> T setting(NetworkSetting<T> setting) {
    String name = setting.field();
    String text = text(name);
    try {
      return setting
          .range()
          .parse(text)
          .orElseThrow(() -> Unreadable.badHeader(name + " is out of range"));
    } catch (NumberFormatException e) {
      throw Unreadable.badHeader(name + " is not a number");
    }
  }

  <T> T number(String name, Function<String, T> parser, Predicate<T> allowed) {
    T value;
    try {
      value = parser.apply(text(name));
    } catch (NumberFormatException e) {
      throw Unreadable.badHeader(name + " is not a number");
    }
    if (!allowed.test(value)) {
      throw Unreadable.badHeader(name + " is out of range");
    }
    return value;
  }

  /** A field that is left over might change decisions. */
  void requireAllTaken() {
    if (!values.isEmpty()) {
      throw Unreadable.newer("the setting " + values.keySet().iterator().next());
    }
  }
}
