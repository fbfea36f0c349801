package org.d3sync.internal.lab.network;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.d3sync.ChildJvm;
import org.d3sync.internal.config.network.DefaultSlot;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.link.seal.KeyRing;
import org.d3sync.internal.link.seal.SealedRadio;
import org.d3sync.internal.link.seal.SealedSettings;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.mailbox.Keeper;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.Outgoing;
import org.d3sync.internal.mailbox.Subscription;
import org.d3sync.internal.mailbox.Worker;
import org.d3sync.internal.node.Agent;
import org.d3sync.internal.node.AgentIo;
import org.d3sync.internal.node.AgentSetup;
import org.d3sync.internal.node.CommandSlot;
import org.d3sync.internal.node.NodeFactory;
import org.d3sync.internal.node.PacketSize;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.sim.SimBoard;
import org.d3sync.internal.sim.Simulation;
import org.d3sync.internal.sim.Station;
import org.d3sync.internal.sim.wiring.Emulators;
import org.d3sync.internal.transport.Delivery;
import org.junit.jupiter.api.Test;

/**
 * Counts what the agent, the mailbox and each driver allocate on the timing thread, with traffic of
 * every kind and 5 % loss. The Linux calls below the driver have tests of their own.
 */
class GarbageTest {
  private static final long SEED = 7;
  private static final List<SimRadio> RADIOS =
      SimRadio.all().stream().filter(radio -> !radio.isIdeal()).toList();
  private static final int NODES = 3;
  private static final int WARM_FRAMES = 150;
  private static final int FRAMES = 100;

  /** In a JVM with a node's compiler, since the optimising one removes some allocations. */
  @Test
  void theTimingThreadAllocatesNothingInSteadyState() throws Exception {
    Process child =
        new ProcessBuilder(ChildJvm.command(GarbageTest.class.getName()))
            .redirectErrorStream(true)
            .start();
    String output = new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8);

    assertThat(child.waitFor()).as(output).isZero();
    assertThat(output.lines().filter(line -> line.contains(" bytes ")))
        .as("seed " + SEED)
        .hasSize(RADIOS.size() * Rule.values().length + 2 + hoppingRadios().size())
        .allMatch(line -> line.matches(".*: 0 bytes for [1-9]\\d+ messages"));
  }

  public static void main(String[] args) throws InterruptedException {
    for (SimRadio radio : RADIOS) {
      for (Rule rule : Rule.values()) {
        System.out.println(radio + " " + rule + ": " + measure(radio, rule));
      }
    }
    for (Rule rule : List.of(Rule.D3SYNC, Rule.MESH)) {
      System.out.println("sealed " + rule + ": " + measure(SimRadio.NRF24.withSeal(true), rule));
    }
    for (SimRadio radio : hoppingRadios()) {
      System.out.println("hopping " + radio + ": " + measure(radio, Rule.MESH));
    }
  }

  private static List<SimRadio> hoppingRadios() {
    return Stream.of(
            "radio = 'nrf24'",
            "radio = 'nrf24'\nsecure = true",
            "radio = 'sx127x'\nregion = 'US915'",
            "radio = 'sx126x'\nregion = 'US915'")
        .map(
            keys ->
                Scenario.parse("test", "[network]\nrule = 'mesh'\n[sim]\nhop = true\n" + keys)
                    .spec()
                    .radio())
        .toList();
  }

  private record Node(
      MeteredBoard board, Agent agent, Mailbox mailbox, Subscription inbox, Jobs jobs) {}

  /**
   * The mailbox's workers, which run between the agent's steps and so keep pace with virtual time.
   */
  private record Jobs(Simulation simulation, List<Runnable> all) implements Worker.Crew {
    @Override
    public Worker hire(String name, Runnable job) {
      all.add(job);
      return () -> {};
    }

    @Override
    public long nanoTime() {
      return simulation.nowNanos();
    }
  }

  private static String measure(SimRadio radio, Rule rule) throws InterruptedException {
    long slotNanos =
        DefaultSlot.nanos(radio.defaultSlotNanos(), 24, radio.budget().under(rule), radio.band());
    NetworkSettings network = new NetworkSettings("lab", 24, slotNanos, 0.2, rule);
    List<Node> nodes = new ArrayList<>();
    try (Simulation simulation = new Simulation(SEED, 0, radio.shortestPacketNanos())) {
      simulation.air().links().setLoss(0.05);
      for (int id = 1; id <= NODES; id++) {
        nodes.add(boot(simulation, radio, network, id));
      }
      run(simulation, network, nodes, WARM_FRAMES);
      long messagesBefore = received(nodes);
      nodes.forEach(node -> node.board.bytes = 0);
      run(simulation, network, nodes, FRAMES);
      long bytes = nodes.stream().mapToLong(node -> node.board.bytes).sum();
      return bytes + " bytes for " + (received(nodes) - messagesBefore) + " messages";
    } finally {
      nodes.forEach(node -> node.mailbox.close());
    }
  }

  private static Node boot(Simulation simulation, SimRadio radio, NetworkSettings network, int id) {
    Station station = simulation.addStation();
    Emulators.install(radio.settings(), station);
    SimBoard booted = station.boot(radio.hostCosts());
    MeteredBoard board = new MeteredBoard(booted);
    Jobs jobs = new Jobs(simulation, new ArrayList<>());
    SimDisk disk = new SimDisk(simulation, new SplittableRandom(id));
    Mailbox mailbox =
        Mailbox.open(id, board, disk.open(id, jobs::nanoTime), jobs, disk.splitRandom());
    mailbox.windows().add(endNanos -> {});
    mailbox.turns().add(endNanos -> {});
    AgentSetup setup =
        new AgentSetup(
                network,
                id,
                radio.budget(),
                PacketSize.of(radio.linkSettings()),
                radio.band().airtime(),
                SEED * 1_000_003 * id)
            .withHops(radio.band().hops());
    KeyRing keys = SimNetwork.keysOf(SEED);
    Radio driver = radio.settings().open(board);
    Agent agent =
        NodeFactory.create(
            new AgentIo(
                setup,
                board,
                radio.sealed()
                    ? new SealedRadio(
                        driver,
                        board,
                        setup.id(),
                        setup.network().name(),
                        setup.network().tag(),
                        new SealedSettings(radio.settings()),
                        () -> keys,
                        new Random(id))
                    : driver,
                mailbox,
                new CommandSlot(board::wake),
                () -> false));
    booted.runSteps(() -> board.meter(agent::step));
    return new Node(board, agent, mailbox, mailbox.subscribe(Port.DEFAULT), jobs);
  }

  private static void run(
      Simulation simulation, NetworkSettings network, List<Node> nodes, int frames)
      throws InterruptedException {
    for (int frame = 0; frame < frames; frame++) {
      for (int index = 0; index < NODES; index++) {
        Node node = nodes.get(index);
        Delivery delivery = List.of(Delivery.values()).get(frame % Delivery.values().length);
        int receiverId = delivery == Delivery.BROADCAST ? 0 : (index + 1) % NODES + 1;
        Outgoing message = Outgoing.of(delivery, receiverId, new byte[1 + frame * 7 % 90]);
        if (delivery == Delivery.RELIABLE && frame % 2 == 0) {
          node.mailbox.keeper().keep(message, Keeper.LONGEST.toNanos());
        } else {
          node.mailbox.offer(message);
        }
        node.jobs.all.forEach(Runnable::run);
        while (node.inbox.poll(Duration.ZERO) != null) {}
        while (node.agent.pollEvent() != null) {}
      }
      simulation.runUntil(simulation.nowNanos() + network.frameNanos());
    }
  }

  private static long received(List<Node> nodes) {
    return nodes.stream()
        .mapToLong(node -> node.agent.status().counters().get(Counter.MESSAGES_RECEIVED))
        .sum();
  }
}
