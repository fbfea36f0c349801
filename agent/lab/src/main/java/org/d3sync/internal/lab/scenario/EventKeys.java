package org.d3sync.internal.lab.scenario;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.config.SharedSettings;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.lab.network.SimTable;

/** The keys of an {@code [[event]]} table. */
public final class EventKeys {
  private static final double MAX_METRES = 1e8;
  private static final long DAY_NANOS = 86_400_000_000_000L;

  public static final Setting<Double> FRAME = Setting.number("frame", 0, SimTable.MAX_FRAMES);
  public static final Setting<List<Integer>> NODES = nodeList("nodes");

  /** The receivers whose links lose packets. */
  public static final Setting<List<Integer>> HEARD_BY = nodeList("heard_by");

  /** The other ends of the links that are added or cut. */
  static final Setting<List<Integer>> TO = nodeList("to");

  static final Setting<Double> PDR =
      Setting.number("pdr", 0, 1).where(pdr -> pdr > 0, "a number above 0 and up to 1");
  static final Setting<Double> RSSI_DBM = Setting.number("rssi_dbm", -200, 30);
  static final Setting<Boolean> ONE_WAY = Setting.bool("one_way");
  public static final Setting<Long> DURATION = Setting.duration("duration", 1_000, DAY_NANOS);
  public static final Setting<Long> EVERY = Setting.duration("every", 10_000, DAY_NANOS);
  public static final Setting<Integer> COUNT = Setting.integer("count", 1, 1_000_000);
  static final Setting<Double> SHARE = Setting.number("share", 0, 1);
  public static final Setting<Double> BURST = Setting.number("burst", 1, 10_000);
  static final Setting<Double> PER_SECOND = Setting.number("per_second", 0, 1000);
  static final Setting<Integer> GAIN_DB = Setting.integer("gain_db", -60, 60);
  static final Setting<Double> WANDER_PPM = Setting.number("wander_ppm", 0, 1000);
  static final Setting<List<Double>> POSITION =
      Setting.of(
          "position",
          "a list of two or three numbers: [x, y] in metres, or [lat, lon], and perhaps a height",
          EventKeys::coordinatesOf);
  static final Setting<Double> SPEED_MPS = Setting.number("speed_mps", 0.001, 1000);
  static final Setting<Integer> WIFI_CHANNEL = Setting.integer("channel", 1, 13);
  public static final Setting<Integer> ID_OF = Setting.integer("id_of", 0, SimTable.MAX_NODES - 1);

  /** What a node may be started with, in place of the scenario's own values. */
  static final List<Setting<?>> START =
      Stream.concat(Stream.of(ID_OF), NetworkTable.SHARED.stream()).toList();

  /** The keys that {@code set} takes, without their tables. The nodes check the values. */
  static final List<Setting<String>> SHARED =
      SharedSettings.keys().stream()
          .map(
              key ->
                  Setting.of(
                      key.substring(key.indexOf('.') + 1),
                      "a value as in a node file",
                      raw -> Optional.of(raw.toString().replace(" ", ""))))
          .toList();

  static final List<Setting<?>> CHANGE =
      Stream.<Setting<?>>concat(Stream.of(DURATION), SHARED.stream()).toList();

  private EventKeys() {}

  private static Optional<List<Double>> coordinatesOf(Object raw) {
    return raw instanceof List<?> list
            && (list.size() == 2 || list.size() == 3)
            && list.stream()
                .allMatch(
                    each ->
                        each instanceof Number number
                            && Math.abs(number.doubleValue()) <= MAX_METRES)
        ? Optional.of(list.stream().map(each -> ((Number) each).doubleValue()).toList())
        : Optional.empty();
  }

  static Setting<List<Integer>> nodeList(String key) {
    return Setting.integerList(key, 0, SimTable.MAX_NODES - 1)
        .where(
            nodes -> !nodes.isEmpty(),
            "a list of one or more nodes, counted from 0, such as [0, 3]");
  }

  /** Returns the nodes that a key names, or all of them if it is left out. */
  public static List<Integer> nodes(Section table, Setting<List<Integer>> key, int nodeCount) {
    List<Integer> nodes =
        table.get(key).orElseGet(() -> IntStream.range(0, nodeCount).boxed().toList());
    nodes.forEach(node -> checkNode(table, key, node, nodeCount));
    return nodes.stream().distinct().toList();
  }

  static void checkNode(Section table, Setting<?> key, int node, int nodeCount) {
    if (node >= nodeCount) {
      throw table.error(
          key,
          "names node %d, but the nodes are 0 to %d. A node that starts later counts in [sim] nodes too"
              .formatted(node, nodeCount - 1));
    }
  }
}
