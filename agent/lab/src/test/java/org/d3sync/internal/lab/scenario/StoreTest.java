package org.d3sync.internal.lab.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.d3sync.internal.lab.scenario.Played.fates;
import static org.d3sync.internal.lab.scenario.Played.flows;
import static org.d3sync.internal.lab.scenario.Played.mesh;
import static org.d3sync.internal.lab.scenario.Played.play;
import static org.d3sync.internal.lab.scenario.Played.status;
import static org.d3sync.internal.lab.scenario.Played.tableOf;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.d3sync.internal.report.Counter;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What the disks of simulated nodes must keep. The ledger watches for losses, repeats and order.
 */
class StoreTest {
  private static final String FARM = "../../docs/scenarios/collector-down.toml";

  private static String event(double frame, String action, int node) {
    return tableOf(
        "event", "frame = %s; action = '%s'; nodes = [%d]".formatted(frame, action, node));
  }

  @Test
  @Tag("soak")
  void theFarmDeliversEveryKeptReadingThroughAnOutageAndRandomRestarts() throws IOException {
    String farm = Files.readString(Path.of(FARM));
    for (int seed = 1; seed <= 3; seed++) {
      Random random = new Random(seed);
      StringBuilder restarts = new StringBuilder();
      for (int i = 0; i < 40; i++) {
        double frame = random.nextDouble(100, 1800);
        if (i % 8 > 0 || frame < 400 || frame > 1150) {
          restarts.append(event(frame, "restart", i % 8));
        }
      }
      String name = "restarts of seed " + seed;
      play(
          2,
          farm + restarts,
          bed -> {
            assertThat(fates(bed)).as(name).containsOnlyKeys("delivered");
            assertThat(flows(bed))
                .as(name)
                .allMatch(flow -> flow.offered() > 25 && flow.delivered() == flow.offered());
          });
    }
  }

  @Test
  void whatWasConfirmedWaitsForItsReaderThroughRestarts() {
    play(
        4,
        mesh("line", 3, 200)
            + tableOf("traffic", "to = 0; reliable = true; every = '1s'; start = 30; stop = 60")
            + event(0, "stop_reading", 0)
            + event(80, "restart", 0)
            + event(100, "stop", 0)
            + event(110, "start", 0)
            + event(150, "mend", 0),
        bed ->
            assertThat(flows(bed))
                .allMatch(flow -> flow.offered() == 18 && flow.delivered() == 18));
  }

  @ParameterizedTest
  @ValueSource(strings = {"fill_disk", "break_disk"})
  void aBadDiskRaisesAnAlarmAndCostsNoBeaconAndNoMessage(String action) {
    String scenario =
        mesh("line", 3, 300)
            + tableOf("traffic", "to = 0; reliable = true; every = '2s'; start = 30; stop = 200")
            + event(40, "stop_reading", 0)
            + event(60, action, 0)
            + event(150, "mend", 0)
            + tableOf("expect", "from = 50; min_tdm = 1.0; max_collisions = 0")
            + tableOf("expect", "from = 70; to = 140; nodes = [0]; alarm = true")
            + tableOf("expect", "from = 290; alarm = false");
    play(
        2,
        scenario,
        bed -> {
          assertThat(fates(bed)).containsOnlyKeys("delivered");
          assertThat(flows(bed)).allMatch(flow -> flow.delivered() == flow.offered());
          assertThat(status(bed, 0).counters()).containsEntry(Counter.BEACONS_SKIPPED, 0L);
        });
  }

  @Test
  void aSenderLearnsThatTheReceiversDiskIsAtFault() {
    play(
        1,
        mesh("line", 3, 700)
            + tableOf(
                "traffic",
                "from = [2]; to = 0; reliable = true; every = '1s'; start = 30; stop = 32")
            + event(0, "break_disk", 0),
        bed -> assertThat(fates(bed)).containsOnlyKeys("receiver_full"));
  }

  @Test
  void keptMessagesGoToAnotherGatewayAndGiveUpInTime() {
    play(
        4,
        mesh("line", 5, 900)
            + "gateways = [0, 4]\n"
            + tableOf(
                "traffic",
                "from = [1]; to = 'gateway'; keep = '1h'; every = '1s'; start = 30; stop = 300")
            + tableOf(
                "traffic",
                "from = [2]; to = 0; keep = '30s'; every = '10s'; start = 120; stop = 200")
            + event(100, "kill", 0)
            + event(110, "restart", 1)
            + event(700, "start", 0),
        bed -> {
          assertThat(flows(bed).get(0).delivered()).isEqualTo(flows(bed).get(0).offered());
          assertThat(flows(bed).get(1).fates()).containsOnlyKeys("gave_up");
        });
  }
}
