package org.d3sync.internal.cli.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.d3sync.internal.node.MeshState;
import org.d3sync.internal.node.RouteState;
import org.d3sync.internal.schema.State;
import org.junit.jupiter.api.Test;

class SendObstacleTest {
  private static final long MINUTE_NANOS = 60_000_000_000L;
  private static final MeshState MESH = new MeshState(0, 0, 20, 1, 8, 0, List.of(), null);

  @Test
  void aRingNeedsToHearTheReceiver() {
    assertThat(SendObstacle.of(joined(null, null), 7, 0))
        .contains("node 7, which this node does not hear");
  }

  @Test
  void aMeshNeedsOnlyARoute() {
    assertThat(SendObstacle.of(joined(MESH, null), 7, 0)).isEmpty();
    assertThat(SendObstacle.of(joined(MESH, null), 7, MINUTE_NANOS)).contains("a route to node 7");
    State routed = joined(MESH, List.of(new RouteState(7, 2, 2, false)));
    assertThat(SendObstacle.of(routed, 7, MINUTE_NANOS).orElseThrow())
        .startsWith("node 7 to acknowledge");
  }

  private static State joined(MeshState mesh, List<RouteState> routes) {
    return new State(
        1,
        "lab",
        "a",
        1,
        "joined",
        100,
        60,
        10_000_000,
        0,
        20,
        20,
        true,
        null,
        0,
        0,
        new State.Airtime(0, 0, null),
        List.of(),
        Map.of(),
        mesh,
        routes,
        null,
        null,
        null,
        null);
  }
}
