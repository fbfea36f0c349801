package org.d3sync.internal.lab.air;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.lab.topology.Tuning;
import org.d3sync.internal.sim.Links;
import org.d3sync.internal.sim.Simulation;
import org.d3sync.internal.sim.Station;
import org.d3sync.internal.sim.physics.LinkBudget;
import org.d3sync.internal.sim.wiring.Emulators;

/**
 * Gives each node that joins an open air a station with its own radio. Stations are never removed,
 * and a node that comes back as it was gets its old one.
 */
final class Seating {
  private static final int MAX_STATIONS = 200;
  private static final Pattern PLACE_IN_NAME = Pattern.compile("(?:.*[^0-9])?([0-9]{1,4})");

  private record Guest(String name, RadioSettings radio) {}

  private final Simulation simulation;
  private final Links links;
  private final TopologyPlan topology;
  private final int places;
  private final Map<Guest, Station> stations = new HashMap<>();
  private final NavigableMap<Integer, Station> vacant = new TreeMap<>();

  /** The number of nodes counts only with a topology. */
  Seating(Simulation simulation, TopologyPlan topology, int nodes, long seed) {
    this.simulation = simulation;
    this.topology = topology;
    links = simulation.air().links();
    places = topology.isEveryone() ? MAX_STATIONS : nodes;
    if (!topology.isEveryone()) {
      topology.applyTo(links, nodes, seed);
      IntStream.range(0, nodes).forEach(node -> vacant.put(node, simulation.addStation()));
    }
  }

  int places() {
    return places;
  }

  /** Throws an {@link InputException} that tells the node why it cannot join. */
  Station seat(Hello hello) {
    Tuning tuning = Tuning.of(hello.radio(), hello.antennaGainDbi());
    topology.tunedTo(tuning); // Refuses a radio that could not have these links.
    Guest guest = new Guest(hello.name(), hello.radio());
    Station station = stations.get(guest);
    if (station == null) {
      checkRoomFor(guest);
      station = takePlace(guest.name());
      Emulators.install(guest.radio(), station);
      stations.put(guest, station);
    }
    LinkBudget budget = tuning.budget();
    if (budget != null && links.site().isPresent()) {
      links.site().get().equip(station.index(), budget);
      links.resurvey(List.of(station.index()));
    }
    return station;
  }

  private void checkRoomFor(Guest guest) {
    if (links.site().isPresent()
        && stations.keySet().stream().anyMatch(other -> other.name().equals(guest.name()))) {
      throw new InputException(
          "the position of \"%s\" has a radio with other settings. Restart `d3sync air`"
              .formatted(guest.name()));
    }
    if (stations.size() >= places) {
      throw new InputException(
          "this air has seen %d different nodes, which is its limit. Restart `d3sync air`"
              .formatted(places));
    }
  }

  private Station takePlace(String name) {
    Station named = vacant.remove(placeIn(name));
    return named != null
        ? named
        : vacant.isEmpty() ? simulation.addStation() : vacant.pollFirstEntry().getValue();
  }

  /** Returns the site of that name, or else the number at its end, or else -1. */
  private int placeIn(String name) {
    if (topology instanceof TopologyPlan.Placed placed && placed.sites().names().contains(name)) {
      return placed.sites().names().indexOf(name);
    }
    Matcher number = PLACE_IN_NAME.matcher(name);
    return number.matches() ? Integer.parseInt(number.group(1)) : -1;
  }
}
