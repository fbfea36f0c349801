package org.d3sync.internal.lab.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.d3sync.internal.lab.dashboard.Views.Status;
import org.d3sync.internal.lab.dashboard.WatchedMesh.Uplinks;
import org.d3sync.internal.lab.store.Stored;
import org.d3sync.internal.lab.topology.Shape;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.node.Command;
import org.junit.jupiter.api.Test;

/** What the dashboard says of the messages in a simulated mesh. */
class DeliveryTest {
  private static final long SEED = 1;

  private static WatchedMesh settled(TopologyPlan topology, int nodes, Uplinks uplinks) {
    WatchedMesh mesh = new WatchedMesh(topology, nodes, 0, uplinks, SEED);
    mesh.runFrames(60);
    assertThat(mesh.runFrame().verdict().headline()).isEqualTo("Settled");
    return mesh;
  }

  private static String metrics(WatchedMesh mesh) {
    return Metrics.of(
        new Views.Lab(
            1,
            "",
            0,
            new Views.Source("", "", true, null),
            null,
            Map.of(),
            new Views.Storage(null, null),
            mesh.model.views()));
  }

  @Test
  void neighboursHaveWaysThoughTheyKeepNoRoutes() {
    try (WatchedMesh mesh = settled(TopologyPlan.everyone(), 4, Uplinks.ALL_WITHOUT_GATEWAY)) {
      assertThat(mesh.runFrame().nodes().subList(1, 4))
          .extracting(Views.Node::ways)
          .containsOnly(List.of(new Stored.Way("n0", false, "open", List.of("n0"))));
    }
  }

  @Test
  void aNodeSeenThroughAGatewayHasItsPathAndItsFigures() {
    try (WatchedMesh mesh = settled(Shape.LINE.plan(), 4, Uplinks.ONLY_GATEWAY)) {
      List<Views.Node> nodes = mesh.runFrame().nodes();
      assertThat(nodes.get(3).ways())
          .containsExactly(new Stored.Way("n0", true, "open", List.of("n2", "n1", "n0")));
      Stored.Delivery far = nodes.get(3).delivery();
      assertThat(far.confirmed()).isBetween(3L, 5L);
      assertThat(far.confirmedAgeNs()).isBetween(60_000_000L, 6_000_000_000L);
      assertThat(far.relayed()).isZero();
      assertThat(nodes.get(1).delivery().relayed()).isGreaterThan(far.confirmed());
      assertThat(metrics(mesh))
          .contains(
              "d3sync_network_healthy{network=\"lab\"} 1",
              "d3sync_node_route_hops{network=\"lab\",node=\"n3\"} 3",
              "d3sync_node_messages_confirmed_total{network=\"lab\",node=\"n3\"} "
                  + far.confirmed());
    }
  }

  @Test
  void theMetricsNameADeadRelayAndNotTheLargerPartBehindIt() {
    try (WatchedMesh mesh = settled(Shape.LINE.plan(), 5, Uplinks.ALL_WITHOUT_GATEWAY)) {
      mesh.kill(1);
      mesh.runFrames(140);
      assertThat(mesh.runFrame().verdict().cause().affected()).containsExactly("n2", "n3", "n4");
      assertThat(metrics(mesh))
          .contains(
              "d3sync_network_cause{network=\"lab\",kind=\"offline\",node=\"n1\"} 1",
              "d3sync_node_down{network=\"lab\",node=\"n1\"} 1",
              "d3sync_node_at_fault{network=\"lab\",node=\"n0\"} 0",
              "d3sync_node_has_route{network=\"lab\",node=\"n4\"} 0")
          .containsPattern("messages_failed_total.*n4\"} [1-9]");
    }
  }

  @Test
  void aPausedRelayIsNamedAndNotCalledFaulty() {
    try (WatchedMesh mesh = settled(Shape.LINE.plan(), 3, Uplinks.ALL)) {
      mesh.air.nodes().get(1).order(Command.Plain.PAUSE);
      mesh.runFrames(40);
      Views.Network view = mesh.runFrame();
      assertThat(view.verdict().status()).isEqualTo(Status.BLOCKED);
      assertThat(view.verdict().text())
          .isEqualTo("n1 is paused. Resume it. That holds up the data of n2.");
      assertThat(view.nodes()).extracting(Views.Node::condition).endsWith("paused", "no_route");
      assertThat(view.nodes()).noneMatch(Views.Node::atFault);
      assertThat(view.verdict().toString()).doesNotContain("antenna");
    }
  }

  @Test
  void aNodeWhoseDiskFailsIsBlamedAndNotThoseWhoWaitForIt() {
    try (WatchedMesh mesh = settled(Shape.LINE.plan(), 3, Uplinks.ONLY_GATEWAY)) {
      mesh.air.nodes().get(0).disk().fail();
      mesh.runFrames(200);
      Views.Network view = mesh.runFrame();
      assertThat(view.verdict().status()).isEqualTo(Status.BLOCKED);
      assertThat(view.verdict().headline()).isEqualTo("n0 cannot store messages");
      assertThat(view.verdict().text()).contains("disk is failing").endsWith("of n1 and n2.");
      assertThat(view.nodes()).extracting(Views.Node::atFault).containsExactly(true, false, false);
      assertThat(metrics(mesh)).containsPattern("messages_stored.*n0\"} [1-9]");
      mesh.air.nodes().get(0).disk().mend();
      mesh.runFrames(100);
      assertThat(mesh.runFrame().verdict().headline()).isEqualTo("Settled");
    }
  }

  @Test
  void aGatewayThatGoesDeafIsBlamedAndNotItsNeighbours() {
    try (WatchedMesh mesh = settled(Shape.STAR.plan(), 4, Uplinks.ONLY_GATEWAY)) {
      mesh.links().setDeaf(0);
      for (int frame = 0; frame < 40; frame++) {
        assertThat(mesh.runFrame().verdict().headline()).doesNotContainPattern("n[1-3] is");
      }
      assertThat(mesh.runFrame().verdict().text())
          .startsWith("n0 hears nobody.")
          .endsWith("of n1, n2 and n3.");
    }
  }

  @Test
  void aGatewayThatLosesOnlyTheBrokerIsNotCalledDown() {
    try (WatchedMesh mesh = settled(Shape.LINE.plan(), 3, Uplinks.ALL)) {
      mesh.cutUplink(0);
      mesh.runFrames(20);
      assertThat(mesh.runFrame().verdict().headline()).isEqualTo("Gateway n0 has lost the broker");
    }
  }
}
