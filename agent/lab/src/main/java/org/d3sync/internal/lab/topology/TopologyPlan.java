package org.d3sync.internal.lab.topology;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.d3sync.internal.band.Region;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.hal.nrf24.Nrf24Settings;
import org.d3sync.internal.sim.Links;
import org.d3sync.internal.sim.RadioLink;
import org.d3sync.internal.sim.Simulation;
import org.d3sync.internal.sim.Topology;
import org.d3sync.internal.sim.physics.LinkBudget;
import org.d3sync.internal.sim.physics.PathLoss;
import org.d3sync.internal.sim.physics.Site;

/** A topology as the user named it, which may still depend on the number of nodes and the seed. */
public sealed interface TopologyPlan {
  /** Returns no topology: all nodes hear each other. */
  static TopologyPlan everyone() {
    return new Everyone();
  }

  default boolean isEveryone() {
    return this instanceof Everyone;
  }

  /** Returns the word or the file that names it. */
  String name();

  /** Returns the number of nodes, if the topology decides it. */
  OptionalInt nodes();

  Topology build(int nodes, long seed);

  /**
   * Returns it as nodes with this radio find it.
   *
   * @throws InputException if that radio could not have these links
   */
  default TopologyPlan tunedTo(Tuning tuning) {
    return this;
  }

  /** Returns sentences about rows that were passed over, and nodes that are out of range. */
  default List<String> warnings() {
    return List.of();
  }

  /** Puts it into an air in which nothing has been sent yet. */
  default void applyTo(Links links, int nodes, long seed) {
    if (!isEveryone()) {
      links.setTopology(build(nodes, seed));
    }
  }

  /** See {@link #everyone}. */
  record Everyone() implements TopologyPlan {
    @Override
    public String name() {
      return "everyone";
    }

    @Override
    public OptionalInt nodes() {
      return OptionalInt.empty();
    }

    @Override
    public Topology build(int nodes, long seed) {
      return Topology.complete(nodes);
    }
  }

  /** A shape for any number of nodes. */
  record Shaped(Shape shape) implements TopologyPlan {
    @Override
    public String name() {
      return shape.key();
    }

    @Override
    public OptionalInt nodes() {
      return OptionalInt.empty();
    }

    @Override
    public Topology build(int nodes, long seed) {
      return shape.build(nodes, seed);
    }
  }

  /** A grid, or a trace, whose measured delivery stands whatever its RSSI. */
  record Fixed(String name, Topology topology, List<String> warnings) implements TopologyPlan {
    public Fixed(String name, Topology topology) {
      this(name, topology, List.of());
    }

    @Override
    public OptionalInt nodes() {
      return OptionalInt.of(topology.nodes());
    }

    @Override
    public Topology build(int nodes, long seed) {
      return topology;
    }

    @Override
    public TopologyPlan tunedTo(Tuning tuning) {
      List<RadioLink> links =
          topology.links().stream()
              .flatMap(link -> link.on(tuning.frequenciesHz()).stream())
              .toList();
      return new Fixed(name, new Topology(topology.nodes(), links), warnings);
    }
  }

  /** Links that somebody wrote down, and that the radio may be unable to have. */
  record Written(String name, Topology topology) implements TopologyPlan {
    @Override
    public OptionalInt nodes() {
      return OptionalInt.of(topology.nodes());
    }

    @Override
    public Topology build(int nodes, long seed) {
      return topology;
    }

    @Override
    public TopologyPlan tunedTo(Tuning tuning) {
      for (RadioLink link : topology.links()) {
        Optional<String> refusal = tuning.refusalOf(link.rssiDbm());
        if (refusal.isPresent()) {
          throw new InputException(
              "%s: in the link from %d to %d, rssi_dbm %s"
                  .formatted(name, link.from(), link.to(), refusal.get()));
        }
      }
      return this;
    }
  }

  /** Positions on a terrain. The seed draws the shadowing. */
  record Placed(
      String name,
      Sites sites,
      PathLoss pathLoss,
      LinkBudget budget,
      List<Long> frequenciesHz,
      List<String> fileWarnings)
      implements TopologyPlan {
    /** Describes nodes with the default nRF24, until they are {@link #tunedTo} another radio. */
    public static TopologyPlan of(
        String name, Sites sites, PathLoss pathLoss, List<String> fileWarnings) {
      return of(
          name,
          sites,
          pathLoss,
          fileWarnings,
          Tuning.of(Nrf24Settings.DEFAULT, Region.DIPOLE_GAIN_DBI));
    }

    private static TopologyPlan of(
        String name, Sites sites, PathLoss pathLoss, List<String> fileWarnings, Tuning tuning) {
      if (tuning.budget() == null) {
        throw new InputException(
            "the positions of %s need a radio with a power and a sensitivity. Choose one other than ideal"
                .formatted(name));
      }
      return new Placed(
          name, sites, pathLoss, tuning.budget(), tuning.frequenciesHz(), fileWarnings);
    }

    @Override
    public OptionalInt nodes() {
      return OptionalInt.of(sites.positions().size());
    }

    @Override
    public TopologyPlan tunedTo(Tuning tuning) {
      return of(name, sites, pathLoss, fileWarnings, tuning);
    }

    /** Returns a sentence about the nodes that are too far from the rest, if there are any. */
    public Optional<String> outOfRange() {
      return new Coverage(sites, budget, pathLoss).warning();
    }

    @Override
    public List<String> warnings() {
      return Stream.concat(fileWarnings.stream(), outOfRange().stream()).toList();
    }

    @Override
    public Topology build(int nodes, long seed) {
      try (Simulation empty = new Simulation(seed, 0, 1)) {
        applyTo(empty.air().links(), nodes, seed);
        return empty.air().links().topology();
      }
    }

    @Override
    public void applyTo(Links links, int nodes, long seed) {
      links.setSite(new Site(sites.positions(), budget, pathLoss, seed), frequenciesHz);
    }
  }
}
