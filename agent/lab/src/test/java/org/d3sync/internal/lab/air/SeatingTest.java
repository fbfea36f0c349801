package org.d3sync.internal.lab.air;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.hal.nrf24.Nrf24Settings;
import org.d3sync.internal.lab.topology.TopologyKeys;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.sim.RadioLink;
import org.d3sync.internal.sim.Simulation;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SeatingTest {
  @TempDir Path folder;

  private final Simulation simulation = new Simulation(1, 0, 1);

  @AfterEach
  void close() {
    simulation.close();
  }

  @Test
  void eachNodeTakesItsSiteWithItsOwnAntenna() throws IOException {
    Seating seating =
        seating(
            "name,x,y\nbarn,0,0\ngate,40,0\nwell,0,40\n",
            Section.empty()
                .withFlag(TopologyKeys.SHADOWING_DB, "0")
                .withFlag(TopologyKeys.FADING_DB, "0"));
    assertThat(seating.seat(hello("well", 2)).index()).isEqualTo(2);
    assertThat(seating.seat(hello("pi-1", 10)).index()).isEqualTo(1);
    assertThat(seating.seat(hello("other", 2)).index()).isZero();
    assertThat(simulation.air().links().from(0)).extracting(RadioLink::to).containsExactly(1);

    assertThat(seating.seat(hello("pi-1", 2)).index()).isEqualTo(1);
    assertThat(simulation.air().links().from(0)).isEmpty();
    assertThatThrownBy(() -> seating.seat(hello("fourth", 2))).hasMessageContaining("its limit");
  }

  @Test
  void aRadioThatCouldNotHaveTheWrittenLinksIsRefused() throws IOException {
    Seating seating = seating("src,dst,pdr,rssi_dbm\n0,1,1,-120\n", Section.empty());
    assertThatThrownBy(() -> seating.seat(hello("a", 2)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("under the radio's sensitivity");
  }

  private Seating seating(String text, Section keys) throws IOException {
    Path file = Files.writeString(folder.resolve("site.csv"), text);
    TopologyPlan plan = TopologyKeys.read(keys.withFlag(TopologyKeys.TOPOLOGY, file.toString()));
    return new Seating(simulation, plan, plan.nodes().orElseThrow(), 1);
  }

  private static Hello hello(String name, double antennaGainDbi) {
    return new Hello(name, 6, 10_000_000, "sim-nrf24", Nrf24Settings.DEFAULT, antennaGainDbi);
  }
}
