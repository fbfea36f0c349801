package org.d3sync.internal.lab.demo;

import java.net.URI;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.lab.dashboard.Playground;
import org.d3sync.internal.lab.dashboard.Positions;
import org.d3sync.internal.lab.network.SimNetwork;
import org.d3sync.internal.lab.network.SimNode;
import org.d3sync.internal.lab.network.SimSteward;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.VirtualTestbed;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.telemetry.LinkTiming;
import org.d3sync.internal.telemetry.Telemetry;

/** The nodes of the demo, each with its own connection to the broker. */
public final class Demo implements Playground, AutoCloseable {
  public static final int MAX_NODES = 64;

  private static final long CHORE_TIMEOUT_SECONDS = 30;

  private final NetworkSettings settings;
  private final SimNetwork network;
  private final URI broker;
  private final Map<Integer, Telemetry> running = new TreeMap<>();
  private final Map<Integer, SimSteward> stewards = new TreeMap<>();
  private final BitSet onAir = new BitSet();

  /** Work for the simulation's thread, which alone may touch the nodes. */
  private final Queue<Runnable> chores = new ConcurrentLinkedQueue<>();

  /** Starts so many of the plan's nodes. The rest can be added. */
  public Demo(int nodes, Scenario plan, long seed, URI broker) {
    this.broker = broker;
    settings = plan.spec().network();
    network = new VirtualTestbed(plan, seed).network();
    IntStream.range(0, nodes).forEach(this::report);
    onAir.set(0, nodes);
  }

  private void report(int index) {
    SimNode node = network.nodes().get(index);
    SimSteward steward = new SimSteward(network, index, name(index), settings, changed -> {});
    stewards.put(index, steward);
    NodeConfig config = steward.config().withMqtt(MqttSettings.anonymous(broker).withControl());
    running.put(
        index,
        Telemetry.start(
            config, "simulated", node.monitor(), steward.newControl(), null, LinkTiming.DEFAULT));
  }

  @Override
  public String networkName() {
    return settings.name();
  }

  /** A node that was killed comes back before a new one appears. */
  @Override
  public String add() {
    return onSimulationThread(
        () -> {
          int index =
              IntStream.range(0, network.nodes().size())
                  .filter(each -> !running.containsKey(each))
                  .findFirst()
                  .orElseThrow(
                      () ->
                          new InputException(
                              "The demo has room for "
                                  + network.nodes().size()
                                  + " nodes. Kill one first."));
          SimNode node = network.nodes().get(index);
          node.start(settings, node.id());
          report(index);
          return name(index);
        });
  }

  /** The radio says no goodbye. The broker hears {@code offline}, as it would by the last will. */
  @Override
  public void kill(String name) {
    onSimulationThread(
            () -> {
              int index =
                  running.keySet().stream()
                      .filter(each -> name(each).equals(name))
                      .findFirst()
                      .orElseThrow(
                          () ->
                              new InputException(name + " is not running. Choose a node that is."));
              network.nodes().get(index).kill();
              return Objects.requireNonNull(running.remove(index));
            })
        .close();
  }

  private <T> T onSimulationThread(Supplier<T> chore) {
    try {
      return CompletableFuture.supplyAsync(chore, chores::add)
          .get(CHORE_TIMEOUT_SECONDS, TimeUnit.SECONDS);
    } catch (ExecutionException e) {
      throw e.getCause() instanceof InputException refusal ? refusal : new IllegalStateException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InputException("The demo is ending.", e);
    } catch (TimeoutException e) {
      throw new InputException("The demo does not answer. Restart it with fewer nodes.", e);
    }
  }

  /** Returns the nodes that run and are not paused, and has the judge expect just those. */
  public List<Integer> runningNodes() {
    for (int index = 0; index < network.nodes().size(); index++) {
      boolean live =
          running.containsKey(index)
              && network.nodes().get(index).monitor().status().phase() != Phase.PAUSED;
      if (live != onAir.get(index)) {
        onAir.set(index, live);
        network.judge().setLive(index, live, nowNanos());
      }
    }
    return onAir.stream().boxed().toList();
  }

  /** Returns whether remote control has changed the frame, which the judge cannot follow. */
  public boolean hasOtherFrame() {
    return running.keySet().stream()
        .map(
            index ->
                network
                    .nodes()
                    .get(index)
                    .monitor()
                    .status()
                    .overrides()
                    .networkOr(
                        Objects.requireNonNull(stewards.get(index)).config().inForce().network()))
        .anyMatch(
            other ->
                (other.rule().isMesh() != settings.rule().isMesh()
                    || other.slots() != settings.slots()
                    || other.slotNanos() != settings.slotNanos()));
  }

  public static String name(int node) {
    return "node-" + node;
  }

  /** Returns none unless the topology has positions. */
  public Positions positions() {
    if (!(network.spec().topology() instanceof TopologyPlan.Placed placed)) {
      return Positions.NONE;
    }
    List<String> names = IntStream.range(0, network.nodes().size()).mapToObj(Demo::name).toList();
    return new Positions(names, placed.sites().positions());
  }

  public NetworkSettings settings() {
    return settings;
  }

  public SimNetwork network() {
    return network;
  }

  public long nowNanos() {
    return network.simulation().nowNanos();
  }

  /** Runs on, asking many times a second whether to. */
  public void runInRealTime(BooleanSupplier goOn) {
    network
        .simulation()
        .runPaced(
            System::nanoTime,
            LockSupport::parkNanos,
            () -> {
              for (Runnable chore = chores.poll(); chore != null; chore = chores.poll()) {
                chore.run();
              }
              network.nodes().forEach(SimNode::wakeIfCommanded);
              return goOn.getAsBoolean();
            });
  }

  /** Stops the nodes cleanly, so that their last state and {@code offline} reach the broker. */
  @Override
  public void close() {
    try (network) {
      network.nodes().forEach(SimNode::stop);
      network.simulation().runUntil(nowNanos() + 2 * settings.frameNanos());
    } finally {
      running.values().parallelStream().forEach(Telemetry::close);
    }
  }
}
