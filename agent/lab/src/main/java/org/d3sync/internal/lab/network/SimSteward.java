package org.d3sync.internal.lab.network;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.Steering;
import org.d3sync.internal.config.host.SocketPaths;
import org.d3sync.internal.hal.SpiDriver;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.node.NodeMonitor;
import org.d3sync.internal.node.NodeRole;
import org.d3sync.internal.sim.physics.LinkBudget;
import org.d3sync.internal.steering.RemoteControl;
import org.d3sync.internal.steering.Steward;

/** Lets one run of a simulated node take part in changes of the whole network. */
public final class SimSteward {
  private static final int STEPS_PER_FRAME = 4;
  private static final long LONGEST_STEP_NANOS = 1_000_000_000;

  private final SimNetwork network;
  private final SimNode node;
  private final NodeConfig config;
  private final Mailbox mailbox;
  private final Steward steward;
  private final NodeMonitor agent;
  private final List<LongConsumer> companions = new ArrayList<>();

  /**
   * The node must have just started.
   *
   * @param onSettings is told each time that its agent gets other settings
   */
  public SimSteward(
      SimNetwork network,
      int index,
      String name,
      NetworkSettings ofFile,
      Consumer<NetworkSettings> onSettings) {
    this.network = network;
    node = network.nodes().get(index);
    agent = node.monitor();
    Mailbox given = node.mailbox();
    mailbox =
        given != null
            ? given
            : new VirtualHost(
                    network, index, network.spec(), this::nowNanos, (timeout, isDone) -> {})
                .mailbox();
    SimRadio radio = network.spec().radio();
    config =
        new NodeConfig(
            name,
            agent.status().id(),
            SocketPaths.forAgent(),
            radio.budget().hostLatencyNanos(),
            ofFile,
            radio.key(),
            radio.settings(),
            null,
            null,
            radio.band(),
            SpiDriver.DEFAULT,
            network.spec().plugins(),
            NodeRole.PLAIN,
            node.keyFile(),
            null,
            null,
            true,
            new Steering(true, radio.table()));
    steward = new Steward(config, mailbox, this::nowNanos, node.disk().splitRandom());
    Consumer<NodeConfig> retune =
        changed -> {
          node.continueWith(changed.network(), equip(changed));
          onSettings.accept(changed.network());
        };
    steward.onSettings(retune);
    if (config.steering().changes().isEmpty()) {
      equip(config);
    } else {
      retune.accept(config.inForce());
    }
    scheduleStep();
  }

  private long nowNanos() {
    return node.station().crystal().toLocalNanos(network.simulation().nowNanos());
  }

  /** On a site, power and modulation decide how far a node reaches. */
  private SimRadio equip(NodeConfig settings) {
    SimRadio usual = network.spec().radio();
    SimRadio radio =
        new SimRadio(
            usual.board(),
            settings.radio(),
            usual.defaultSlotNanos(),
            settings.band(),
            usual.sealed());
    network.simulation().allowPacketsOf(radio.shortestPacketNanos());
    int index = node.station().index();
    var links = network.simulation().air().links();
    LinkBudget budget = radio.tuning().budget();
    links
        .site()
        .filter(site -> budget != null && !budget.equals(site.budgetOf(index)))
        .ifPresent(
            site -> {
              site.equip(index, Objects.requireNonNull(budget));
              links.resurvey(List.of(index));
              network.judge().onLinksChanged(network.simulation().nowNanos());
            });
    return radio;
  }

  private void scheduleStep() {
    network
        .simulation()
        .at(
            network.simulation().nowNanos()
                + Math.min(LONGEST_STEP_NANOS, config.network().frameNanos() / STEPS_PER_FRAME),
            this::step);
  }

  private void step() {
    if (isRunning()) {
      steward.step(agent.status());
      companions.forEach(companion -> companion.accept(nowNanos()));
      scheduleStep();
    }
  }

  /** Has something else stepped with it, on the node's clock. */
  void alsoStep(LongConsumer companion) {
    companions.add(companion);
  }

  public boolean isRunning() {
    return node.runsAgent() && node.monitor().equals(agent);
  }

  public NodeConfig config() {
    return config;
  }

  public Steward steward() {
    return steward;
  }

  Mailbox mailbox() {
    return mailbox;
  }

  /** Returns a new taker of the node's requests. There must be only one. */
  public RemoteControl newControl() {
    return new RemoteControl(config, agent, node.commands(), steward);
  }
}
