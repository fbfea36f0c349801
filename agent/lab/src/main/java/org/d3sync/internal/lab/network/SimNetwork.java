package org.d3sync.internal.lab.network;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.d3sync.internal.link.seal.KeyRing;
import org.d3sync.internal.link.seal.SharedKey;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.d3sync.internal.node.Agent;
import org.d3sync.internal.sim.Simulation;
import org.d3sync.internal.sim.Station;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Transport;

/** The nodes of one trial in their air, with a judge listening. */
public final class SimNetwork implements AutoCloseable {
  /**
   * Placed nodes boot this and two frames early, to have radio and airtime ready for a beacon at
   * time 0.
   */
  private static final long HEAD_START_NANOS = 5_000_000_000L;

  private final TrialSpec spec;
  private final Simulation simulation;
  private final Judge judge;
  private final Users users;
  private final List<SaturatedPort> saturated = new ArrayList<>();
  private final List<SimNode> nodes = new ArrayList<>();

  public SimNetwork(TrialSpec spec, long seed) {
    this(spec, seed, Set.of(), UpdateRule::of);
  }

  /** Starts all nodes but those that are {@code off}, each with a rule from {@code rules}. */
  public SimNetwork(
      TrialSpec spec, long seed, Set<Integer> off, Function<NetworkSettings, UpdateRule> rules) {
    this.spec = spec;
    long startNanos =
        spec.start() instanceof Start.PowerOn
            ? 0
            : -HEAD_START_NANOS - 2 * spec.network().frameNanos();
    simulation = new Simulation(seed, startNanos, spec.radio().shortestPacketNanos());
    spec.topology().applyTo(simulation.air().links(), spec.nodes(), seed);
    judge = new Judge(spec.network(), spec.nodes(), simulation.air().links());
    judge.setGateways(spec.workload().gateways());
    simulation.air().links().setLoss(spec.loss());
    simulation.air().observe(judge::onTransmission);
    SplittableRandom random = simulation.splitRandom();
    Function<NetworkSettings, UpdateRule> updates =
        spec.baseline().isPresent() ? BaselineRule::desync : rules;
    KeyRing keys = keysOf(seed);
    users = new Users(spec, this);
    // Apart from the other draws, so that they do not depend on what is stored.
    SplittableRandom disks = new SplittableRandom(Long.reverse(seed));
    List<Integer> phases = phases(random);
    for (int index = 0; index < spec.nodes(); index++) {
      Station station = simulation.addStation();
      station.crystal().setDriftPpm(spec.driftPpm() * random.nextDouble(-1, 1), startNanos);
      station.faults().setJitterNanos(spec.jitterNanos());
      SimNode node =
          new SimNode(
              station,
              spec.radio(),
              updates,
              spec.plugins(),
              random.split(),
              new SimDisk(simulation, disks.split()));
      nodes.add(node);
      node.setKeys(keys);
      node.setRole(spec.workload().roleOf(index));
      if (spec.traffic() == Traffic.SATURATED) {
        int bytes =
            Transport.onePacketBytes(
                Delivery.BROADCAST, spec.radio().linkSettings().maxPayloadBytes());
        SaturatedPort port = new SaturatedPort(index, bytes, judge);
        saturated.add(port);
        node.onStart(() -> node.attach(port.afresh()));
      } else if (spec.hasTraffic()) {
        node.onStart(() -> users.onStart(station.index()));
        node.onEnd(() -> users.onEnd(station.index()));
      }
      if (off.contains(index)) {
        continue;
      }
      judge.setLive(index, true, 0);
      if (!spec.hasSchedule()) {
        startBaseline(index);
        continue;
      }
      Agent agent = node.start(spec.network(), node.id());
      if (!phases.isEmpty()) {
        agent.placeAt(
            station.crystal().toLocalNanos(phases.get(index) * spec.network().slotNanos()));
      }
    }
    users.schedule(random);
  }

  /** Boots a node of a network that has no schedule. */
  public void startBaseline(int index) {
    nodes
        .get(index)
        .start(spec.baseline().orElseThrow(), spec.network().frameNanos(), simulation.air());
  }

  /** Returns the key of a secure trial. It is apart from the simulation's own draws. */
  public static KeyRing keysOf(long seed) {
    return new KeyRing(List.of(SharedKey.draw(new SplittableRandom(~seed))));
  }

  private List<Integer> phases(SplittableRandom random) {
    if (spec.start() instanceof Start.Phases given) {
      return given.slots();
    }
    return spec.start() instanceof Start.RandomPhases
        ? random.ints(0, spec.network().slots()).distinct().limit(spec.nodes()).boxed().toList()
        : List.of();
  }

  public TrialSpec spec() {
    return spec;
  }

  public Simulation simulation() {
    return simulation;
  }

  /** Ends saturated traffic, which is slow to simulate. */
  public void stopSaturating() {
    saturated.forEach(SaturatedPort::stop);
  }

  public Users users() {
    return users;
  }

  public Judge judge() {
    return judge;
  }

  public List<SimNode> nodes() {
    return Collections.unmodifiableList(nodes);
  }

  /** Runs until this many nominal frames have passed since time 0. */
  public void runToFrame(double frame) {
    long frameNanos = spec.network().frameNanos();
    long trueNanos = ((long) frame) * frameNanos + (long) (frame % 1 * (double) frameNanos);
    simulation.runUntil(trueNanos);
    judge.advanceTo(trueNanos);
  }

  @Override
  public void close() {
    simulation.close();
  }
}
