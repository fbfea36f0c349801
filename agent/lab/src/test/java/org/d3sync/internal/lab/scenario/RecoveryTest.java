package org.d3sync.internal.lab.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.LongSupplier;
import org.d3sync.internal.lab.network.Seeds;
import org.d3sync.internal.lab.network.Tally;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.d3sync.internal.report.Counter;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecoveryTest {
  private static final String USUAL =
      "[network]\nslots = 100\n[sim]\ndrift_ppm = 50\njitter = '200us'\n";

  private static long passing(String text, int seeds) {
    Scenario scenario = Scenario.parse("test", text);
    return Seeds.map(1, seeds, seed -> ScenarioRun.virtual(scenario, seed)).stream()
        .filter(checks -> checks.stream().allMatch(Check::passed))
        .count();
  }

  @ParameterizedTest
  @ValueSource(strings = {"0,0", "0,0,50", "5,5,20,30,40,50,60,70,80,90"})
  @Tag("soak")
  void twoNodesInOneSlotPartWithin25Frames(String phases) {
    Scenario scenario = Scenario.parse("test", USUAL + "frames = 40\nphases = '" + phases + "'");
    List<Boolean> parted =
        Seeds.map(
            1,
            500,
            seed -> {
              try (VirtualTestbed bed = new VirtualTestbed(scenario, seed, UpdateRule::of)) {
                Tally late = bed.tally(25, 40);
                bed.runTo(25);
                boolean apart =
                    !bed.network()
                        .judge()
                        .gaps(25 * scenario.spec().network().frameNanos())
                        .contains(0);
                bed.runTo(40);
                return apart && late.collisions() == 0;
              }
            });
    assertThat(parted.stream().filter(apart -> apart).count()).isGreaterThanOrEqualTo(495);
  }

  @Test
  void aNodeThatRestartsBeforeItIsMissedTakesItsPlaceAgain() {
    String text =
        USUAL
            + """
        nodes = 10
        frames = 130
        [[event]]
        frame = 100.5
        action = "restart"
        nodes = [3]
        [[expect]]
        from = 100
        settled_within = 4
        max_collisions = 0
        """;
    assertThat(passing(text, 50)).isEqualTo(50);
  }

  @Test
  void twoHalvesOfFiveOnTheSameSlotsSettle() {
    String text =
        """
        network.slots = 100
        sim = { frames = 200, phases = "0,20,40,60,80,0,20,40,60,80" }
        event = [{ frame = 0, action = "partition", nodes = [0, 1, 2, 3, 4] }, { frame = 20, action = "heal" }]
        expect = [{ from = 20, settled_within = 150 }]
        """;
    assertThat(passing(text, 50)).isEqualTo(50);
  }

  /** A fault that no node ever noticed would make its scenarios pass for nothing. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      value = {
        "action = 'stall', duration = '1500ms' | BEACONS_SKIPPED",
        "action = 'late_send', duration = '20ms' | BEACONS_LATE",
        "action = 'late_send', duration = '20ms' | BEACONS_DOUBTED",
        "action = 'outliers', share = 0.5, duration = '9ms' | BEACONS_DOUBTED",
        "action = 'jitter', jitter = '4ms' | BEACONS_DOUBTED",
        "action = 'lose_edges' | BEACONS_UNTIMED",
        "action = 'brownout' | RADIO_RESETS",
        "action = 'corrupt', share = 0.2 | BEACONS_CORRUPT",
        "action = 'phantoms', per_second = 5 | BEACONS_CORRUPT",
        "action = 'jam', duration = '60s' | LISTENS",
        "action = 'deaf', nodes = [0] | LISTENS",
        "action = 'restart', nodes = [0], alpha = 0.5 | BEACONS_MISMATCHED",
      })
  void eachFaultReachesTheAgents(String event, Counter counter) {
    Scenario scenario =
        Scenario.parse("test", "event = [{ frame = 40, " + event + " }]\n" + USUAL + "nodes = 4");
    try (VirtualTestbed bed = new VirtualTestbed(scenario, 1, UpdateRule::of)) {
      LongSupplier count =
          () ->
              bed.network().nodes().stream()
                  .mapToLong(node -> node.monitor().status().counters().get(counter))
                  .sum();
      bed.runTo(40);
      long before = count.getAsLong();
      bed.apply(scenario.events().get(0));
      bed.runTo(80);
      assertThat(count.getAsLong()).isGreaterThan(before);
    }
  }
}
