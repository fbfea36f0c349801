package org.d3sync.internal.lab.scenario;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.lab.network.SimTable;
import org.d3sync.internal.lab.network.Traffic;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.traffic.Flow;
import org.d3sync.internal.lab.traffic.Terms;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mailbox.Keeper;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.transport.Message;

/** The {@code [[traffic]]} tables of a scenario. */
final class TrafficTable {
  static final String TABLE = "traffic";

  private static final int MAX_FLOWS = 10_000;
  private static final int DEFAULT_BYTES = 16;
  private static final long SHORTEST_PERIOD_NANOS = 1_000_000;
  private static final long LONGEST_EXPIRY_NANOS = Duration.ofDays(1).toNanos();
  private static final String SATURATED = "saturated";

  private static final Setting<List<Integer>> FROM = EventKeys.nodeList("from");
  private static final Setting<Integer> TO =
      Setting.of(
          "to",
          "a node from 0 to %d, or \"gateway\"".formatted(SimTable.MAX_NODES - 1),
          TrafficTable::receiverOf);
  private static final Setting<Integer> BYTES =
      Setting.integer("bytes", Flow.MIN_BYTES, Message.MAX_BYTES);
  private static final Setting<Long> EVERY =
      Setting.of(
          "every",
          "a duration of 1ms or more, such as \"60s\", or \"saturated\"",
          TrafficTable::periodOf);
  private static final Setting<Boolean> RELIABLE = Setting.bool("reliable");
  private static final Setting<Integer> START = Setting.integer("start", 0, SimTable.MAX_FRAMES);
  private static final Setting<Integer> STOP = Setting.integer("stop", 1, SimTable.MAX_FRAMES);

  private static final Setting<Integer> PORT = Setting.integer("port", 0, Port.MAX_USER);
  private static final Setting<Integer> HOPS = Setting.integer("hops", 1, Message.MAX_HOPS);
  private static final Setting<Long> EXPIRES =
      Setting.duration("expires", SHORTEST_PERIOD_NANOS, LONGEST_EXPIRY_NANOS);

  private static final Setting<Boolean> LATEST = Setting.bool("latest");
  private static final Setting<Long> KEEP =
      Setting.duration("keep", SHORTEST_PERIOD_NANOS, Keeper.LONGEST.toNanos());

  static final List<Setting<?>> SETTINGS =
      List.of(FROM, TO, BYTES, EVERY, RELIABLE, START, STOP, PORT, HOPS, EXPIRES, LATEST, KEEP);

  private TrafficTable() {}

  static List<Flow> read(List<Section> tables, TrialSpec spec) {
    List<Flow> flows = new ArrayList<>();
    for (Section table : tables) {
      flows.addAll(read(table, spec));
      if (flows.size() > MAX_FLOWS) {
        throw table.error("the tables make more than " + MAX_FLOWS + " flows. Name fewer senders");
      }
      flows.stream()
          .collect(Collectors.groupingBy(Flow::from))
          .forEach((sender, own) -> checkSender(table, sender, own));
    }
    return List.copyOf(flows);
  }

  private static void checkSender(Section table, int sender, List<Flow> flows) {
    List<Flow> broadcasts = flows.stream().filter(flow -> flow.to() == Flow.EVERYONE).toList();
    if (broadcasts.stream().map(flow -> List.of(flow.port(), flow.hops())).distinct().count()
        > broadcasts.stream().map(Flow::port).distinct().count()) {
      throw table.error(
          "node %d broadcasts on one port with two hop limits, whose gaps no receiver could tell apart. Give this table a port of its own"
              .formatted(sender));
    }
  }

  private static List<Flow> read(Section table, TrialSpec spec) {
    if (spec.traffic() != Traffic.NONE) {
      throw table.error(
          "[[traffic]] cannot go with traffic = \"saturated\" in [sim]. Remove that, and add a table with every = \"saturated\"");
    }
    int to = table.get(TO).orElse(Flow.EVERYONE);
    EventKeys.checkNode(table, TO, to, spec.nodes());
    List<Integer> gateways = spec.workload().gateways();
    if (to == Flow.GATEWAY && gateways.isEmpty()) {
      throw table.error(TO, "needs a gateway. Name some in [sim], as in gateways = [0]");
    }
    boolean reliable = table.get(RELIABLE).orElse(table.has(KEEP));
    if (table.has(KEEP) && (!reliable || table.get(LATEST).orElse(false))) {
      throw table.error(
          KEEP, "is for reliable messages that must all arrive. Leave out reliable and latest");
    }
    if (reliable && to == Flow.EVERYONE) {
      throw table.error(table.has(KEEP) ? KEEP : RELIABLE, "needs one receiver. Name it in to");
    }
    if (table.has(HOPS) && to != Flow.EVERYONE) {
      throw table.error(HOPS, "limits a broadcast. Leave it out, or name no receiver");
    }
    List<Integer> senders = EventKeys.nodes(table, FROM, spec.nodes());
    if (table.has(FROM) && senders.contains(to)) {
      throw table.error(FROM, "names node " + to + ", which is the receiver. Leave it out");
    }
    int start = table.get(START).orElse(0);
    int stop = table.get(STOP).orElse(SimTable.MAX_FRAMES);
    if (stop <= start) {
      throw table.error(STOP, "must be after frame " + start + ", where the flow starts");
    }
    int bytes = table.get(BYTES).orElse(DEFAULT_BYTES);
    long everyNanos = table.require(EVERY);
    Terms terms =
        new Terms(
            table.get(PORT).orElse(Port.DEFAULT),
            table.get(HOPS).orElse(Message.ANY_HOPS),
            table.get(EXPIRES).orElse(Message.FOR_EVER),
            table.get(LATEST).orElse(false),
            spec.hasSchedule() ? table.get(KEEP).orElse(0L) : 0);
    if (terms.latest() && everyNanos == Flow.SATURATED) {
      throw table.error(
          LATEST, "would have each message replace the last at once. Give every a period");
    }
    // A baseline acknowledges nothing, so it sends these messages as it does all others.
    boolean confirmed = reliable && spec.hasSchedule();
    return senders.stream()
        .filter(from -> from != to && (to != Flow.GATEWAY || !gateways.contains(from)))
        .map(from -> new Flow(from, to, confirmed, bytes, everyNanos, start, stop, terms))
        .toList();
  }

  private static Optional<Integer> receiverOf(Object raw) {
    String text = raw.toString().strip();
    if (text.equalsIgnoreCase(NodeId.GATEWAY_WORD)) {
      return Optional.of(Flow.GATEWAY);
    }
    return Optional.of(text)
        .filter(digits -> digits.matches("[0-9]{1,9}"))
        .map(Integer::valueOf)
        .filter(node -> node < SimTable.MAX_NODES);
  }

  private static Optional<Long> periodOf(Object raw) {
    String text = raw.toString().strip();
    if (text.equalsIgnoreCase(SATURATED)) {
      return Optional.of(Flow.SATURATED);
    }
    try {
      return Optional.of(Durations.parseNanos(text))
          .filter(nanos -> nanos >= SHORTEST_PERIOD_NANOS);
    } catch (InputException | IllegalArgumentException notADuration) {
      return Optional.empty();
    }
  }
}
