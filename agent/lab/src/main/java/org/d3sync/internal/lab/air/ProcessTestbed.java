package org.d3sync.internal.lab.air;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.config.key.KeyFile;
import org.d3sync.internal.control.AgentUnavailableException;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.lab.network.Judge;
import org.d3sync.internal.lab.network.SimNetwork;
import org.d3sync.internal.lab.network.SimNode;
import org.d3sync.internal.lab.network.Tally;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.scenario.AirEvents;
import org.d3sync.internal.lab.scenario.EventKeys;
import org.d3sync.internal.lab.scenario.NodeReport;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioEvent;
import org.d3sync.internal.lab.scenario.Testbed;
import org.d3sync.internal.lab.traffic.Flow;
import org.d3sync.internal.lab.traffic.Ledger;
import org.d3sync.internal.sim.Simulation;
import org.d3sync.internal.sim.Station;
import org.d3sync.internal.sim.Transmission;
import org.d3sync.internal.sim.wiring.Emulators;
import org.jspecify.annotations.Nullable;

/**
 * Runs a scenario in real time, with each node a child {@code d3sync run} on an air in this
 * process.
 *
 * <p>Every process that the scenario will need, for later starts too, is launched beforehand and
 * held where it first reaches for its radio. So no frame is spent waiting for a JVM.
 *
 * <p>Only the thread that made it may use it.
 */
public final class ProcessTestbed implements Testbed {
  static final String KEY_FILE = "network.key";

  private static final long BOOT_SECONDS = 300;
  private static final int MAX_VIOLATIONS = 5;

  private final TrialSpec spec;
  private final Simulation simulation;
  private final Judge judge;
  private final AirEvents airEvents;
  private final SplittableRandom random;
  private final List<Node> nodes = new ArrayList<>();
  private final Set<Integer> lateNodes;
  private final List<AgentProcess> lives = new ArrayList<>();
  private final List<String> violations = new CopyOnWriteArrayList<>();
  private final Children children = new Children();
  private final AirServer server;
  private final AirThread air;
  private final ProcessUsers users;
  private boolean begun;

  /**
   * Launches the processes and waits until they are ready. Frame 0 begins at the first {@link
   * #runTo}.
   *
   * @param scenario one that has passed {@link ProcessLimits#check}
   * @param seed decides the faults; the agents draw their own
   * @param d3sync the command, to which {@code run} and its flags are added
   * @param prioritise is run by each of the air's threads
   */
  public ProcessTestbed(Scenario scenario, long seed, List<String> d3sync, Runnable prioritise) {
    spec = scenario.spec();
    lateNodes = scenario.lateNodes();
    simulation = new Simulation(seed, 0, 1);
    random = simulation.splitRandom();
    spec.topology().applyTo(simulation.air().links(), spec.nodes(), seed);
    judge = new Judge(spec.network(), spec.nodes(), simulation.air().links());
    simulation.air().links().setLoss(spec.loss());
    simulation.air().observe(judge::onTransmission);
    for (int index = 0; index < spec.nodes(); index++) {
      Station station = simulation.addStation();
      station.crystal().setDriftPpm(spec.driftPpm() * random.nextDouble(-1, 1), 0);
      station.faults().setJitterNanos(spec.jitterNanos());
      Emulators.install(spec.radio().settings(), station);
      nodes.add(new Node(station));
    }
    airEvents = new AirEvents(spec, simulation, index -> nodes.get(index).station, judge);
    Path socket = children.folder.resolve("air.sock");
    try {
      server = new AirServer(socket, simulation, new Admission(), prioritise);
    } catch (RuntimeException e) {
      children.close();
      throw e;
    }
    try {
      if (spec.radio().sealed()) {
        KeyFile.create(children.folder.resolve(KEY_FILE), SimNetwork.keysOf(seed));
      }
      for (AgentProcess.Plan plan : plans(scenario)) {
        AgentProcess life = new AgentProcess(plan, spec, socket, d3sync, children);
        lives.add(life);
        nodes.get(plan.node()).waiting.add(life);
      }
    } catch (RuntimeException e) {
      server.close();
      children.close();
      throw e;
    }
    air = new AirThread(server, prioritise);
    users = new ProcessUsers(spec, new Bookkeeper(), this::addViolation);
    try {
      lives.forEach(this::awaitReady);
      lives.forEach(users::attach);
      observe(packet -> nodes.get(packet.sender()).onSent(packet));
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  private static List<AgentProcess.Plan> plans(Scenario scenario) {
    List<AgentProcess.Plan> plans = new ArrayList<>();
    Set<Integer> late = scenario.lateNodes();
    for (int node = 0; node < scenario.spec().nodes(); node++) {
      if (!late.contains(node)) {
        plans.add(
            new AgentProcess.Plan(
                "node" + node, node, SimNode.idOf(node), scenario.spec().network()));
      }
    }
    for (ScenarioEvent event : scenario.events()) {
      for (int node : ProcessLimits.startsNodes(event) ? event.nodes() : List.<Integer>of()) {
        plans.add(
            new AgentProcess.Plan(
                "node" + node + "-" + plans.size(),
                node,
                SimNode.idOf(event.identity(node)),
                event.network(scenario.spec())));
      }
    }
    return plans;
  }

  private void awaitReady(AgentProcess life) {
    air.await(
        CompletableFuture.anyOf(life.ready, life.process.onExit())
            .completeOnTimeout(life, BOOT_SECONDS, TimeUnit.SECONDS));
    if (!life.ready.isDone()) {
      throw new HardwareException(
          life.badEnd()
              .orElse(
                  "node "
                      + life.node
                      + " did not start in "
                      + BOOT_SECONDS
                      + " s. Lighten this machine's load, or use fewer nodes"));
    }
  }

  @Override
  public Tally tally(int fromFrame, int toFrame) {
    AtomicReference<Tally> tally = new AtomicReference<>();
    air.call(() -> tally.set(judge.tally(fromFrame, toFrame)));
    return Objects.requireNonNull(tally.get());
  }

  @Override
  public boolean seesTheAir() {
    return true;
  }

  @Override
  public void observe(Consumer<Transmission> observer) {
    air.call(() -> simulation.air().observe(observer));
  }

  /** The air goes on afterwards, since the processes cannot wait. */
  @Override
  public void runTo(double frame) {
    long trueNanos = (long) Math.ceil(frame * (double) spec.network().frameNanos());
    CompletableFuture<Void> reached = new CompletableFuture<>();
    begin();
    air.post(
        () ->
            simulation.at(
                trueNanos,
                () -> {
                  judge.advanceTo(trueNanos);
                  reached.complete(null);
                }));
    users.runTo(trueNanos, air::isRunning);
    air.await(reached);
  }

  private void begin() {
    if (begun) {
      return;
    }
    begun = true;
    List<Integer> early =
        IntStream.range(0, nodes.size()).filter(node -> !lateNodes.contains(node)).boxed().toList();
    SplittableRandom flowRandom = random.split();
    air.call(
        () -> {
          server.startClock();
          for (int index : early) {
            judge.setLive(index, true, 0);
            nodes.get(index).startNext();
          }
        });
    users.begin(server.toMachineNanos(0), flowRandom);
    early.forEach(this::startProgram);
  }

  @Override
  public void apply(ScenarioEvent event) {
    begin();
    air.call(
        () -> {
          airEvents.apply(event);
          event.nodes().forEach(index -> nodes.get(index).apply(event));
        });
    switch (event.action()) {
      case KILL, STOP -> event.nodes().forEach(users::onEnding);
      case START, RESTART -> event.nodes().forEach(this::startProgram);
      default -> {}
    }
  }

  private void startProgram(int node) {
    users.onStart(Objects.requireNonNull(nodes.get(node).current));
  }

  @Override
  public Ledger ledger() {
    return users.ledger();
  }

  @Override
  public BitSet receiversOf(Flow flow) {
    BitSet receivers = new BitSet();
    air.call(() -> receivers.or(judge.receiversOf(flow)));
    return receivers;
  }

  @Override
  public NodeReport report(int node) {
    AgentProcess life = nodes.get(node).current;
    if (life == null || life.isKilled() || !life.process.isAlive()) {
      return NodeReport.OFF;
    }
    try {
      return life.report();
    } catch (AgentUnavailableException e) {
      if (!life.isEnding()) {
        addViolation("node " + node + " gave no status: " + e.getMessage());
      }
      return NodeReport.OFF;
    }
  }

  /** Ends the stalls and the flows, so it is for the end of the run. */
  @Override
  public List<String> violations() {
    air.call(() -> nodes.forEach(Node::endStalls));
    List<String> broken = users.conclude();
    Stream<String> thrown =
        lives.stream()
            .filter(
                life ->
                    !spec.plugins().byName().isEmpty() && !life.isEnding() && life.hasRuleThrown())
            .limit(1)
            .map(life -> "node " + life.node + " has had an exception from its rule");
    return Stream.of(
            violations.stream(),
            lives.stream().flatMap(life -> life.badEnd().stream()),
            thrown,
            broken.stream())
        .flatMap(each -> each)
        .toList();
  }

  private void addViolation(String what) {
    if (violations.size() < MAX_VIOLATIONS) {
      violations.add(what);
    }
  }

  @Override
  public void close() {
    users.close();
    air.close();
    children.close();
    simulation.close();
  }

  /** A station and its lives. Changed on the air's thread only, once that runs. */
  private final class Node {
    final Station station;
    final Queue<AgentProcess> waiting = new ArrayDeque<>();
    volatile @Nullable AgentProcess current;

    /** Counts the stalls that were planned. Only the latest plan holds. */
    private int stallPlan;

    /** When the current life began, until its first packet. */
    private long silentSinceNanos = Long.MAX_VALUE;

    Node(Station station) {
      this.station = station;
    }

    void apply(ScenarioEvent event) {
      AgentProcess life = current;
      switch (event.action()) {
        case KILL -> kill();
        case STOP -> Optional.ofNullable(life).ifPresent(AgentProcess::stop);
        case START, RESTART -> startNext();
        case STALL ->
            planStalls(
                event.keys().require(EventKeys.DURATION),
                event.keys().get(EventKeys.EVERY).orElse(0L));
        case MEND -> endStalls();
        default -> {}
      }
    }

    void startNext() {
      kill();
      AgentProcess life = waiting.remove();
      current = life;
      silentSinceNanos = simulation.nowNanos();
      Optional.ofNullable(life.session).ifPresent(session -> session.admit(station));
    }

    void onSent(Transmission packet) {
      if (packet.startNanos() >= silentSinceNanos) {
        silentSinceNanos = Long.MAX_VALUE;
        users.onFirstPacket(Objects.requireNonNull(current));
      }
    }

    private void kill() {
      AgentProcess life = current;
      if (life != null && life.process.isAlive()) {
        life.kill();
      }
      if (life != null && life.session != null) {
        life.session.close();
      }
    }

    private void planStalls(long stallNanos, long everyNanos) {
      endStalls();
      // Hosts that stall again and again do so each in its own rhythm.
      long startNanos = simulation.nowNanos() + (everyNanos == 0 ? 0 : random.nextLong(everyNanos));
      stallAt(startNanos, stallNanos, everyNanos);
    }

    private void stallAt(long startNanos, long stallNanos, long everyNanos) {
      unlessReplanned(startNanos, () -> setStopped(true));
      unlessReplanned(
          startNanos + stallNanos,
          () -> {
            setStopped(false);
            if (everyNanos > 0) {
              stallAt(startNanos + everyNanos, stallNanos, everyNanos);
            }
          });
    }

    private void unlessReplanned(long trueNanos, Runnable action) {
      int plan = stallPlan;
      simulation.at(
          trueNanos,
          () -> {
            if (plan == stallPlan) {
              action.run();
            }
          });
    }

    private void endStalls() {
      stallPlan++;
      setStopped(false);
    }

    private void setStopped(boolean stopped) {
      AgentProcess life = current;
      if (life != null && !life.isKilled()) {
        children.setStopped(life.process, stopped);
        users.onStall(life, stopped);
      }
    }
  }

  /** Passes the ledger's news to the judge, which belongs to the air's thread. */
  private final class Bookkeeper implements Ledger.Listener {
    @Override
    public void onOffered(Flow flow) {
      air.post(() -> judge.onOffered(flow));
    }

    @Override
    public void onDelivered(Flow flow) {
      air.post(() -> judge.onDelivered(flow));
    }
  }

  private final class Admission implements SessionListener {
    @Override
    public void arrived(ClientSession session) {
      for (AgentProcess life : lives) {
        if (life.name.equals(session.hello().name()) && !life.isKilled()) {
          life.session = session;
          life.ready.complete(null);
          if (nodes.get(life.node).current == life) {
            session.admit(nodes.get(life.node).station);
          }
          return;
        }
      }
      session.refuse("this air belongs to a running `d3sync test`. Start one with `d3sync air`");
    }

    @Override
    public void left(ClientSession session) {
      // The judge goes by the scenario, and an end that it did not ask for is a violation.
    }

    @Override
    public void violated(String rule) {
      addViolation("a driver broke the datasheet: " + rule);
    }
  }
}
