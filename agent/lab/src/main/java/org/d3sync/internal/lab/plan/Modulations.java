package org.d3sync.internal.lab.plan;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.d3sync.internal.config.draft.NodeDraft;
import org.d3sync.internal.config.syntax.InputException;

/** Lists the tunings that a board and its band allow. */
final class Modulations {
  private static final Map<String, List<String>> CHOICES =
      new TreeMap<>(
          Map.of(
              "spreading_factor", List.of("7", "8", "9", "10", "11", "12"),
              "bandwidth_khz", List.of("125", "250", "500"),
              "rate_kbps",
                  List.of(
                      "0.3", "1.2", "2.4", "4.8", "9.6", "19.2", "38.4", "62.5", "250", "1000",
                      "2000")));

  private Modulations() {}

  /** Keys that the user has set stay, and so does the tuning at which links were measured. */
  static List<Modulation> of(NodeDraft given, Field field, Demand demand) {
    List<NodeDraft> drafts = List.of(given);
    for (String key : CHOICES.keySet()) {
      if (!field.isMeasured()
          && !given.has("radio", key)
          && given.presetRadio().describe().containsKey(key)) {
        drafts =
            drafts.stream()
                .flatMap(
                    draft ->
                        CHOICES.getOrDefault(key, List.of()).stream()
                            .map(value -> draft.withValue("radio", key, value)))
                .toList();
      }
    }
    List<Modulation> allowed =
        drafts.parallelStream().flatMap(draft -> ifAllowed(draft, field, demand)).toList();
    // With none, the given tuning says why.
    return allowed.isEmpty() ? List.of(new Modulation(given, field, demand)) : allowed;
  }

  private static Stream<Modulation> ifAllowed(NodeDraft draft, Field field, Demand demand) {
    try {
      return Stream.of(new Modulation(draft, field, demand));
    } catch (InputException forbidden) {
      return Stream.empty();
    }
  }
}
