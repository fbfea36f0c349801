package org.d3sync.internal.config;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.d3sync.internal.config.board.BoardPreset;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.config.region.BandRules;
import org.d3sync.internal.config.syntax.Echo;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.mac.NetworkSettings;

/**
 * The keys of a node file that can be changed for a whole network, as {@code table.key} with a text
 * for the value.
 */
public final class SharedSettings {
  public static final String SLOT = "network.slot";

  private static final String NETWORK = "network.";
  private static final String RADIO = "radio.";
  private static final String HOP = "hop";
  private static final List<String> CHANNEL_KEYS = List.of("channel", "frequency_mhz");
  private static final List<String> RADIO_KEYS =
      List.of(
          "channel",
          "frequency_mhz",
          HOP,
          "rate_kbps",
          "spreading_factor",
          "bandwidth_khz",
          "coding_rate",
          "preamble",
          "power_dbm");

  private SharedSettings() {}

  public static List<String> keys() {
    return Stream.concat(
            NetworkTable.KEYS.stream().map(key -> NETWORK + key.typed().key()),
            RADIO_KEYS.stream().map(key -> RADIO + key))
        .toList();
  }

  /**
   * Returns a key with its table, which may be left out. Throws an {@link InputException} for any
   * other.
   */
  public static String qualified(String key) {
    String lower = key.strip().toLowerCase(Locale.ROOT);
    return keys().stream()
        .filter(each -> each.equals(lower) || each.endsWith("." + lower))
        .findAny()
        .orElseThrow(
            () ->
                new InputException(
                    "%s cannot be changed for a whole network. These can: %s"
                        .formatted(Echo.quoted(key), String.join(", ", keys()))));
  }

  /** Returns all values of {@code [network]}, so that no node fills in a default of its own. */
  public static Map<String, String> of(NetworkSettings network) {
    Map<String, String> values = new TreeMap<>();
    NetworkTable.KEYS.forEach(
        key -> values.put(NETWORK + key.typed().key(), String.valueOf(key.write(network))));
    return values;
  }

  /** Returns the values as a user would type them. */
  public static String describe(Map<String, String> values) {
    return new TreeMap<>(values)
        .entrySet().stream()
            .map(each -> each.getKey() + "=" + each.getValue())
            .collect(Collectors.joining(" "));
  }

  /**
   * Returns a node with values laid over its file's. With some of {@code [network]} but no slot, it
   * gets its default slot.
   *
   * @throws InputException if the node file would be refused so
   */
  public static NodeConfig apply(NodeConfig ofFile, Map<String, String> values) {
    values.keySet().forEach(SharedSettings::qualified);
    if (values.isEmpty()) {
      return ofFile;
    }
    BandRules.Tuned tuned = tune(ofFile, entriesOf(RADIO, values));
    Section table = new Section("", "[network]", entriesOf(NETWORK, values), Map.of());
    NetworkSettings network =
        BandRules.network(
                ofFile.plugins().checkRule(table),
                ofFile.network().slots(),
                ofFile.network().slotNanos(),
                NodeConfig.budgetOf(
                    tuned.radio(), ofFile.hostLatencyNanos(), ofFile.keyFile() != null),
                tuned.band())
            .named(ofFile.network().name());
    FrameWarnings.tooLongForMesh(network)
        .ifPresent(
            why -> {
              throw new InputException(why);
            });
    NodeConfig changed = ofFile.withAir(network, tuned.radio(), tuned.band());
    if (!tuned.radio().equals(ofFile.radio())) {
      BandWarnings.of(radioTable(ofFile, entriesOf(RADIO, values)), changed, NodeFile.VERSION);
    }
    return changed;
  }

  private static BandRules.Tuned tune(NodeConfig ofFile, Map<String, Section.Entry> entries) {
    if (entries.isEmpty()) {
      return new BandRules.Tuned(ofFile.radio(), ofFile.band());
    }
    if (!ofFile.steering().radioTable().has(BoardPreset.BOARD)) {
      throw new InputException("this node's radio has no settings. Change only those of [network]");
    }
    Section table = radioTable(ofFile, entries);
    return BandRules.tune(table, table.require(BoardPreset.BOARD).radio(table));
  }

  /** A hop list takes the place of the file's channel. */
  private static Section radioTable(NodeConfig ofFile, Map<String, Section.Entry> entries) {
    Section table = ofFile.steering().radioTable();
    Section.Entry hop = entries.get(HOP);
    if (hop != null && !hop.raw().equals("false")) {
      table = table.without(CHANNEL_KEYS);
    }
    for (Map.Entry<String, Section.Entry> each : entries.entrySet()) {
      table = table.with(each.getKey(), each.getValue());
    }
    return table;
  }

  private static Map<String, Section.Entry> entriesOf(String table, Map<String, String> values) {
    Map<String, Section.Entry> entries = new LinkedHashMap<>();
    values.forEach(
        (key, text) -> {
          if (key.startsWith(table)) {
            Object raw =
                text.startsWith("[")
                    ? List.of(text.replaceAll("[\\[\\] ]", "").split(",", -1))
                    : text;
            entries.put(key.substring(table.length()), new Section.Entry(raw, key));
          }
        });
    return entries;
  }
}
