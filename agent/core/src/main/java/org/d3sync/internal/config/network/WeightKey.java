package org.d3sync.internal.config.network;

import java.util.List;
import java.util.Optional;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.mac.Weight;

/** A mesh node's weight as users type it. */
public final class WeightKey {
  private static final String AUTO = "auto";
  private static final String EXPECTED =
      "a whole number from %d to %d, or \"%s\"".formatted(Weight.MIN, Weight.MAX, AUTO);

  public static final Setting<Integer> WEIGHT = Setting.of("weight", EXPECTED, WeightKey::weightOf);

  /** One for each simulated node. */
  public static final Setting<List<Integer>> WEIGHTS =
      Setting.of(
          "weights", "a list such as 4,1,1, in which each is " + EXPECTED, WeightKey::weightsOf);

  private WeightKey() {}

  /** Returns the value for a node file. */
  public static String toToml(int weight) {
    return weight == Weight.AUTO ? '"' + AUTO + '"' : Integer.toString(weight);
  }

  private static Optional<Integer> weightOf(Object raw) {
    String text = raw.toString().strip();
    if (text.equalsIgnoreCase(AUTO)) {
      return Optional.of(Weight.AUTO);
    }
    return Optional.of(text)
        .filter(digits -> digits.matches("[0-9]{1,2}"))
        .map(Integer::valueOf)
        .filter(weight -> weight >= Weight.MIN && weight <= Weight.MAX);
  }

  private static Optional<List<Integer>> weightsOf(Object raw) {
    List<?> items = raw instanceof List<?> list ? list : List.of(raw.toString().split(",", -1));
    List<Integer> weights = items.stream().flatMap(item -> weightOf(item).stream()).toList();
    return !items.isEmpty() && weights.size() == items.size()
        ? Optional.of(weights)
        : Optional.empty();
  }
}
