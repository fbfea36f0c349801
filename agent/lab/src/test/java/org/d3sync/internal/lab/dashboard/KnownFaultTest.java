package org.d3sync.internal.lab.dashboard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.d3sync.internal.lab.dashboard.WatchedMesh.name;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.d3sync.internal.lab.dashboard.Views.Status;
import org.d3sync.internal.lab.dashboard.WatchedMesh.Uplinks;
import org.d3sync.internal.lab.network.Tally;
import org.d3sync.internal.lab.topology.Shape;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Plays a mesh with one known fault into the dashboard's model. In every frame the verdict must
 * blame no healthy node. In the end its headline must name the fault, and date it as the air does.
 */
class KnownFaultTest {
  private static final long TOLERANCE_FRAMES = 3;
  private static final Pattern NAME = Pattern.compile("\\bn\\d+\\b");

  private enum Fault {
    DEAD_LEAF,
    DEAD_RELAY,
    DEAD_GATEWAY,
    LOST_BROKER,
    WEAK_LINK,
    SPLIT,
    RESTART,
    OVERLOAD
  }

  /**
   * A topology with node 0 at one end.
   *
   * @param leaf it relays nothing, and has links to the {@code leafParents} only
   * @param relays each relays for others
   * @param farSide at least two nodes, of which the {@code frontier} have links to the rest
   */
  private record Site(
      TopologyPlan plan,
      int nodes,
      int leaf,
      List<Integer> leafParents,
      List<Integer> relays,
      List<Integer> farSide,
      List<Integer> frontier,
      boolean hasDetours) {}

  private static final List<Site> SITES =
      List.of(
          new Site(
              Shape.LINE.plan(),
              5,
              4,
              List.of(3),
              List.of(1, 2, 3),
              List.of(3, 4),
              List.of(3),
              false),
          new Site(
              Shape.grid(2, 3),
              6,
              5,
              List.of(3, 4),
              List.of(1, 2, 3),
              List.of(4, 5),
              List.of(4, 5),
              true));

  private final List<Views.Network> seen = new ArrayList<>();
  private final List<String> suspects = new ArrayList<>();

  /** The other ends of a cut, which a headline may name but never blame. */
  private final List<String> nearEnds = new ArrayList<>();

  private WatchedMesh mesh;
  private SplittableRandom random;
  private Site site;
  private boolean relayed;
  private boolean lossy;
  private String story;

  /** The dashboard's count less the air's. */
  private long offsetFrames;

  /** In the air's count. */
  private long faultFrame;

  /** Each fault, with and without a broker at every node. */
  static IntStream fewSeeds() {
    return IntStream.range(0, 16);
  }

  static IntStream allSeeds() {
    return IntStream.range(0, 200);
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("fewSeeds")
  void theHeadlineNamesTheCause(int seed) {
    play(seed);
  }

  @Tag("soak")
  @ParameterizedTest(name = "seed {0}")
  @MethodSource("allSeeds")
  void theHeadlineNamesTheCauseInManySeeds(int seed) {
    play(seed);
  }

  @AfterEach
  void close() {
    mesh.close();
  }

  private void play(int seed) {
    Fault fault = Fault.values()[seed % Fault.values().length];
    random = new SplittableRandom(seed);
    relayed = seed / Fault.values().length % 2 == 1;
    site = SITES.get(random.nextInt(SITES.size()));
    lossy = random.nextInt(3) == 0;
    story =
        "seed %d, %s in a %s%s, %s"
            .formatted(
                seed,
                fault,
                lossy ? "lossy " : "",
                site.plan().name(),
                relayed ? "relayed" : "direct");
    mesh =
        new WatchedMesh(
            site.plan(),
            site.nodes(),
            lossy ? 0.05 : 0,
            relayed ? Uplinks.ONLY_GATEWAY : Uplinks.ALL,
            seed);
    mesh.runFrames(3);
    Views.Network calm = runUntil("a calm start", 150, KnownFaultTest::isGreen);
    mesh.runFrames(15);
    mesh.runSteps(random.nextInt(3));
    offsetFrames = mesh.model.read("lab", TrackedNetwork::view).frame() - mesh.frame();
    faultFrame = mesh.frame();
    assertAgrees(
        "the first start", calm.verdict().settledFrame() - calm.verdict().framesToSettle(), 0);
    assertThat(calm.nodes()).as(story).hasSize(site.nodes());
    seen.clear();
    switch (fault) {
      case DEAD_LEAF -> playDeath(site.leaf(), false);
      case DEAD_RELAY -> playDeath(any(site.relays()), !site.hasDetours());
      case DEAD_GATEWAY -> playDeadGateway();
      case LOST_BROKER -> playLostBroker();
      case WEAK_LINK -> playWeakLink();
      case SPLIT -> playSplit();
      case RESTART -> playRestart(random.nextInt(site.nodes()));
      case OVERLOAD -> playOverload();
    }
  }

  private void playDeath(int node, boolean cutsOthersOff) {
    suspects.add(name(node));
    Tally tally = mesh.air.judge().tally(faultFrame, Long.MAX_VALUE);
    mesh.kill(node);
    runFrames(30);
    if (cutsOthersOff) {
      Views.Problem cause = assertCause("offline", name(node) + " is down");
      assertThat(last().verdict().status())
          .as("%s: %s", story, last().verdict())
          .isEqualTo(Status.BLOCKED);
      assertThat(cause.affected())
          .as(story)
          .isEqualTo(IntStream.range(node + 1, site.nodes()).mapToObj(WatchedMesh::name).toList());
      assertEventAt("route_lost", name(site.leaf()), faultFrame);
      return;
    }
    runUntil("a new rest", 120, view -> view.verdict().status() == Status.SETTLED);
    runFrames(15);
    Views.Verdict verdict =
        runUntil("that rest", 20, view -> view.verdict().status() == Status.SETTLED).verdict();
    assertCause("offline", "Settled, but " + name(node) + " is down");
    assertEventAt("down", name(node), faultFrame);
    assertThat(
            seen.stream()
                .filter(view -> kindOf(view).equals("offline"))
                .map(view -> view.verdict().settledFrame())
                .filter(Objects::nonNull))
        .as("%s: the rests that the page has shown", story)
        .containsOnly(verdict.settledFrame());
    long mendedFrame =
        last().events().stream()
                .filter(event -> event.kind().equals("route_found"))
                .mapToLong(Views.Event::frame)
                .max()
                .orElse(0)
            - offsetFrames;
    long restFrame = Math.max(tally.settledFrame().orElseThrow(), mendedFrame);
    assertAgrees("the rest", verdict.settledFrame(), restFrame);
    assertAgrees("its start", verdict.settledFrame() - verdict.framesToSettle(), faultFrame);
  }

  private void playDeadGateway() {
    suspects.add(name(0));
    mesh.kill(0);
    runFrames(30);
    assertThat(assertCause("offline", "Gateway n0 is down").affected())
        .as(story)
        .hasSize(site.nodes() - 1);
    assertThat(seen.subList(8, seen.size())).as(story).noneMatch(KnownFaultTest::isGreen);
    assertThat(seen).as(story).allMatch(view -> view.mesh() != null && view.ring() == null);
    long returnFrame = mesh.frame();
    mesh.start(0);
    runUntil("the return", 150, KnownFaultTest::isGreen);
    assertEventAt("restarted", name(0), returnFrame);
    assertThat(seen)
        .as(story)
        .map(view -> view.verdict().text())
        .noneMatch(text -> text.matches("(?s).*(broker is back|Check the broker|mqtt.gateway).*"));
  }

  private void playLostBroker() {
    mesh.setBroker(false);
    runFrames(5 + random.nextInt(40));
    assertCause("no_broker", "No broker");
    long returnFrame = mesh.frame();
    mesh.setBroker(true);
    runUntil("the return", 100, KnownFaultTest::isGreen);
    assertEventAt("broker_lost", "", faultFrame);
    assertEventAt("broker_back", "", returnFrame);
  }

  /** Loss is an average, so a weak link has no date. */
  private void playWeakLink() {
    suspects.add(name(site.leaf()));
    for (int parent : site.leafParents()) {
      suspects.add(name(parent));
      mesh.links().setLoss(site.leaf(), parent, 0.55, 1);
      mesh.links().setLoss(parent, site.leaf(), 0.55, 1);
    }
    runUntil("the weak link", 250, view -> kindOf(view).equals("weak_link"));
    assertThat(last().verdict().headline())
        .as(story)
        .matches("Settled, but the link between n\\d and " + name(site.leaf()) + " is weak");
    assertThat(seen).as(story).noneMatch(view -> kindOf(view).equals("offline"));
  }

  /** Seen from a gateway alone, a node beyond a cut cannot be told from one that is off. */
  private void playSplit() {
    site.frontier().forEach(node -> suspects.add(name(node)));
    List<String> farSide = site.farSide().stream().map(WatchedMesh::name).toList();
    site.frontier().forEach(node -> nearEnds.add(name(node - site.frontier().size())));
    mesh.links().partition(site.farSide());
    runFrames(30);
    if (relayed) {
      assertCause("offline", " is down or out of range");
    } else {
      assertThat(assertCause("cut_off", "The mesh is split between").affected())
          .as(story)
          .isEqualTo(farSide);
      assertThat(NAME.matcher(last().verdict().headline()).results().map(MatchResult::group))
          .as(story)
          .hasSize(2)
          .filteredOn(farSide::contains)
          .hasSize(1);
      assertThat(seen)
          .as(story)
          .allMatch(view -> view.nodes().stream().noneMatch(Views.Node::atFault));
      assertEventAt("route_lost", name(site.leaf()), faultFrame);
    }
    mesh.links().heal();
    runUntil("the healing", 200, KnownFaultTest::isGreen);
  }

  private void playRestart(int node) {
    suspects.add(name(node));
    mesh.kill(node);
    runFrames(random.nextInt(25));
    long bootFrame = mesh.frame();
    mesh.start(node);
    runUntil("the restart", 100, view -> kindOf(view).equals("restarted"));
    assertEventAt("restarted", name(node), bootFrame);
    assertThat(last().verdict().headline()).as(story).endsWith(name(node) + " has restarted");
    runUntil("a new rest", 150, KnownFaultTest::isGreen);
    runFrames(10);
    assertThat(seen)
        .as(story)
        .allMatch(
            view ->
                view.verdict().warnings().stream()
                    .noneMatch(warning -> warning.kind().equals("weak_link")));
  }

  private void playOverload() {
    int node = 1 + random.nextInt(2);
    suspects.add(name(node));
    for (int frame = 0;
        frame < 60 && (seen.isEmpty() || !kindOf(last()).equals("overloaded"));
        frame++) {
      IntStream.range(0, 40).forEach(message -> mesh.send(node, 1000));
      runFrames(1);
    }
    assertCause("overloaded", name(node) + " sends more than its way carries");
  }

  private int any(List<Integer> nodes) {
    return nodes.get(random.nextInt(nodes.size()));
  }

  private static boolean isGreen(Views.Network view) {
    return view.verdict().status() == Status.SETTLED && view.verdict().cause() == null;
  }

  private static String kindOf(Views.Network view) {
    return view.verdict().cause() == null ? "" : view.verdict().cause().kind();
  }

  private Views.Network last() {
    return seen.get(seen.size() - 1);
  }

  private void runFrames(int frames) {
    for (int i = 0; i < frames; i++) {
      seen.add(mesh.runFrame());
      assertBlamesNoHealthyNode(last());
    }
  }

  private Views.Network runUntil(String what, int frames, Predicate<Views.Network> done) {
    for (int i = 0; i < frames; i++) {
      runFrames(1);
      if (done.test(last())) {
        return last();
      }
    }
    throw new AssertionError("%s: %s did not come. %s".formatted(story, what, last().verdict()));
  }

  private void assertBlamesNoHealthyNode(Views.Network view) {
    List<String> blamed = new ArrayList<>();
    NAME.matcher(view.verdict().headline()).results().map(MatchResult::group).forEach(blamed::add);
    if (kindOf(view).equals("cut_off")) {
      blamed.removeAll(nearEnds);
    }
    view.nodes().stream().filter(Views.Node::atFault).map(Views.Node::name).forEach(blamed::add);
    if (!suspects.containsAll(blamed)) {
      throw new AssertionError(
          "%s: in frame %d, after a fault in %d, %s"
              .formatted(story, mesh.frame(), faultFrame, view.verdict()));
    }
  }

  private Views.Problem assertCause(String kind, String headline) {
    Views.Verdict verdict = last().verdict();
    assertThat(verdict.headline()).as("%s: %s", story, verdict).contains(headline);
    assertThat(kindOf(last())).as(story).isEqualTo(kind);
    assertAgrees("the cause", verdict.cause().sinceFrame(), faultFrame);
    return verdict.cause();
  }

  private void assertEventAt(String kind, String node, long airFrame) {
    Long frame =
        seen.stream()
            .flatMap(view -> view.events().stream())
            .filter(event -> event.kind().equals(kind) && event.node().equals(node))
            .filter(event -> event.timeUnixMs() >= faultFrame * 600)
            .map(Views.Event::frame)
            .findFirst()
            .orElse(null);
    assertAgrees("the event " + kind, frame, airFrame);
  }

  private void assertAgrees(String what, Long frame, long airFrame) {
    assertThat(Objects.requireNonNullElse(frame, -1000L) - offsetFrames)
        .as("%s: the frame of %s, after a fault in %d", story, what, faultFrame)
        .isCloseTo(airFrame, within(TOLERANCE_FRAMES));
  }
}
