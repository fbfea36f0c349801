package org.d3sync.internal.lab.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Ports take turns packet by packet, so the fragments of their broadcasts are mixed on the air. */
class InterleavedBroadcastsTest {
  @ParameterizedTest
  @CsvSource({"d3sync,8", "d3sync,40", "mesh,40"})
  void allArriveOnAnAirWithoutLoss(String rule, int ports) {
    StringBuilder text = new StringBuilder("network.rule = '" + rule + "'\n");
    text.append("[sim]\nnodes = 2\nframes = 140\n");
    for (int port = 0; port < ports; port++) {
      text.append(
          Played.tableOf(
              "traffic",
              "from = [0]; bytes = 150; every = '600ms'; start = 30; stop = 130; port = " + port));
    }
    Played.play(
        1,
        text.toString(),
        bed ->
            assertThat(Played.flows(bed))
                .hasSize(ports)
                .allMatch(flow -> flow.offered() > 90 && flow.delivered() == flow.offered()));
  }
}
