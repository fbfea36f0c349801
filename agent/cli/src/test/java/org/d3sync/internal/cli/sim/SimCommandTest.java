package org.d3sync.internal.cli.sim;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.d3sync.internal.cli.Cli;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimCommandTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"nrf24,10,105,0.2", "ideal,10,105,0.2", "nrf24,2,61,0.5", "ideal,7,17,0.8"})
  void everyFiringInTheAirLogIsAnUnbiasedRoundingOfTheRecurrence(
      String radio, int nodes, int slots, double alpha) throws IOException {
    Path log = folder.resolve("air.csv");
    String flags =
        "sim --phases random --trials 20 --frames 100 --json --radio %s --nodes %d --slots %d --alpha %s"
            .formatted(radio, nodes, slots, alpha);
    Cli sim =
        Cli.run(
            Stream.concat(Stream.of(flags.split(" ")), Stream.of("--air-log", log.toString()))
                .toArray(String[]::new));
    double slotNanos = sim.json().get("slot_ns").getAsLong();
    List<String> rows = Files.readAllLines(log);
    assertThat(rows.get(0)).isEqualTo("trial,node,kind,start_ns,end_ns,bytes,frequency_hz");
    Map<String, List<Long>> trials = new TreeMap<>();
    for (String row : rows.subList(1, rows.size())) {
      String[] cells = row.split(",", -1);
      trials
          .computeIfAbsent(cells[0], trial -> new ArrayList<>())
          .add(Math.round(Long.parseLong(cells[3]) / slotNanos));
    }
    assertThat(trials).hasSize(20);
    // By fraction, since in a ring errors that are opposite at 0.4 and 0.6 would cancel.
    double[] error = new double[2];
    double[] variance = new double[2];
    trials.forEach(
        (trial, t) -> {
          assertThat(t.size()).isGreaterThan(98 * nodes);
          for (int k = nodes; k + nodes < t.size(); k++) {
            double target =
                alpha * (double) (t.get(k) + slots)
                    + (1 - alpha) / 2 * (double) (t.get(k + 1) + slots + t.get(k + nodes - 1));
            assertThat((double) t.get(k + nodes))
                .as("trial %s, firing %d", trial, k + nodes)
                .isBetween(Math.floor(target + 1e-9), Math.ceil(target - 1e-9));
            double fraction = target - Math.floor(target);
            int half = fraction < 0.5 ? 0 : 1;
            error[half] += (double) t.get(k + nodes) - target;
            variance[half] += fraction * (1 - fraction);
          }
        });
    for (int half = 0; half < 2; half++) {
      assertThat(variance[half]).isGreaterThan(50);
      assertThat(Math.abs(error[half])).isLessThan(4 * Math.sqrt(variance[half]));
    }
  }

  @Test
  void jsonHasATrialForEachSeedAndNullForOneThatNeverSettles() {
    JsonObject fine = Cli.run("sim", "--trials", "3", "--seed", "7", "--json").json();
    assertThat(fine.get("slots").getAsInt()).isEqualTo(60);
    assertThat(fine.getAsJsonArray("trials").asList())
        .extracting(trial -> trial.getAsJsonObject().get("seed").getAsInt())
        .containsExactly(7, 8, 9);
    JsonObject full =
        Cli.run("sim", "--nodes", "4", "--slots", "3", "--json")
            .json()
            .getAsJsonArray("trials")
            .get(0)
            .getAsJsonObject();
    assertThat(full.get("settled_frame").isJsonNull()).isTrue();
    assertThat(full.get("alarms").toString()).contains("every slot is taken");
  }

  @Test
  void phasesNameTheFirstSlots() throws IOException {
    Path log = folder.resolve("air.csv");
    Cli.run(
        "sim",
        "--radio",
        "ideal",
        "--phases",
        "9,0,7",
        "--frames",
        "1",
        "--air-log",
        log.toString());
    assertThat(Files.readAllLines(log).subList(1, 4))
        .containsExactly(
            "0,1,beacon,0,250000,17,0",
            "0,2,beacon,70000000,70250000,17,0",
            "0,0,beacon,90000000,90250000,17,0");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--slot 1ms | too short",
        "--slot 10 | duration with its unit",
        "--alpha 1 | above 0 and below 1",
        "--loss 10 | from 0 to 1",
        "--radio wifi | nrf24",
        "--nodes 3 --phases 1,2 | 2 slots for 3 nodes",
        "--phases 1,60 | from 0 to 59",
        "--nodes 61 --phases random | Raise slots",
        "--air-log /no/such/folder/air.csv | folder does not exist",
      })
  void badFlagsGetTheCause(String flags, String cause) {
    Cli sim = Cli.run(("sim " + flags).split(" "));
    assertThat(sim.code()).isEqualTo(2);
    assertThat(sim.err()).contains(cause).doesNotContain("Exception");
    assertThat(sim.out()).isEmpty();
  }
}
