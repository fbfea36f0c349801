package org.d3sync.internal.lab.scenario;

import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.lab.network.Judge;
import org.d3sync.internal.lab.network.SimTable;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.sim.Links;
import org.d3sync.internal.sim.Simulation;
import org.d3sync.internal.sim.Station;

/**
 * Applies the events that concern the channel, the chips and the judge, whatever runs the agents.
 */
public final class AirEvents {
  private static final int GARBLE_BYTES = 64;

  private final TrialSpec spec;
  private final Simulation simulation;
  private final IntFunction<Station> stations;
  private final Judge judge;
  private final Links links;
  private final Movers movers;
  private final Map<Station, Long> replugsNanos = new HashMap<>();

  /** A node's index must be that of its station. */
  public AirEvents(
      TrialSpec spec, Simulation simulation, IntFunction<Station> stations, Judge judge) {
    this.spec = spec;
    this.simulation = simulation;
    this.stations = stations;
    this.judge = judge;
    links = simulation.air().links();
    movers = new Movers(simulation, judge);
  }

  /** Does this side's part of any event; starting, ending and stalling a host is the caller's. */
  public void apply(ScenarioEvent event) {
    switch (event.action()) {
      case PARTITION -> {
        links.partition(event.nodes());
        judge.onLinksChanged(simulation.nowNanos());
      }
      case HEAL -> {
        links.heal();
        judge.onLinksChanged(simulation.nowNanos());
      }
      case LINK, CUT -> {
        links.setTopology(LinkEvents.apply(event, links.topology()));
        judge.onLinksChanged(simulation.nowNanos());
      }
      case MOVE ->
          movers.send(
              event.nodes(),
              here -> event.goal(spec, here.zMetres()),
              event.keys().get(EventKeys.SPEED_MPS));
      case WIFI ->
          links.setWifi(
              event.nodes(),
              event.keys().require(EventKeys.WIFI_CHANNEL),
              event.keys().require(EventKeys.SHARE));
      case PHANTOMS ->
          simulation
              .air()
              .spuriousPackets()
              .setPerSecond(event.keys().require(EventKeys.PER_SECOND));
      default -> event.nodes().forEach(node -> apply(event, node));
    }
    if (links.hasTopology()
        && EnumSet.of(Action.GAIN, Action.LOSS, Action.MEND).contains(event.action())) {
      judge.onLinksChanged(simulation.nowNanos());
    }
    if (event.action() == Action.MEND && !event.keys().has(EventKeys.NODES)) {
      simulation.air().spuriousPackets().setPerSecond(0);
    }
  }

  private void apply(ScenarioEvent event, int node) {
    Section keys = event.keys();
    Station station = stations.apply(node);
    long nowNanos = simulation.nowNanos();
    switch (event.action()) {
      case KILL, STOP -> judge.setLive(node, false, nowNanos);
      case START, RESTART -> {
        if (event.network(spec).equals(spec.network())) {
          judge.setTwin(node, event.identity(node), nowNanos);
        } else {
          judge.setMisfit(node, nowNanos);
        }
      }
      case LOSE_EDGES -> station.faults().loseEdges(keys.get(EventKeys.COUNT).orElse(1));
      case JITTER -> station.faults().setJitterNanos(keys.require(SimTable.JITTER));
      case OUTLIERS ->
          station
              .faults()
              .setOutliers(keys.require(EventKeys.SHARE), keys.require(EventKeys.DURATION));
      case WANDER ->
          station.wander(keys.require(EventKeys.WANDER_PPM), keys.require(SimTable.DRIFT_PPM));
      case BROWNOUT -> station.chip().brownOut();
      case UNPLUG -> unplug(station, nowNanos + keys.require(EventKeys.DURATION));
      case GARBLE -> station.uart().garble(keys.get(EventKeys.COUNT).orElse(GARBLE_BYTES));
      case DEAF -> links.setDeaf(node);
      case LOSS -> {
        for (int receiver : EventKeys.nodes(keys, EventKeys.HEARD_BY, spec.nodes())) {
          links.setLoss(
              node, receiver, keys.require(SimTable.LOSS), keys.get(EventKeys.BURST).orElse(1.0));
        }
      }
      case GAIN -> links.setGainDb(node, keys.require(EventKeys.GAIN_DB));
      case CORRUPT -> links.setCorruptShare(node, keys.require(EventKeys.SHARE));
      case JAM ->
          links.jam(
              node,
              nowNanos,
              keys.require(EventKeys.DURATION),
              keys.get(EventKeys.EVERY).orElse(0L));
      case MEND -> {
        links.mend(node);
        station.wander(0, 0);
        station.faults().mend(spec.jitterNanos());
        if (station.hasUart()) {
          station.uart().replug();
        }
      }
      case SET,
          CHANGE_KEY,
          FILL_DISK,
          BREAK_DISK,
          SLOW_DISK,
          STOP_READING,
          OUTSIDER,
          PAUSE,
          RESUME,
          STALL,
          LATE_SEND,
          PARTITION,
          HEAL,
          LINK,
          CUT,
          PHANTOMS,
          MOVE,
          WIFI -> {}
    }
  }

  private void unplug(Station station, long replugNanos) {
    station.uart().unplug();
    replugsNanos.put(station, replugNanos);
    simulation.at(
        replugNanos,
        () -> {
          // A later event may have replaced this one.
          if (replugsNanos.remove(station, replugNanos)) {
            station.uart().replug();
          }
        });
  }
}
