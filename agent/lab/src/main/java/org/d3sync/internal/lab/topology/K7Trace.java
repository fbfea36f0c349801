package org.d3sync.internal.lab.topology;

import com.google.gson.JsonElement;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.d3sync.internal.lab.table.Table;
import org.d3sync.internal.sim.RadioLink;
import org.d3sync.internal.sim.Topology;

/**
 * A connectivity trace in the K7 format: one line of JSON, then a row for each link, channel and
 * round of measurement. A link's quality is its mean over the rounds and the chosen channels.
 */
final class K7Trace {
  private static final int MAX_CHANNEL = 9999;

  private record Sample(String time, int channel, LinkRow link) {}

  private K7Trace() {}

  static boolean hasHeader(Table table) {
    return table.firstLine().contains("\"node_count\"");
  }

  static Topology read(Table table, Optional<Integer> channel, Consumer<String> warn) {
    List<Sample> samples = new ArrayList<>();
    table.forEachRow(
        row ->
            samples.add(
                new Sample(
                    row.text("datetime"),
                    row.has("channel") ? row.wholeNumber("channel", MAX_CHANNEL) : 0,
                    LinkRow.of(row, "mean_rssi"))));
    samples.sort(Comparator.comparing(Sample::time));
    int nodes =
        Math.max(nodeCount(table), LinkRow.nodesOf(samples.stream().map(Sample::link).toList()));
    Set<Integer> channels = new TreeSet<>(samples.stream().map(Sample::channel).toList());
    if (channel.isPresent() && !channels.contains(channel.get())) {
      throw table.error("has no channel " + channel.get() + ". Choose one of " + channels);
    }
    int samplesDue = rounds(samples) * (channel.isPresent() ? 1 : channels.size());
    Map<List<Integer>, List<LinkRow>> byLink = new LinkedHashMap<>();
    for (Sample sample : samples) {
      LinkRow row = sample.link();
      if (sample.channel() == channel.orElse(sample.channel()) && row.pdr() > 0) {
        byLink.computeIfAbsent(List.of(row.from(), row.to()), key -> new ArrayList<>()).add(row);
      }
    }
    return new Topology(
        nodes, byLink.values().stream().map(rows -> mean(rows, samplesDue)).toList());
  }

  /** A link has no row in a round in which nothing arrived, and that counts as 0. */
  private static RadioLink mean(List<LinkRow> rows, int samplesDue) {
    return new RadioLink(
        rows.get(0).from(),
        rows.get(0).to(),
        Math.min(1, rows.stream().mapToDouble(LinkRow::pdr).sum() / samplesDue),
        rows.stream().flatMapToDouble(row -> row.rssiDbm().stream()).average());
  }

  /**
   * The rows of one round may differ in their time, so a sender's next round on a channel begins
   * where one of its receivers comes up again.
   */
  private static int rounds(List<Sample> inOrder) {
    Map<List<Integer>, BitSet> receivers = new HashMap<>();
    Map<List<Integer>, Integer> repeats = new HashMap<>();
    for (Sample sample : inOrder) {
      List<Integer> sender = List.of(sample.link().from(), sample.channel());
      BitSet seen = receivers.computeIfAbsent(sender, key -> new BitSet());
      if (seen.get(sample.link().to())) {
        repeats.merge(sender, 1, Integer::sum);
        seen.clear();
      }
      seen.set(sample.link().to());
    }
    return 1 + repeats.values().stream().max(Comparator.naturalOrder()).orElse(0);
  }

  private static int nodeCount(Table table) {
    int count;
    try {
      JsonElement value =
          JsonParser.parseString(table.firstLine()).getAsJsonObject().get("node_count");
      count = value != null && value.isJsonPrimitive() ? value.getAsInt() : 0;
    } catch (JsonParseException | NumberFormatException e) {
      throw table.error("must begin with one line of JSON, such as {\"node_count\": 50}");
    }
    if (count > TopologyKeys.MAX_NODES) {
      throw table.error("has " + count + " nodes. The limit is " + TopologyKeys.MAX_NODES);
    }
    return count;
  }
}
