package org.d3sync.internal.telemetry;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.node.DeliveryState;
import org.d3sync.internal.node.MeshState;
import org.d3sync.internal.node.NodeEvent;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.node.Overrides;
import org.d3sync.internal.node.RouteState;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.junit.jupiter.api.Test;

class AirReportFormatTest {
  private static final NodeStatus STATUS =
      new NodeStatus(
          7,
          Phase.JOINED,
          100_000,
          4,
          5,
          true,
          null,
          120_000,
          3_000,
          List.of(
              new NodeStatus.Neighbour(8, 5, 0.2, 1, -91),
              new NodeStatus.Neighbour(6, 26, 0, 0, null)),
          Map.of(Counter.BYTES_SENT, 57_600L),
          new NodeStatus.Airtime(9_000_000_000L, 70_000_000L),
          Overrides.NONE,
          new MeshState(
              99,
              12,
              5,
              2,
              40,
              3,
              List.of(
                  new MeshState.Conflict(8, 17, 1, 1, 0.8, 0.6),
                  new MeshState.Conflict(9, 22, 1, 2, 0, 0)),
              null),
          List.of(new RouteState(1, 6, 7.5, true)),
          new DeliveryState(
              2,
              900_000_000,
              2_100_000_000L,
              List.of(new DeliveryState.Receiver(1, 2, true)),
              0,
              0,
              0,
              false));
  private static final List<NodeEvent> EVENTS =
      List.of(NodeEvent.worded(EventKind.NEIGHBOUR_LOST, 99_990, 5));

  @Test
  void aUsualReportIsSmallAndComesBackAsItWas() {
    byte[] bytes = AirReportFormat.write(new AirReport("farm-7", -5, 187, STATUS, 3, EVENTS));
    assertThat(bytes.length).isLessThanOrEqualTo(100);
    AirReport back = AirReportFormat.read(7, bytes, 30).orElseThrow();
    assertThat(
            List.of(
                back.name(), back.run(), back.intervalSeconds(), back.firstEvent(), back.events()))
        .isEqualTo(List.of("farm-7", -5, 187, 3, EVENTS));
    assertThat(back.status())
        .usingRecursiveComparison()
        .ignoringFields("counters", "mesh.conflicts")
        .withComparatorForType((one, other) -> Math.abs(one - other) < 1e-9 ? 0 : 1, Double.class)
        .isEqualTo(STATUS);
    assertThat(back.status().counters()).containsEntry(Counter.BYTES_SENT, 57_600L);
    assertThat(back.status().mesh().conflicts())
        .contains(new MeshState.Conflict(8, 17, 0, 1, 0.8, 0.6));
  }

  @Test
  void whatWaitsInTheStoreIsReported() {
    DeliveryState delivery = new DeliveryState(1, 0, null, List.of(), 3, 200, 9_000_000_000L, true);
    NodeStatus status =
        new NodeStatus(
            7,
            Phase.JOINED,
            1,
            1,
            1,
            true,
            null,
            0,
            0,
            List.of(),
            Map.of(),
            STATUS.airtime(),
            Overrides.NONE,
            null,
            List.of(),
            delivery);
    byte[] bytes = AirReportFormat.write(new AirReport("farm-7", 1, 187, status, 0, List.of()));
    assertThat(AirReportFormat.read(7, bytes, 30).orElseThrow().status().delivery())
        .isEqualTo(delivery);
  }

  @Test
  void damagedReportsAreReadOrRefusedAndNeverThrow() {
    byte[] whole = AirReportFormat.write(new AirReport("farm-7", 1, 187, STATUS, 3, EVENTS));
    Random random = new Random(1);
    int refused = 0;
    for (int i = 0; i < 20_000; i++) {
      byte[] bytes =
          Arrays.copyOf(whole, random.nextInt(4) == 0 ? 1 + random.nextInt(200) : whole.length);
      random
          .ints(1 + random.nextInt(4), 0, bytes.length)
          .forEach(at -> bytes[at] = (byte) random.nextInt());
      refused += AirReportFormat.read(7, bytes, 30).isEmpty() ? 1 : 0;
    }
    assertThat(refused).as("seed 1").isBetween(1, 19_999);
  }
}
