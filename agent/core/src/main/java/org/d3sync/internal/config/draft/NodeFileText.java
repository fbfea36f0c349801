package org.d3sync.internal.config.draft;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.NodeFile;
import org.d3sync.internal.config.chip.Nrf24Table;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.config.region.BandRules;
import org.d3sync.internal.config.region.LoraKeys;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.TomlSyntax;

/** Writes a draft as TOML. */
final class NodeFileText {
  private static final String VERSION_LINE = TomlSyntax.line("version", NodeFile.VERSION);
  private static final String HEADER =
      """
      # A d3sync node file. A line that is commented out shows what its key resolves to now.
      # After a change, run `d3sync check` on this file. The manual's settings.md has all keys.""";
  private static final String BROKER_EXAMPLE =
      """
      # For the dashboard, name its broker:
      # [mqtt]
      """;
  private static final String BROKER_URL_EXAMPLE = "# url = \"tcp://192.168.1.10:1883\"";
  private static final String SHARED = "the same on every node";

  /** By {@code table.key}. */
  private static final Map<String, String> COMMENTS =
      Map.ofEntries(
          Map.entry("node.name", "in logs and MQTT topics; give each node its own"),
          Map.entry("node.host_latency", "how late this host may wake up"),
          Map.entry("network.name", "keeps networks on one channel apart"),
          Map.entry("network.key_file", "seals the air; a secret, and " + SHARED),
          Map.entry("network.open", "no key: anyone in range can read and send"),
          Map.entry("network.slots", "in a frame; allow two or more for each node"),
          Map.entry("network.slot", "chosen to fit the radio and the band"),
          Map.entry("radio.board", "`d3sync boards` lists the presets; further keys override one"),
          Map.entry("radio.region", "limits the frequency, the power and the duty cycle"),
          Map.entry("radio.antenna_gain_dbi", "with any added amplifier, less the cable's loss"),
          Map.entry("radio.channel", "2400 + channel MHz; " + SHARED),
          Map.entry("radio.hop", "changes channel in every slot; " + SHARED),
          Map.entry("radio.rate_kbps", SHARED),
          Map.entry("radio.frequency_mhz", SHARED),
          Map.entry("radio.bandwidth_khz", SHARED),
          Map.entry("radio.spreading_factor", SHARED + "; higher is further and slower"),
          Map.entry("radio.coding_rate", SHARED + "; 5 is 4/5"),
          Map.entry("radio.preamble", SHARED),
          Map.entry("radio.lag", "`d3sync doctor --measure-lag` measures it"),
          Map.entry("mqtt.url", "the broker; ssl:// for TLS"),
          Map.entry("mqtt.password_file", "a relative path starts at this file's folder"),
          Map.entry("mqtt.control", "true lets the dashboard pause and change this node"));

  private NodeFileText() {}

  /** Returns the chosen keys and nothing else. */
  static String bare(NodeDraft draft) {
    StringJoiner lines = new StringJoiner("\n", "", "\n").add(VERSION_LINE);
    for (String table : draft.tables()) {
      lines.add("[" + table + "]");
      draft.keysOf(table).forEach((key, value) -> lines.add(TomlSyntax.line(key, value)));
    }
    return lines.toString();
  }

  /** Defaults stay commented out, so that they go on fitting when the user changes another key. */
  static String commented(NodeDraft draft, NodeConfig resolved) {
    Map<String, Map<String, Object>> defaults = defaultsOf(resolved);
    Set<String> tables = new LinkedHashSet<>(defaults.keySet());
    tables.addAll(draft.tables());

    StringJoiner lines = new StringJoiner("\n", "", "\n").add(HEADER).add(VERSION_LINE);
    for (String table : tables) {
      String heading = "[" + table + "]";
      lines.add("").add(table.equals(NetworkTable.TABLE) ? noted(heading, SHARED) : heading);
      draft.keysOf(table).forEach((key, value) -> lines.add(line("", table, key, value)));
      defaults.getOrDefault(table, Map.of()).entrySet().stream()
          .filter(entry -> !draft.has(table, entry.getKey()))
          .forEach(entry -> lines.add(line("# ", table, entry.getKey(), entry.getValue())));
    }
    if (resolved.mqtt() == null) {
      lines.add(
          tables.contains("mqtt")
              ? BROKER_URL_EXAMPLE
              : "\n" + BROKER_EXAMPLE + BROKER_URL_EXAMPLE);
    }
    return lines.toString();
  }

  private static Map<String, Map<String, Object>> defaultsOf(NodeConfig resolved) {
    Map<String, Object> node = new LinkedHashMap<>();
    node.put("name", resolved.name());
    node.put(NodeFile.HOST_LATENCY.key(), Durations.format(resolved.hostLatencyNanos()));

    Map<String, Object> network = new LinkedHashMap<>();
    network.put(NetworkTable.NAME.key(), resolved.network().name());
    network.put(NetworkTable.SLOTS.key(), resolved.network().slots());
    network.put(NetworkTable.SLOT.key(), Durations.format(resolved.network().slotNanos()));

    Map<String, Object> radio = new LinkedHashMap<>();
    radio.put(BandRules.ANTENNA_GAIN.key(), resolved.band().antennaGainDbi());
    radio.putAll(resolved.radio().describe());
    if (resolved.band().hops().hops()) {
      radio.keySet().removeAll(List.of(Nrf24Table.CHANNEL.key(), LoraKeys.FREQUENCY_MHZ.key()));
    }

    Map<String, Map<String, Object>> tables = new LinkedHashMap<>();
    tables.put("node", node);
    tables.put(NetworkTable.TABLE, network);
    tables.put("radio", radio);
    if (resolved.mqtt() != null) {
      tables.put("mqtt", Map.of("control", resolved.mqtt().control()));
    }
    return tables;
  }

  private static String line(String start, String table, String key, Object value) {
    String line = start + TomlSyntax.line(key, value);
    String comment = COMMENTS.get(table + "." + key);
    if (comment == null && key.endsWith("_pin") && value instanceof Number) {
      comment = "a GPIO (BCM) number";
    }
    return comment == null ? line : noted(line, comment);
  }

  private static String noted(String line, String comment) {
    return "%-28s  # %s".formatted(line, comment);
  }
}
