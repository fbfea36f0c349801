package org.d3sync.internal.lab.topology;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.lab.table.Table;
import org.d3sync.internal.sim.RadioLink;
import org.d3sync.internal.sim.RadioLink.Quality;
import org.d3sync.internal.sim.Topology;

/**
 * A connectivity trace in the K7 format: one line of JSON, then rows that each measure a link for a
 * while. Only sums are kept, so the rows may be many and in any order.
 *
 * <p>A testbed measures all links in rounds, and leaves out a row where nothing arrived. A
 * SmartMesh network reports only the links that it uses, while it uses them.
 */
final class K7Trace {
  private static final int MAX_CHANNEL = 9999;
  private static final int MAX_HEADER_CHARS = 1 << 16;
  private static final int UNKNOWN_CHANNEL = -1;
  private static final int MAX_LINKS_TIMES_CHANNELS = 500_000;

  /** The channels of 802.15.4 at 2.4 GHz. */
  private static final int FIRST_CHANNEL = 11;

  private static final int LAST_CHANNEL = 26;
  private static final long FIRST_CHANNEL_HZ = 2_405_000_000L;
  private static final long CHANNEL_STEP_HZ = 5_000_000;

  /** What the rows of one link on one channel add up to. */
  private static final class Sums {
    int rows;
    double pdr;
    int rssiRows;
    double rssiDbm;

    void add(double rowPdr, OptionalDouble rowRssiDbm) {
      rows++;
      pdr += rowPdr;
      if (rowPdr > 0 && rowRssiDbm.isPresent()) {
        rssiRows++;
        rssiDbm += rowRssiDbm.getAsDouble();
      }
    }
  }

  /** The ends are indexes of {@link TraceNodes}. */
  private record Ends(int from, int to) {}

  private final Table table;
  private final JsonObject header;
  private final boolean isHealthReports;
  private final TraceNodes nodes = new TraceNodes();
  private final Map<Ends, Map<Integer, Sums>> links = new LinkedHashMap<>();
  private final SortedSet<Integer> channels = new TreeSet<>();

  /** The most rows that any link has on one channel. */
  private int rounds;

  private int rowsToSelf;
  private int rowsWithoutEnd;

  private K7Trace(Table table) {
    this.table = table;
    header = headerOf(table);
    isHealthReports = String.valueOf(header.get("type")).contains("DUST_NOTIF_HR");
  }

  static boolean hasHeader(Table table) {
    return table.firstLine().contains("\"node_count\"");
  }

  /** A channel that is chosen stands for all frequencies. */
  static Topology read(Table table, Optional<Integer> channel, Consumer<String> warn) {
    K7Trace trace = new K7Trace(table);
    int nodeCount = trace.nodeCount();
    table.forEachRow(trace::add);
    trace.warnings().map(table::warning).forEach(warn);
    if (trace.links.isEmpty()) {
      throw table.error("has no row from one node to another. Choose a trace with src and dst");
    }
    channel.ifPresent(trace::checkChannel);
    List<RadioLink> links = trace.radioLinks(channel);
    if (links.stream().noneMatch(RadioLink::isSteady)) {
      warn.accept(
          table.warning("no link delivers even half. Check that pdr is a share from 0 to 1"));
    }
    return new Topology(Math.max(nodeCount, trace.nodes.count()), links);
  }

  private void add(Table.Row row) {
    if (row.text("src").isEmpty() || row.text("dst").isEmpty()) {
      rowsWithoutEnd++;
      return;
    }
    Ends ends = new Ends(nodes.indexOf(row, "src"), nodes.indexOf(row, "dst"));
    if (ends.from() == ends.to()) {
      rowsToSelf++;
      return;
    }
    int channel = row.has("channel") ? row.wholeNumber("channel", MAX_CHANNEL) : UNKNOWN_CHANNEL;
    channels.add(channel);
    Sums sums =
        links
            .computeIfAbsent(ends, key -> new TreeMap<>())
            .computeIfAbsent(channel, key -> new Sums());
    sums.add(row.number("pdr", 0, 1), LinkRow.rssiDbmOf(row, "mean_rssi"));
    rounds = Math.max(rounds, sums.rows);
    if ((long) links.size() * channels.size() > MAX_LINKS_TIMES_CHANNELS) {
      throw row.error(
          "its links times its channels pass the limit of %d here. Keep fewer nodes or channels"
              .formatted(MAX_LINKS_TIMES_CHANNELS));
    }
  }

  private Stream<String> warnings() {
    Stream.Builder<String> warnings = Stream.builder();
    if (rowsToSelf > 0) {
      warnings.add("rows from a node to itself (%d) are passed over".formatted(rowsToSelf));
    }
    if (rowsWithoutEnd > 0) {
      warnings.add(
          "rows without src or dst (%d) sum up several links, and are passed over"
              .formatted(rowsWithoutEnd));
    }
    nodes.warning().ifPresent(warnings);
    return warnings.build();
  }

  private SortedSet<Integer> knownChannels() {
    return channels.tailSet(0);
  }

  private void checkChannel(int channel) {
    if (knownChannels().isEmpty()) {
      throw table.error("does not say on which channels it was measured. Leave the channel out");
    }
    if (!channels.contains(channel)) {
      throw table.error("has no channel " + channel + ". Choose one of " + knownChannels());
    }
  }

  private List<RadioLink> radioLinks(Optional<Integer> chosen) {
    List<RadioLink> all = new ArrayList<>();
    links.forEach(
        (ends, byChannel) -> {
          // Rows of an unknown channel count only where the link has no others.
          boolean isUnknown = byChannel.keySet().equals(Set.of(UNKNOWN_CHANNEL));
          Collection<Integer> counted =
              isUnknown
                  ? byChannel.keySet()
                  : chosen.isPresent() ? List.of(chosen.get()) : knownChannels();
          Quality mean = meanOf(byChannel, counted);
          if (mean.pdr() > 0) {
            RadioLink link =
                new RadioLink(
                    nodes.numberOf(ends.from()),
                    nodes.numberOf(ends.to()),
                    mean.pdr(),
                    mean.rssiDbm(),
                    isUnknown || chosen.isPresent()
                        ? Collections.emptyNavigableMap()
                        : byFrequencyHz(byChannel));
            all.add(link);
            // A report counts acknowledged packets, so the way back is at least as good.
            if (isHealthReports && !links.containsKey(new Ends(ends.to(), ends.from()))) {
              all.add(link.reversed());
            }
          }
        });
    return all;
  }

  private NavigableMap<Long, Quality> byFrequencyHz(Map<Integer, Sums> byChannel) {
    NavigableMap<Long, Quality> qualities = new TreeMap<>();
    for (int channel : channels.subSet(FIRST_CHANNEL, LAST_CHANNEL + 1)) {
      if (!isHealthReports || byChannel.containsKey(channel)) {
        qualities.put(
            FIRST_CHANNEL_HZ + (channel - FIRST_CHANNEL) * CHANNEL_STEP_HZ,
            meanOf(byChannel, List.of(channel)));
      }
    }
    return qualities;
  }

  private Quality meanOf(Map<Integer, Sums> byChannel, Collection<Integer> counted) {
    List<Sums> sums = counted.stream().map(byChannel::get).filter(Objects::nonNull).toList();
    double rowsDue =
        isHealthReports
            ? sums.stream().mapToInt(each -> each.rows).sum()
            : (double) rounds * counted.size();
    int rssiRows = sums.stream().mapToInt(each -> each.rssiRows).sum();
    return new Quality(
        Math.min(1, sums.stream().mapToDouble(each -> each.pdr).sum() / Math.max(1, rowsDue)),
        rssiRows == 0
            ? OptionalDouble.empty()
            : OptionalDouble.of(sums.stream().mapToDouble(each -> each.rssiDbm).sum() / rssiRows));
  }

  private static JsonObject headerOf(Table table) {
    if (table.firstLine().length() > MAX_HEADER_CHARS) {
      throw table.error(
          "its first line is over the limit of " + MAX_HEADER_CHARS + " characters. Shorten it");
    }
    try {
      return JsonParser.parseString(table.firstLine()).getAsJsonObject();
    } catch (JsonParseException e) {
      throw badHeader(table);
    }
  }

  private int nodeCount() {
    JsonElement value = header.get("node_count");
    double count;
    try {
      count = value != null && value.isJsonPrimitive() ? value.getAsDouble() : 0;
    } catch (NumberFormatException e) {
      throw badHeader(table);
    }
    if (count > TopologyKeys.MAX_NODES) {
      throw table.error("has " + (long) count + " nodes. The limit is " + TopologyKeys.MAX_NODES);
    }
    return (int) count;
  }

  private static InputException badHeader(Table table) {
    return table.error("must begin with one line of JSON, such as {\"node_count\": 50}");
  }
}
