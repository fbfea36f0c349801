package org.d3sync.internal.lab.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.lab.network.Tally;
import org.d3sync.internal.sim.RadioLink;
import org.d3sync.internal.sim.ReceptionOutcome;
import org.d3sync.internal.sim.physics.Position;
import org.d3sync.internal.sim.physics.Site;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SiteScenarioTest {
  @TempDir Path folder;

  private static final ScenarioBuilder MESH =
      ScenarioBuilder.DEFAULTS
          .with("network.rule", "mesh")
          .with("network.slots", 24)
          .with("sim.frames", 600);
  private static final Map<String, Object> READINGS =
      Map.of("from", List.of(1), "to", 0, "every", "1s", "start", 40);

  private ScenarioBuilder on(String topology) throws IOException {
    return MESH.with(
        "sim.topology", Files.writeString(folder.resolve("site.csv"), topology).toString());
  }

  /** Leaves the mean path loss alone to decide. */
  private ScenarioBuilder onBare(String positions) throws IOException {
    return on(positions).with("sim.shadowing_db", 0).with("sim.fading_db", 0);
  }

  private static Tally run(ScenarioBuilder scenario, int fromFrame, int toFrame) {
    try (VirtualTestbed bed = new VirtualTestbed(scenario.build(), 1)) {
      Tally tally = bed.tally(fromFrame, toFrame);
      bed.runTo(toFrame);
      return tally;
    }
  }

  private static Site siteOf(VirtualTestbed bed) {
    return bed.network().simulation().air().links().site().orElseThrow();
  }

  /** At 14 dBm between dipoles the rural range is 2.3 km at SF7, and 3.3 km at SF9. */
  @ParameterizedTest
  @CsvSource({"7, 14, 2.15, false", "9, 14, 2.15, true", "9, 8, 2.15, false", "7, 11, 5.15, true"})
  void theRadiosSettingsDecideWhatArrives(int factor, int powerDbm, double gainDbi, boolean arrives)
      throws IOException {
    ScenarioBuilder site =
        onBare("x,y\n0,0\n2700,0\n")
            .with("radio.board", "waveshare-sx1262-lorawan")
            .with("radio.region", "EU868")
            .with("radio.spreading_factor", factor)
            .with("radio.power_dbm", powerDbm)
            .with("radio.antenna_gain_dbi", gainDbi)
            .traffic(Map.of("from", List.of(1), "to", 0, "every", "30s", "start", 40));
    assertThat(run(site, 0, 100).deliveries() > 0).isEqualTo(arrives);
    assertThat(site.build().spec().topology().warnings().isEmpty()).isEqualTo(arrives);
  }

  @Test
  void aNodeThatWalksOffIsRelayedAndThenLost() throws IOException {
    Scenario walk =
        onBare("x,y,z\n0,0,0\n-10,0,2\n24,0,0\n")
            .traffic(READINGS)
            .event(
                100,
                Action.MOVE,
                Map.of("nodes", List.of(1), "position", List.of(48, 0), "speed_mps", 5))
            .event(400, Action.MOVE, Map.of("nodes", List.of(1), "position", List.of(900, 0)))
            .build();
    double frameSeconds = (double) walk.spec().network().frameNanos() / 1e9;
    try (VirtualTestbed bed = new VirtualTestbed(walk, 1)) {
      Tally relayed = bed.tally(300, 400);
      Tally lost = bed.tally(405, 500);
      bed.runTo(100);
      bed.apply(walk.events().get(0));
      bed.runTo(130);
      assertThat(siteOf(bed).positionOf(1).xMetres())
          .isCloseTo(-10 + 5 * 30 * frameSeconds, within(1.0));
      bed.runTo(400);
      assertThat(siteOf(bed).positionOf(1)).isEqualTo(new Position(48, 0, 2));
      assertThat(bed.network().simulation().air().links().from(1))
          .extracting(RadioLink::to)
          .containsExactly(2);
      bed.apply(walk.events().get(1));
      bed.runTo(500);
      assertThat(relayed.deliveredShare()).isGreaterThan(0.9);
      assertThat(lost.deliveries()).isZero();
      assertThat(bed.violations()).isEmpty();
    }
  }

  @Test
  void eachMoverKeepsItsHeightAndALaterMoveEndsTheTrip() throws IOException {
    Scenario walk =
        onBare("x,y,z\n0,0,1\n0,0,7\n")
            .event(
                0,
                Action.MOVE,
                Map.of("nodes", List.of(0, 1), "position", List.of(1000, 0), "speed_mps", 10))
            .event(
                5,
                Action.MOVE,
                Map.of("nodes", List.of(0, 1), "position", List.of(0, 5), "speed_mps", 100))
            .build();
    try (VirtualTestbed bed = new VirtualTestbed(walk, 1)) {
      bed.apply(walk.events().get(0));
      bed.runTo(5);
      bed.apply(walk.events().get(1));
      bed.runTo(40);
      assertThat(siteOf(bed).positionOf(0)).isEqualTo(new Position(0, 5, 1));
      assertThat(siteOf(bed).positionOf(1)).isEqualTo(new Position(0, 5, 7));
    }
  }

  @Test
  void aMoveNeedsPositionsInTheFilesUnits() throws IOException {
    Map<String, Object> move = Map.of("nodes", List.of(0), "position", List.of(-0.15, 44.9));
    assertThatThrownBy(MESH.event(1, Action.MOVE, move)::build)
        .hasMessageContaining("needs positions");
    assertThatThrownBy(on("lat,lon\n44.9,-0.15\n").event(1, Action.MOVE, move)::build)
        .hasMessageContaining("must be [lat, lon] in degrees");
  }

  /** The nRF24's default channel, at 2476 MHz, lies in Wi-Fi's channel 13 and above its 11. */
  @ParameterizedTest
  @CsvSource({"11, 1, 0, 0", "13, 0.2, 0.2, 0.36", "13, 1, 1, 1"})
  void wifiTakesPacketsOnlyOnItsChannelAndAtItsNodes(
      int channel, double share, double least, double most) {
    Scenario office =
        MESH.with("sim.nodes", 3)
            .event(0, Action.WIFI, Map.of("channel", channel, "share", share, "nodes", List.of(0)))
            .build();
    int[] arrived = new int[3];
    int[] lost = new int[3];
    try (VirtualTestbed bed = new VirtualTestbed(office, 1)) {
      bed.apply(office.events().get(0));
      bed.network()
          .simulation()
          .air()
          .observeReceptions(
              (packet, to, outcome) -> {
                arrived[to] += outcome.isSpoilt() ? 0 : 1;
                lost[to] += outcome == ReceptionOutcome.LOST ? 1 : 0;
              });
      bed.runTo(400);
    }
    assertThat((double) lost[0] / arrived[0]).isBetween(least, most);
    assertThat(lost[1] + lost[2]).isZero();
  }

  @Test
  void aWrittenLinkFarUnderTheSensitivityIsRefusedWithTheNumbers() throws IOException {
    assertThat(on("src,dst,pdr,rssi_dbm\n0,1,0.1,-95\n").build().spec().nodes()).isEqualTo(2);
    ScenarioBuilder impossible = on("src,dst,pdr,rssi_dbm\n0,1,1,-96\n");
    assertThatThrownBy(impossible::build)
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("from 0 to 1", "-96.0 dBm", "sensitivity of -85.0 dBm");
    assertThat(impossible.with("sim.radio", "sx126x").build().spec().nodes()).isEqualTo(2);
    Map<String, Object> link = Map.of("nodes", List.of(0), "to", List.of(1), "rssi_dbm", -120);
    assertThatThrownBy(MESH.event(1, Action.LINK, link)::build)
        .hasMessageContainingAll("rssi_dbm is -120.0 dBm", "sensitivity of -85.0 dBm");
  }

  /**
   * A line of steady links, whose nodes also hear those three and four places away now and then.
   */
  private ScenarioBuilder flickeringLine() throws IOException {
    StringBuilder links = new StringBuilder("src,dst,pdr\n");
    for (int from = 0; from < 12; from++) {
      for (int to = 0; to < 12; to++) {
        int apart = Math.abs(from - to);
        if (apart == 1 || apart == 3 || apart == 4) {
          links.append(from + "," + to + "," + (apart == 1 ? "0.95" : "0.03") + "\n");
        }
      }
    }
    return on(links.toString()).with("network.slots", 60);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aMeshOnLinksThatComeAndGoSettlesEarlyAndStaysSo(long seed) throws IOException {
    try (VirtualTestbed bed = new VirtualTestbed(flickeringLine().build(), seed)) {
      Tally tally = bed.tally(0, 600);
      bed.runTo(600);
      assertThat(tally.settledFrame().orElse(600)).as("seed %d", seed).isLessThan(150);
    }
  }

  @Test
  void aMeshWhoseSteadyNeighboursCollideDoesNotSettle() throws IOException {
    Scenario crowded =
        flickeringLine().event(0, Action.DEAF, Map.of("nodes", List.of(4, 5, 6))).build();
    try (VirtualTestbed bed = new VirtualTestbed(crowded, 1)) {
      bed.apply(crowded.events().get(0));
      Tally tally = bed.tally(100, 300);
      bed.runTo(300);
      assertThat(tally.tdmFrames()).isLessThan(20);
    }
  }
}
