package org.d3sync.internal.lab.dashboard;

import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.lab.network.SimNetwork;
import org.d3sync.internal.lab.network.SimNode;
import org.d3sync.internal.lab.network.SimRadio;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.network.VirtualHost;
import org.d3sync.internal.lab.remote.Broker;
import org.d3sync.internal.lab.store.RunWriter;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.Outgoing;
import org.d3sync.internal.mailbox.Subscription;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.sim.Links;
import org.d3sync.internal.telemetry.SteppedTelemetry;
import org.d3sync.internal.transport.Delivery;

/**
 * A simulated mesh whose real telemetry feeds a dashboard's model, in virtual time. Node 0 gets a
 * reading from every other. On the way to the dashboard a tenth of the states and events is lost,
 * and each connection stalls now and then for up to three frames.
 */
final class WatchedMesh implements LabModel.Clock, AutoCloseable {
  private static final NetworkSettings NETWORK =
      new NetworkSettings("lab", 60, 10_000_000, NetworkSettings.DEFAULT_ALPHA, Rule.MESH);
  private static final long FRAME_NANOS = NETWORK.frameNanos();
  private static final int STEPS_PER_FRAME = 3;
  private static final int READING_FRAMES = 12;
  private static final double LOST_SHARE = 0.1;
  private static final double STALL_CHANCE = 0.05;
  private static final int MAX_STALL_FRAMES = 3;

  /** Which nodes have a broker. Unless it says otherwise, node 0 is a gateway. */
  enum Uplinks {
    ONLY_GATEWAY,
    ALL,
    ALL_WITHOUT_GATEWAY
  }

  final LabModel model;
  final SimNetwork air;

  private final Uplinks uplinks;
  private final SplittableRandom random;
  private final List<Host> hosts = new ArrayList<>();
  private boolean brokerIsUp = true;
  private long steps;

  /** One Pi, and its connection to the broker if it has one. */
  private final class Host implements SteppedTelemetry.Uplink {
    final int index;
    Mailbox mailbox;
    Subscription inbox;
    SteppedTelemetry telemetry;
    long stalledUntilNanos;
    boolean isCutOff;

    Host(int index) {
      this.index = index;
    }

    void boot() {
      mailbox =
          new VirtualHost(air, index, air.spec(), WatchedMesh.this::nowNanos, (timeout, done) -> {})
              .mailbox();
      inbox = mailbox.subscribe(Port.DEFAULT);
      SimRadio radio = air.spec().radio();
      NodeConfig config =
          new NodeConfig(
              name(index),
              SimNode.idOf(index),
              Path.of("unused.sock"),
              0,
              NETWORK,
              radio.key(),
              radio.settings(),
              hasBroker() ? mqtt(index == 0 && uplinks != Uplinks.ALL_WITHOUT_GATEWAY) : null);
      telemetry =
          new SteppedTelemetry(
              config, air.nodes().get(index).monitor(), mailbox, random.nextInt(), this);
    }

    boolean hasBroker() {
      return index == 0 || uplinks != Uplinks.ONLY_GATEWAY;
    }

    @Override
    public boolean isUp() {
      return brokerIsUp && !isCutOff;
    }

    @Override
    public void publish(String topic, String text) {
      boolean mayBeLost = topic.endsWith("/state") || topic.endsWith("/event");
      if (mayBeLost && random.nextDouble() < LOST_SHARE) {
        return;
      }
      if (nowNanos() > stalledUntilNanos && random.nextDouble() < STALL_CHANCE) {
        stalledUntilNanos = nowNanos() + random.nextLong(MAX_STALL_FRAMES * FRAME_NANOS);
      }
      // Each is a little later than the last, which keeps their order.
      stalledUntilNanos = Math.max(nowNanos(), stalledUntilNanos) + 1;
      deliverAt(stalledUntilNanos, topic, text);
    }
  }

  WatchedMesh(TopologyPlan topology, int nodes, double loss, Uplinks uplinks, long seed) {
    this(topology, nodes, loss, uplinks, seed, null);
  }

  WatchedMesh(
      TopologyPlan topology, int nodes, double loss, Uplinks uplinks, long seed, RunWriter writer) {
    this.uplinks = uplinks;
    model = new LabModel("d3sync", this, writer, List.of(), Positions.NONE);
    random = new SplittableRandom(seed);
    air =
        new SimNetwork(
            TrialSpec.of(SimRadio.IDEAL, nodes, NETWORK.slots(), 0)
                .withNetwork(NETWORK)
                .withTopology(topology)
                .withFaults(loss, 50, 0),
            seed);
    for (int index = 0; index < nodes; index++) {
      hosts.add(new Host(index));
      hosts.get(index).boot();
    }
  }

  private static MqttSettings mqtt(boolean gateway) {
    return new MqttSettings(
        URI.create("tcp://127.0.0.1:1883"),
        "d3sync",
        null,
        null,
        null,
        MqttSettings.DEFAULT_STATE_INTERVAL_NANOS,
        false,
        false,
        false,
        gateway,
        null);
  }

  static String name(int node) {
    return "n" + node;
  }

  private void deliverAt(long nanos, String topic, String text) {
    air.simulation()
        .at(
            nanos,
            () -> {
              if (brokerIsUp) {
                model.fleet().accept(new Broker.Message(topic, text, false));
              }
            });
  }

  private long nowNanos() {
    return air.simulation().nowNanos();
  }

  /** Returns the air's frame. */
  long frame() {
    return nowNanos() / FRAME_NANOS;
  }

  @Override
  public long steadyMillis() {
    return nowNanos() / 1_000_000;
  }

  @Override
  public long unixMillis() {
    return steadyMillis();
  }

  Links links() {
    return air.simulation().air().links();
  }

  /** Runs for a frame, and returns what the page then shows. */
  Views.Network runFrame() {
    runSteps(STEPS_PER_FRAME);
    return model.read("lab", TrackedNetwork::view);
  }

  void runFrames(int frames) {
    runSteps(frames * STEPS_PER_FRAME);
  }

  void runSteps(int count) {
    for (int step = 0; step < count; step++) {
      steps++;
      air.runToFrame((double) steps / STEPS_PER_FRAME);
      hosts.stream().filter(host -> air.nodes().get(host.index).isRunning()).forEach(this::step);
      model.tick();
      if (brokerIsUp && model.doubtsBroker()) {
        model.onBrokerAnswered();
      }
    }
  }

  private void step(Host host) {
    while (host.inbox.pollNow() != null) {
      // The receiver reads all.
    }
    if (host.index > 0 && (steps + 5L * host.index) % (READING_FRAMES * STEPS_PER_FRAME) == 0) {
      send(host.index, 8);
    }
    host.telemetry.step(nowNanos());
  }

  /** Offers a reliable message for the gateway, which a full outbox drops. */
  void send(int node, int bytes) {
    hosts.get(node).mailbox.offer(Outgoing.of(Delivery.RELIABLE, SimNode.idOf(0), new byte[bytes]));
  }

  /** The broker publishes the will at once for a killed process, and later after a power cut. */
  void kill(int node) {
    air.nodes().get(node).kill();
    air.judge().setLive(node, false, nowNanos());
    Host host = hosts.get(node);
    if (host.hasBroker()) {
      String topic = "d3sync/lab/" + name(node) + "/availability";
      long delayNanos = random.nextBoolean() ? 0 : random.nextLong(7_500_000_000L, 13_000_000_000L);
      long willNanos = Math.max(nowNanos(), host.stalledUntilNanos) + 1 + delayNanos;
      deliverAt(willNanos, topic, "offline");
      air.simulation().at(willNanos + 1, () -> host.telemetry.receive(topic, "offline"));
    }
  }

  void start(int node) {
    air.nodes().get(node).start(NETWORK, SimNode.idOf(node));
    air.judge().setLive(node, true, nowNanos());
    hosts.get(node).boot();
  }

  void cutUplink(int node) {
    hosts.get(node).isCutOff = true;
    deliverAt(
        nowNanos() + MAX_STALL_FRAMES * FRAME_NANOS,
        "d3sync/lab/" + name(node) + "/availability",
        "offline");
  }

  void setBroker(boolean up) {
    brokerIsUp = up;
    model.fleet().onBroker(up);
  }

  @Override
  public void close() {
    air.close();
  }
}
