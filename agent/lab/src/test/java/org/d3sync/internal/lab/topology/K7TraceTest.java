package org.d3sync.internal.lab.topology;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalDouble;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.lab.network.SimRadio;
import org.d3sync.internal.sim.RadioLink;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class K7TraceTest {
  @TempDir Path folder;

  private static final String HEADING = "datetime,src,dst,channel,mean_rssi,pdr\n";
  private static final String TESTBED = "{\"node_count\": 2}\n" + HEADING;

  @Test
  void aHealthReportCountsOnlyItsOwnRowsAndShowsTheWayBack() throws IOException {
    TopologyPlan trace =
        read(
            "{\"node_count\": 3, \"type\": \"SOL_TYPE_DUST_NOTIF_HRNEIGHBORS\"}\n"
                + HEADING
                + "t,0,1,,-60,1\nt,1,0,,-60,0.5\n".repeat(10)
                + "t,2,1,,-70,0.75\n");
    assertThat(linksOf(trace))
        .extracting(RadioLink::from, RadioLink::to, RadioLink::pdr)
        .containsExactly(tuple(0, 1, 1.0), tuple(1, 0, 0.5), tuple(1, 2, 0.75), tuple(2, 1, 0.75));
  }

  @Test
  void addressesCountInOrderOfAppearance() throws IOException {
    TopologyPlan trace = read(TESTBED + "t,ff-02,aa-01,11,-60,1\nt,aa-01,bb-03,11,-60,1\n");
    assertThat(linksOf(trace))
        .extracting(RadioLink::from, RadioLink::to)
        .containsExactly(tuple(0, 1), tuple(1, 2));
    assertThat(trace.warnings()).isEmpty();
    assertThat(read(TESTBED + "t,3,1O,11,-60,1\n").warnings())
        .singleElement()
        .asString()
        .contains("\"1O\" is no number");
  }

  @Test
  void rowsThatAreNoLinkArePassedOverWithOneWarningForEachKind() throws IOException {
    TopologyPlan trace =
        read(
            TESTBED
                + "t,1.0,0,,-60,1\nt,1,1,,-70,1\nt,1,1,,-70,1\nt,,,11,-70,0.7\nt,0,,11,-70,0.7\n");
    assertThat(linksOf(trace)).containsExactly(new RadioLink(1, 0, 1, OptionalDouble.of(-60)));
    assertThat(trace.warnings())
        .satisfiesExactly(
            toSelf -> assertThat(toSelf).contains("to itself (2)"),
            withoutEnd -> assertThat(withoutEnd).contains("without src or dst (2)"));
    assertThatThrownBy(() -> read(TESTBED + "t,,,11,-70,0.7\n"))
        .hasMessageContaining("has no row from one node to another");
  }

  @Test
  void theOrderOfRowsDoesNotCountRounds() throws IOException {
    assertThat(linksOf(read(TESTBED + "t,0,1,11,-60,1\n".repeat(4) + "t,0,2,11,-60,1\n".repeat(2))))
        .extracting(RadioLink::pdr)
        .containsExactly(1.0, 0.5);
  }

  @Test
  void aRadioGetsItsOwnChannelUnlessOneIsChosen() throws IOException {
    String text = TESTBED + "t,0,1,11,-60,1\nt,0,1,25,-80,0.5\nt,1,0,11,-150,1\n";
    TopologyPlan trace = read(text);
    assertThat(linksOf(trace).get(0).qualityAt(2_406_000_000L))
        .isEqualTo(new RadioLink.Quality(1, OptionalDouble.of(-60)));
    assertThat(linksOf(trace.tunedTo(SimRadio.NRF24.tuning())))
        .extracting(RadioLink::pdr)
        .containsExactly(0.5);
    for (Tuning elsewhere :
        List.of(SimRadio.IDEAL.tuning(), new Tuning(null, List.of(868_000_000L)))) {
      assertThat(linksOf(trace.tunedTo(elsewhere)))
          .extracting(RadioLink::pdr)
          .containsExactly(0.75, 0.5);
    }
    TopologyPlan chosen = read(text, Section.empty().withFlag(TopologyKeys.CHANNEL, "11"));
    assertThat(linksOf(chosen.tunedTo(SimRadio.NRF24.tuning())))
        .containsExactly(
            new RadioLink(0, 1, 1, OptionalDouble.of(-60)),
            new RadioLink(1, 0, 1, OptionalDouble.of(-150)));
  }

  @Test
  void commentsBelowTheHeaderAreNoTitleButCountAsLines() throws IOException {
    String top = "{\"node_count\": 2}\n" + "#\n".repeat(1000) + HEADING;
    assertThat(read(top + "t,0,1,11,-60,0.01\n").warnings())
        .singleElement()
        .asString()
        .contains("no link delivers even half");
    assertThatThrownBy(() -> read(top + "t,0,1,11,-60,95\n")).hasMessageContaining(":1003: pdr");
  }

  private static List<RadioLink> linksOf(TopologyPlan plan) {
    return plan.build(0, 0).links();
  }

  private TopologyPlan read(String text) throws IOException {
    return read(text, Section.empty());
  }

  private TopologyPlan read(String text, Section keys) throws IOException {
    return TopologyFile.read("trace", Files.writeString(folder.resolve("trace.k7"), text), keys);
  }
}
