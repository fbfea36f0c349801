package org.d3sync.internal.cli.corpus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.never;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.d3sync.internal.cli.node.ScriptedNode;
import org.d3sync.internal.lab.network.SimRadio;
import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.node.Agent;
import org.d3sync.internal.node.AgentIo;
import org.d3sync.internal.node.AgentSetup;
import org.d3sync.internal.node.AirtimeLimit;
import org.d3sync.internal.node.NodeEvent;
import org.d3sync.internal.node.NodeFactory;
import org.d3sync.internal.node.PacketSize;
import org.d3sync.internal.recording.Header;
import org.d3sync.internal.recording.Listing;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.routing.DataPort;
import org.d3sync.internal.routing.StoreView;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Today's agent takes the place of a recorded node, and hears what a release's nodes sent to it.
 */
class OtherProtocolTest {
  @ParameterizedTest
  @CsvSource({"ring, D3SYNC", "mesh, MESH", "d3sync-data, D3SYNC"})
  void itNamesTheCauseAndTakesNeitherNeighbourNorMessage(String name, Rule rule) {
    Path recording = Corpus.files("recordings/" + name + ".d3rec").get(0);
    Header header = Listing.header(recording);
    ScriptedNode host = new ScriptedNode();
    Set<Integer> kinds = new HashSet<>();
    Listing.packets(
        recording,
        (nanos, sent, bytes) -> {
          if (!sent) {
            host.receiveAt(nanos, bytes);
            kinds.add((int) bytes[0]);
          }
        });
    AgentSetup setup =
        new AgentSetup(
            new NetworkSettings(header.network(), header.slots(), header.slotNanos(), 0.2, rule),
            header.id(),
            SimRadio.NRF24.budget(),
            PacketSize.of(SimRadio.NRF24.settings()),
            AirtimeLimit.NONE,
            1);
    DataPort port = mock(DataPort.class);
    when(port.store()).thenReturn(StoreView.EMPTY);
    Agent agent = NodeFactory.create(new AgentIo(setup, host, host, port, () -> false));

    while (host.hasPacketsLeft()) {
      host.awaitEvent(agent.step());
    }

    verify(port, never()).deliver(any());
    assertThat(kinds).anyMatch(kind -> kind != PacketKind.BEACON && kind != PacketKind.REPORT);
    assertThat(agent.status().counters().get(Counter.DATA_CORRUPT))
        .isGreaterThanOrEqualTo(kinds.contains(PacketKind.DATA) ? 1 : 0);
    assertThat(agent.status().alarm())
        .startsWith("silent")
        .contains("another protocol", "same release");
    List<EventKind> events =
        Stream.generate(agent::pollEvent).takeWhile(Objects::nonNull).map(NodeEvent::kind).toList();
    assertThat(events)
        .contains(EventKind.OTHER_PROTOCOL)
        .doesNotContain(EventKind.NEIGHBOUR_FOUND, EventKind.SETTINGS_MISMATCH);
  }
}
