package org.d3sync.internal.lab.network;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.d3sync.internal.config.plugin.Plugin;
import org.d3sync.internal.config.plugin.Plugins;
import org.d3sync.internal.lab.topology.Shape;
import org.d3sync.internal.mac.NetworkSetting;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.PluginRule;
import org.d3sync.internal.mac.RuleName;
import org.d3sync.internal.node.NodeEvent;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.rule.Ring;
import org.d3sync.rule.SlotRule;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PluginRuleTest {
  private static TrialSpec spec(int nodes, int slots, ToIntFunction<Ring> move) {
    SlotRule rule =
        new SlotRule() {
          @Override
          public String name() {
            return "mine";
          }

          @Override
          public int move(Ring ring) {
            return move.applyAsInt(ring);
          }
        };
    return TrialSpec.of(SimRadio.NRF24, nodes, slots, 0)
        .withNetwork(new NetworkSettings("lab", slots, 5_000_000, 0.2, new PluginRule("mine")))
        .withPlugins(new Plugins(List.of(), Map.of("mine", new Plugin(() -> rule))));
  }

  private static TrialSpec placed(ToIntFunction<Ring> move) {
    return spec(4, 40, move).withStart(new Start.Phases(List.of(0, 5, 12, 30)));
  }

  private static long count(SimNetwork network, Counter counter) {
    return network.nodes().stream()
        .mapToLong(node -> node.monitor().status().counters().get(counter))
        .sum();
  }

  @Test
  void aRuleSeesEveryOffsetAndItsLimits() {
    List<Ring> rings = new ArrayList<>();
    try (SimNetwork network = new SimNetwork(placed(ring -> rings.add(ring) ? 0 : 1), 1)) {
      network.runToFrame(10);
    }

    Ring ofNodeOne =
        rings.stream()
            .filter(ring -> ring.neighbours().get(0).id() == SimNode.idOf(2))
            .reduce((a, b) -> b)
            .orElseThrow();
    assertThat(ofNodeOne.neighbours())
        .containsExactly(
            new Ring.Neighbour(SimNode.idOf(2), 7, 0),
            new Ring.Neighbour(SimNode.idOf(3), 25, 0),
            new Ring.Neighbour(SimNode.idOf(0), 35, 0));
    assertThat(
            List.of(
                ofNodeOne.gapBefore(),
                ofNodeOne.gapAfter(),
                ofNodeOne.minMove(),
                ofNodeOne.maxMove()))
        .containsExactly(5, 7, -4, 6);
    assertThat(rings)
        .filteredOn(ring -> ring.gapAfter() == 7)
        .first()
        .as("at first only towards the middle")
        .extracting(Ring::minMove, Ring::maxMove)
        .containsExactly(0, 1);
  }

  @Test
  void aRuleIsToldHowFarItsNodeReallyMoved() {
    List<Ring> ofNodeOne = new ArrayList<>();
    ToIntFunction<Ring> rule =
        ring -> ring.neighbours().get(0).id() == SimNode.idOf(2) && ofNodeOne.add(ring) ? 100 : 0;
    try (SimNetwork network = new SimNetwork(placed(rule), 1)) {
      network.runToFrame(10);
      assertThat(network.judge().gaps(network.simulation().nowNanos()))
          .containsExactly(11, 1, 18, 10);
    }
    assertThat(ofNodeOne).extracting(Ring::lastMove).startsWith(0, 1, 0, 0, 5, 0);
  }

  @ParameterizedTest
  @CsvSource({
    "earliest,2,30",
    "latest,2,30",
    "earliest,6,40",
    "latest,6,40",
    "wild,6,40",
    "wild,5,8"
  })
  @Tag("soak")
  void noAnswerCausesACollisionUnderLossAndTraffic(String kind, int nodes, int slots) {
    ToIntFunction<Ring> rule =
        switch (kind) {
          case "earliest" -> ring -> Integer.MIN_VALUE;
          case "latest" -> ring -> Integer.MAX_VALUE;
          default -> ring -> ring.random().nextInt(-slots, slots);
        };
    TrialSpec spec =
        spec(nodes, slots, rule)
            .withStart(new Start.RandomPhases())
            .withFaults(0, 50, 0)
            .withTraffic(Traffic.SATURATED);
    Seeds.map(
        1,
        Integer.getInteger("seeds", 4),
        seed -> {
          try (SimNetwork network = new SimNetwork(spec, seed)) {
            Tally run = network.judge().tally(0, 150);
            // The promise holds among nodes that have heard each other.
            network.runToFrame(3);
            network.simulation().air().links().setLoss(0.1);
            network.runToFrame(150);
            assertThat(count(network, Counter.RULE_ANSWERS_BOUNDED)).isPositive();
            return assertThat(run.collisions()).isZero();
          }
        });
  }

  private static TrialSpec inAMesh(Shape shape, int nodes, ToIntFunction<Ring> move) {
    TrialSpec spec = spec(nodes, 48, move).withTopology(shape.plan());
    return spec.withNetwork(
        spec.network().with(NetworkSetting.RULE, RuleName.of("mesh:mine").orElseThrow()));
  }

  @ParameterizedTest
  @CsvSource({"earliest,LINE", "latest,LINE", "latest,STAR", "wild,LOOP", "wild,FIELD"})
  void noAnswerCausesACollisionInAMesh(String kind, Shape shape) {
    ToIntFunction<Ring> rule =
        switch (kind) {
          case "earliest" -> ring -> Integer.MIN_VALUE;
          case "latest" -> ring -> Integer.MAX_VALUE;
          default -> ring -> ring.random().nextInt(-48, 48);
        };
    TrialSpec spec = inAMesh(shape, 7, rule).withFaults(0, 50, 0).withTraffic(Traffic.SATURATED);
    Seeds.map(
        1,
        Integer.getInteger("seeds", 1),
        seed -> {
          try (SimNetwork network = new SimNetwork(spec, seed)) {
            Tally run = network.judge().tally(50, 90);
            network.runToFrame(50);
            long bounded = count(network, Counter.RULE_ANSWERS_BOUNDED);
            network.simulation().air().links().setLoss(0.1);
            network.runToFrame(90);
            assertThat(count(network, Counter.RULE_ANSWERS_BOUNDED)).isGreaterThan(bounded);
            return assertThat(run.collisions()).isZero();
          }
        });
  }

  @Test
  void inAMeshARuleSeesTwoHopsMovesItsNodeAndIsLeftInPeaceInTheEnd() {
    List<Ring> rings = new ArrayList<>();
    TrialSpec spec = inAMesh(Shape.LINE, 5, ring -> rings.add(ring) ? 1 : 0);
    try (SimNetwork network = new SimNetwork(spec, 1)) {
      network.runToFrame(100);
      rings.clear();
      network.runToFrame(110);
      assertThat(rings).extracting(Ring::nodes).containsOnly(3, 4, 5);
      assertThat(rings).extracting(Ring::lastMove).contains(1).isSubsetOf(0, 1);
      assertThat(rings).allMatch(ring -> ring.minMove() == 0);
      assertThat(rings).allMatch(ring -> ring.maxMove() == ring.gapAfter() - 1);
      network.runToFrame(320);
      rings.clear();
      network.runToFrame(330);
      assertThat(rings).isEmpty();
    }
  }

  @Test
  void aRuleThatThrowsIsReportedAndItsNodeStaysPut() {
    try (SimNetwork network =
        new SimNetwork(
            placed(
                ring -> {
                  throw new StackOverflowError("on purpose");
                }),
            1)) {
      network.runToFrame(10);

      assertThat(network.judge().gaps(network.simulation().nowNanos()))
          .containsExactly(5, 7, 18, 10);
      assertThat(count(network, Counter.RULE_FAILURES)).isGreaterThan(20);
      assertThat(
              Stream.generate(network.nodes().get(0).monitor()::pollEvent)
                  .takeWhile(Objects::nonNull))
          .extracting(NodeEvent::kind)
          .containsOnlyOnce(EventKind.RULE_FAILED);
    }
  }
}
