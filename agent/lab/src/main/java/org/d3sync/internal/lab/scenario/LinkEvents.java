package org.d3sync.internal.lab.scenario;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.sim.RadioLink;
import org.d3sync.internal.sim.Topology;

/** The events that add and cut links, between each of {@code nodes} and each of {@code to}. */
final class LinkEvents {
  private LinkEvents() {}

  /** Returns the topology after the event. */
  static Topology apply(ScenarioEvent event, Topology before) {
    Section keys = event.keys();
    boolean oneWay = keys.get(EventKeys.ONE_WAY).orElse(false);
    double pdr = keys.get(EventKeys.PDR).orElse(1.0);
    OptionalDouble rssiDbm =
        keys.get(EventKeys.RSSI_DBM).map(OptionalDouble::of).orElse(OptionalDouble.empty());
    Map<List<Integer>, RadioLink> named = new LinkedHashMap<>();
    for (int from : event.nodes()) {
      for (int to : EventKeys.nodes(keys, EventKeys.TO, before.nodes())) {
        if (from != to) {
          RadioLink link = new RadioLink(from, to, pdr, rssiDbm);
          named.put(List.of(from, to), link);
          if (!oneWay) {
            named.put(List.of(to, from), link.reversed());
          }
        }
      }
    }
    return event.action() == Action.LINK
        ? before.with(named.values())
        : before.without(link -> named.containsKey(List.of(link.from(), link.to())));
  }
}
