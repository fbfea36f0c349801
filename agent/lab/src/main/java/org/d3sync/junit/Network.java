package org.d3sync.junit;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.d3sync.Endpoint;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.TomlFile;
import org.d3sync.internal.lab.network.Capture;
import org.d3sync.internal.lab.network.SimNode;
import org.d3sync.internal.lab.network.SimTable;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.network.VirtualHost;
import org.d3sync.internal.lab.scenario.Action;
import org.d3sync.internal.lab.scenario.Check;
import org.d3sync.internal.lab.scenario.Expectation;
import org.d3sync.internal.lab.scenario.NodeReport;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioEvent;
import org.d3sync.internal.lab.scenario.ScenarioRun;
import org.d3sync.internal.lab.scenario.VirtualTestbed;
import org.d3sync.internal.mailbox.Endpoints;
import org.d3sync.internal.sim.DatasheetViolation;
import org.d3sync.internal.sim.Transmission;
import org.opentest4j.AssertionFailedError;

/**
 * Real agents and drivers on simulated radios. Time stands still except in {@link #run}, and while
 * the test waits for a {@link #node}. Nodes and frames count from 0. {@link Lab#network} makes one,
 * and it lasts until the end of the test.
 */
public final class Network {
  private static final int MAX_KEPT_PACKETS = 100_000;

  private final Map<Integer, Endpoint> endpoints = new HashMap<>();
  private final Queue<Transmission> packets = new ArrayDeque<>();
  private final TomlFile file;
  private final Scenario scenario;
  private final VirtualTestbed bed;
  private final Set<Integer> off;
  private final List<ProgramClock> clocks = new ArrayList<>();
  private int frame;
  private boolean hasMailboxes;
  private boolean busy;
  private boolean closed;

  Network(String toml, LongSupplier testSeed) {
    file = TomlFile.parse("network text", toml, Scenario.SCHEMA);
    Section sim = file.table(SimTable.TABLE);
    if (sim.has(SimTable.FRAMES)) {
      throw sim.error(SimTable.FRAMES, "does not apply here. Call run(frames)");
    }
    if (sim.has(SimTable.TRIALS)) {
      throw sim.error(SimTable.TRIALS, "does not apply here. Use @RepeatedTest");
    }
    if (file.has("expect")) {
      throw file.table("expect").error("[[expect]] does not apply here. Pass its keys to run");
    }
    scenario = endingAt(1);
    off = new HashSet<>(scenario.lateNodes());
    long seed = sim.has(SimTable.SEED) ? scenario.seed() : testSeed.getAsLong();
    bed = new VirtualTestbed(scenario, seed);
    // The clocks draw apart from the simulation, so that a seed gives the same air as in a file.
    SplittableRandom random = new SplittableRandom(Long.reverse(seed));
    double driftPpm = sim.has(SimTable.DRIFT_PPM) ? 0 : ProgramClock.DEFAULT_DRIFT_PPM;
    for (SimNode node : bed.network().nodes()) {
      clocks.add(
          new ProgramClock(
              bed.network().simulation(), node.station().crystal(), driftPpm, random.split()));
    }
  }

  /**
   * Makes an event happen now, as in {@code event("loss", "loss = 0.3", "nodes = [1, 2]")}.
   *
   * @param action any {@code action} of a scenario file
   * @param keys the other lines of its {@code [[event]]} table, without {@code frame}
   */
  public void event(String action, String... keys) {
    checkOpen();
    String call = "event(\"" + action + "\")";
    if (!action.matches("[\\w -]*")) {
      throw new IllegalArgumentException(
          call + " needs the action's name alone first, as in event(\"kill\", \"nodes = [3]\")");
    }
    ScenarioEvent event =
        Input.table(
            call,
            "event",
            Map.of("frame", frame, "action", '"' + action + '"'),
            keys,
            table -> ScenarioEvent.read(table, scenario.spec()));
    if (event.action() == Action.START && !off.containsAll(event.nodes())) {
      throw new IllegalArgumentException(
          call + " names a node that is running already. Use \"restart\", or stop it first");
    }
    noteWhoIsOff(event);
    bed.apply(event);
  }

  /**
   * Lets frames pass and judges them, as in {@code run(100, "settled_within = 30")}. It also fails
   * if a node breaks one of the invariants that every scenario checks.
   *
   * @param frames how many nominal frames, at least 1
   * @param expect the lines of an {@code [[expect]]} table, if any, without {@code from} and {@code
   *     to}: it covers these frames
   * @return what the air saw in these frames
   */
  public Stretch run(int frames, String... expect) {
    checkOpen();
    if (busy) {
      throw new IllegalStateException(
          "a callback cannot wait in virtual time. Use onArrival, schedule or thenAccept");
    }
    if (frames < 1 || frames > SimTable.MAX_FRAMES - frame) {
      throw new IllegalArgumentException(
          "run takes from 1 to " + (SimTable.MAX_FRAMES - frame) + " frames, not " + frames);
    }
    int from = frame;
    int to = from + frames;
    TrialSpec spec = Input.checked(() -> endingAt(to)).spec();
    List<ScenarioEvent> due =
        scenario.events().stream().filter(e -> e.frame() >= from && e.frame() < to).toList();
    List<Expectation> expectations = new ArrayList<>();
    if (expect.length > 0) {
      expectations.add(
          Input.table(
              "run(" + frames + ")",
              "expect",
              Map.of("from", from, "to", to),
              expect,
              table -> Expectation.read(table, spec, due)));
    }
    Stretch stretch = new Stretch(from, bed.tally(from, to), scenario.spec().nodes());
    due.forEach(this::noteWhoIsOff);
    frame = to;
    List<Check> checks;
    busy = true;
    try {
      checks = ScenarioRun.play(new Scenario(spec, scenario.seed(), 1, due, expectations), bed);
    } catch (DatasheetViolation e) {
      throw new AssertionFailedError("a rule of a datasheet was broken: " + e.getMessage(), e);
    } finally {
      busy = false;
    }
    if (!checks.stream().allMatch(Check::passed)) {
      throw new AssertionFailedError(describeFailures(checks));
    }
    return stretch;
  }

  /**
   * Returns a running node as a program sees it. What is done with it ends with that run of the
   * node. A node's ID is 1000 more than its number.
   */
  public Endpoint node(int node) {
    openMailboxes();
    Endpoint endpoint = simNode(node).isRunning() ? endpoints.get(node) : null;
    if (endpoint == null) {
      throw new IllegalStateException("node " + node + " is off. Start it first");
    }
    return endpoint;
  }

  /** For all nodes at once: one without a mailbox would acknowledge messages and drop them. */
  private void openMailboxes() {
    checkOpen();
    if (scenario.spec().hasTraffic()) {
      throw new IllegalStateException(
          "this network has traffic of its own. Leave that out, or run no program on it");
    }
    if (!hasMailboxes) {
      hasMailboxes = true;
      IntStream.range(0, scenario.spec().nodes())
          .forEach(node -> atEachStart(node, () -> openMailbox(node)));
    }
  }

  private void openMailbox(int node) {
    VirtualHost host =
        new VirtualHost(
            bed.network(), node, scenario.spec(), clocks.get(node).nextRun(), this::passTime);
    endpoints.put(node, Endpoints.of(Endpoint.class, host.mailbox(), host));
  }

  /**
   * Starts a program on a node: now if the node runs, and afresh at each of its later starts. A
   * node may have several.
   */
  public void install(int node, Consumer<Endpoint> program) {
    openMailboxes();
    atEachStart(node, () -> program.accept(node(node)));
  }

  private void atEachStart(int node, Runnable action) {
    simNode(node).onStart(action);
    if (simNode(node).isRunning()) {
      action.run();
    }
  }

  private SimNode simNode(int node) {
    return bed.network().nodes().get(Objects.checkIndex(node, scenario.spec().nodes()));
  }

  private void passTime(Duration timeout, BooleanSupplier isDone) {
    long frames =
        1 + (TimeUnit.NANOSECONDS.convert(timeout) - 1) / scenario.spec().network().frameNanos();
    for (long passed = 0; passed < frames && !isDone.getAsBoolean(); passed++) {
      run(1);
    }
  }

  /** Keeps the latest packets from now on, for {@link #writeCapture}. */
  void keepPackets() {
    bed.observe(
        packet -> {
          if (packets.size() == MAX_KEPT_PACKETS) {
            packets.remove();
          }
          packets.add(packet);
        });
  }

  void writeCapture(Capture capture, int trial) {
    packets.forEach(packet -> capture.add(trial, packet));
  }

  /** Returns how many frames have passed. */
  public int frame() {
    return frame;
  }

  /**
   * Returns the true time since frame 0, also within a callback. No node knows it: each {@link
   * Endpoint#nanoTime} has an origin and a rate of its own.
   */
  public Duration elapsed() {
    return Duration.ofNanos(bed.network().simulation().nowNanos());
  }

  /**
   * Returns for each node the slots from its firing to the next firing on the ring, as heard on the
   * air. A node without a slot has 0.
   */
  public List<Integer> gaps() {
    return List.copyOf(bed.network().judge().gaps(bed.network().simulation().nowNanos()));
  }

  /**
   * Returns what a node says it is doing, in the words of telemetry: {@code "joined"}, for example.
   * A node that is off is {@code "stopped"}. Later versions may add phases.
   */
  public String phase(int node) {
    return report(node).phase().key();
  }

  /** Returns what a node complains of, if anything. The wording is for people and may change. */
  public Optional<String> alarm(int node) {
    return Optional.ofNullable(report(node).alarm());
  }

  private NodeReport report(int node) {
    return bed.report(Objects.checkIndex(node, scenario.spec().nodes()));
  }

  private Scenario endingAt(int frames) {
    return Scenario.withoutExpectations(
        file, table -> table, sim -> sim.withFlag(SimTable.FRAMES, String.valueOf(frames)));
  }

  private void noteWhoIsOff(ScenarioEvent event) {
    switch (event.action()) {
      case KILL, STOP -> off.addAll(event.nodes());
      case START, RESTART -> off.removeAll(event.nodes());
      default -> {}
    }
  }

  private void checkOpen() {
    if (closed) {
      throw new IllegalStateException("this network ended with its test. Build one in each test");
    }
  }

  static String describeFailures(List<Check> checks) {
    return checks.stream()
        .filter(check -> !check.passed())
        .map(check -> "expected " + check.expected() + "; found: " + check.found())
        .collect(Collectors.joining("\n"));
  }

  void close() {
    closed = true;
    bed.close();
  }
}
