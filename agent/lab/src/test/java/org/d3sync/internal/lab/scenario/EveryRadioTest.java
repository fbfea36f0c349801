package org.d3sync.internal.lab.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import org.d3sync.internal.lab.network.Seeds;
import org.d3sync.internal.lab.network.SimNetwork;
import org.d3sync.internal.lab.network.SimRadio;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.d3sync.internal.node.AirtimeLimit;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.report.Counter;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class EveryRadioTest {
  private static final long HOUR_NANOS = AirtimeLimit.HOUR_NANOS;

  @ParameterizedTest
  @MethodSource("org.d3sync.internal.lab.network.SimRadio#all")
  void sixNodesSettleAndHoldUnderLoss(SimRadio radio) {
    Scenario scenario =
        Scenario.parse(
            "test",
            """
        sim = { radio = "%s", loss = 0.1, drift_ppm = 50, frames = 250 }
        expect = [{ from = 80, min_tdm = 1.0, max_collisions = 0 }]
        """
                .formatted(radio));
    Seeds.map(
        1,
        4,
        seed -> assertThat(ScenarioRun.virtual(scenario, seed)).hasSize(2).allMatch(Check::passed));
  }

  @ParameterizedTest
  @MethodSource("org.d3sync.internal.lab.network.SimRadio#all")
  void dataGetsThroughWithoutCollisions(SimRadio radio) {
    Scenario scenario =
        Scenario.parse(
            "test",
            """
        network.slots = 31
        sim = { radio = "%s", nodes = 3, drift_ppm = 50, frames = 200, traffic = "saturated" }
        expect = [{ from = 20, min_tdm = 1.0, max_collisions = 0, min_delivery = 0.995 }]
        """
                .formatted(radio));
    assertThat(ScenarioRun.virtual(scenario, 2)).hasSize(3).allMatch(Check::passed);
  }

  private static String eu868(String radio, int slots, String more) {
    return "[sim]\nregion = 'EU868'\nnodes = 3\ndrift_ppm = 50\nradio = '"
        + radio
        + "'\n"
        + more
        + "\n[network]\nslots = "
        + slots
        + "\n";
  }

  /** Returns the most airtime of any node in any hour, as a share of what the band allows. */
  private static double busiestHour(Scenario scenario) {
    try (VirtualTestbed bed = new VirtualTestbed(scenario, 1, UpdateRule::of)) {
      BusiestHour hour = new BusiestHour(bed);
      assertThat(ScenarioRun.play(scenario, bed)).allMatch(Check::passed);
      return hour.shareOfAllowed();
    }
  }

  @ParameterizedTest
  @CsvSource({"sx127x,0.98", "sx126x,0.98", "rylr,0.9", "e22,0.1", "e32,0.1"})
  @Tag("soak")
  void theShortestLegalFrameAndARestartEveryMinuteKeepToTheDutyCycle(String radio, double atLeast) {
    int slots = 4;
    SimRadio tuned = Scenario.parse("test", eu868(radio, slots, "")).spec().radio();
    long frameNanos =
        tuned.band().airtime().shortestFrameNanos(tuned.budget().beacon().airtimeNanos());
    long slotNanos = Math.max(frameNanos / slots + 1, tuned.budget().shortestSlotNanos());
    double framesAMinute = 60e9 / (double) (slots * slotNanos);
    StringBuilder text =
        new StringBuilder(eu868(radio, slots, "frames = " + (int) (180 * framesAMinute + 1)));
    text.append("slot = '").append(slotNanos).append("ns'\n");
    for (int minute = 1; minute < 180; minute++) {
      text.append("[[event]]\naction = 'restart'\nnodes = [0]\nframe = ")
          .append(minute * framesAMinute)
          .append('\n');
    }
    assertThat(busiestHour(Scenario.parse("test", text.toString()))).isBetween(atLeast, 1.0);
  }

  @ParameterizedTest
  @CsvSource({"sx127x,0.95", "sx126x,0.95", "rylr,0.9", "e22,0.1", "e32,0.1"})
  void saturatedNodesStayInsideTheDutyCycleAndKeepTheirSlots(String radio, double atLeast) {
    long frameNanos = Scenario.parse("test", eu868(radio, 60, "")).spec().network().frameNanos();
    String sim = "traffic = 'saturated'\nloss = 0.1\nframes = " + 2 * HOUR_NANOS / frameNanos;
    String expect = "[[expect]]\nfrom = 40\nmin_tdm = 1.0\nmax_collisions = 0\nphase = 'joined'\n";
    assertThat(busiestHour(Scenario.parse("test", eu868(radio, 60, sim) + expect)))
        .isBetween(atLeast, 1.0);
  }

  @Test
  @Tag("soak")
  void theFarmDeliversItsReadingsInsideTheDutyCycleOfEveryHour() {
    assertThat(busiestHour(Scenario.load(ShippedScenariosTest.FARM))).isBetween(0.1, 1.0);
  }

  @Test
  void anAgentWhoseScheduleGrantsTooMuchWithholdsBeacons() {
    TrialSpec legal = Scenario.parse("test", eu868("sx127x", 4, "")).spec();
    // Settings that the checks would refuse: a frame of 280 ms for a beacon of 51 ms.
    TrialSpec spec = legal.withNetwork(new NetworkSettings("lab", 4, 70_000_000, 0.2, Rule.D3SYNC));
    try (SimNetwork network = new SimNetwork(spec, 1)) {
      network.runToFrame(2000);
      NodeStatus status = network.nodes().get(0).monitor().status();
      assertThat(status.counters().get(Counter.BEACONS_WITHHELD)).isGreaterThan(100);
      assertThat(status.airtime().totalNanos()).isBetween(30_000_000_000L, 56_000_000_000L);
    }
  }
}
