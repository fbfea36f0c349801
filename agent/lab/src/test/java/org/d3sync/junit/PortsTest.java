package org.d3sync.junit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.d3sync.Arrival;
import org.d3sync.Endpoint;
import org.d3sync.Fate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Several programs share a node, in virtual time. */
@ExtendWith(D3syncExtension.class)
@SuppressWarnings("FutureReturnValueIgnored")
class PortsTest {
  private static final int RECEIVER = 1001;
  private static final int QUEUE_MESSAGES = 256;

  private static Network settled(Lab lab, String rule) {
    Network network =
        lab.network("network.slots = 24", "network.rule = '" + rule + "'", "sim.nodes = 3");
    network.run(80);
    return network;
  }

  private static List<Arrival> collect(Endpoint port) {
    List<Arrival> arrivals = new ArrayList<>();
    port.onArrival(arrivals::add);
    return arrivals;
  }

  @ParameterizedTest
  @CsvSource({"d3sync", "mesh"})
  void eachPortGetsItsOwnMessagesOfEveryKind(String rule, Lab lab) throws Exception {
    Network network = settled(lab, rule);
    List<Integer> ports = List.of(0, 1, 255);
    var arrivals = ports.stream().map(port -> collect(network.node(1).port(port))).toList();
    for (int port : ports) {
      Endpoint sender = network.node(0).port(port);
      sender.broadcast(("all " + port).getBytes(UTF_8));
      sender.send(RECEIVER, ("one " + port).getBytes(UTF_8));
      sender.sendReliably(RECEIVER, ("sure " + port).getBytes(UTF_8));
    }
    network.run(30);

    for (int i = 0; i < ports.size(); i++) {
      int port = ports.get(i);
      assertThat(arrivals.get(i))
          .map(arrival -> ((Arrival.Message) arrival).text())
          .containsExactlyInAnyOrder("all " + port, "one " + port, "sure " + port);
    }
    assertThatIllegalArgumentException().isThrownBy(() -> network.node(0).port(256));
    assertThatIllegalArgumentException().isThrownBy(() -> network.node(0).port(-1));
  }

  @ParameterizedTest
  @CsvSource({
    "d3sync, 0, 2, 100, false",
    "d3sync, 0, 2, 2048, false",
    "d3sync, 0, 2, 2048, true",
    "d3sync, 1, 0, 2048, false",
    "d3sync, 1, 2, 18, false",
    "d3sync, 1, 2, 18, true",
    "d3sync, 1, 2, 200, false",
    "d3sync, 1, 2, 200, true",
    "mesh, 0, 2, 18, false",
    "mesh, 1, 0, 18, true"
  })
  void aFloodDoesNotKeepAnotherPortsMessageFromTheNextWindow(
      String rule, int floodPort, int otherPort, int floodBytes, boolean reliably, Lab lab)
      throws Exception {
    Network network = settled(lab, rule);
    collect(network.node(1).port(floodPort));
    List<Arrival> arrivals = collect(network.node(1).port(otherPort));
    // The first routed message to a neighbour waits a frame for its session, flood or none.
    network.node(0).port(otherPort).send(RECEIVER, new byte[4]);
    network.run(4);
    arrivals.clear();
    Endpoint flood = network.node(0).port(floodPort);
    CompletableFuture<Fate> last = null;
    for (int i = 0; i < QUEUE_MESSAGES; i++) {
      byte[] bytes = new byte[floodBytes];
      last = reliably ? flood.sendReliably(RECEIVER, bytes) : flood.send(RECEIVER, bytes);
    }
    network.run(1);

    for (int sent = 1; sent <= 2; sent++) {
      network.node(0).port(otherPort).send(RECEIVER, new byte[4]);
      network.run(1);
      assertThat(arrivals).hasSize(sent).hasOnlyElementsOfType(Arrival.Message.class);
    }
    assertThat(last).as("the flood goes on").isNotDone();
  }

  /** Routed messages cross a hop whole: the one that is leaving, and the one whose turn is next. */
  @Test
  void aMessageWaitsForTwoRoutedMessagesOfAFloodAtMost(Lab lab) throws Exception {
    Network network = settled(lab, "d3sync");
    List<Arrival> flood = collect(network.node(1).port(1));
    List<Integer> floodBefore = new ArrayList<>();
    network.node(1).port(2).onArrival(arrival -> floodBefore.add(flood.size()));
    for (int i = 0; i < QUEUE_MESSAGES; i++) {
      network.node(0).port(1).send(RECEIVER, new byte[2048]);
    }
    for (int round = 0; round < 10; round++) {
      network.run(5);
      int floodAtOffer = flood.size();
      network.node(0).port(2).send(RECEIVER, new byte[4]);
      network.run(3);
      assertThat(floodBefore.get(round) - floodAtOffer).isBetween(0, 2);
    }
  }

  @ParameterizedTest
  @CsvSource({"0, 2", "1, 0", "1, 2"})
  void aStuckReaderHoldsUpOnlyItsOwnPort(int stuckPort, int otherPort, Lab lab) throws Exception {
    Network network = settled(lab, "d3sync");
    Endpoint stuck = network.node(1).port(stuckPort);
    assertThat(stuck.receive(Duration.ZERO)).isEmpty();
    Endpoint sender = network.node(0).port(stuckPort);
    List<CompletableFuture<Fate>> fates = new ArrayList<>();
    int total = 2200;
    for (int frame = 0; frame < 300 && fates.size() < total; frame++) {
      while (fates.size() < total && fates.stream().filter(f -> !f.isDone()).count() < 200) {
        fates.add(sender.sendReliably(RECEIVER, new byte[1]));
      }
      network.run(1);
    }
    network.run(40);
    assertThat(fates).hasSize(total).last().matches(fate -> !fate.isDone(), "is held back");

    List<Arrival> others = collect(network.node(1).port(otherPort));
    var other = network.node(0).port(otherPort).sendReliably(RECEIVER, new byte[1]);
    network.run(6);
    assertThat(other).isCompletedWithValue(Fate.DELIVERED);
    assertThat(others).hasSize(1);

    List<Arrival> late = collect(stuck);
    network.run(80);
    assertThat(fates).allMatch(fate -> fate.getNow(null) == Fate.DELIVERED);
    assertThat(late).hasSize(total).hasOnlyElementsOfType(Arrival.Message.class);
  }

  @Test
  void aPortThatNobodyReadsKeepsFortyEightMessagesAndCountsTheRest(Lab lab) throws Exception {
    Network network = settled(lab, "d3sync");
    for (int i = 0; i < 60; i++) {
      network.node(0).port(3).send(RECEIVER, new byte[1]);
    }
    network.run(10);
    List<Arrival> arrivals = collect(network.node(1).port(3));
    network.run(1);

    assertThat(arrivals).hasSize(49);
    assertThat(((Arrival.Gap) arrivals.get(48)).count()).isEqualTo(12);
  }

  @Test
  void aMessageExpiresUnsentAndTakesNoOtherWithIt(Lab lab) throws Exception {
    Network network = settled(lab, "d3sync");
    List<Arrival> arrivals = collect(network.node(1));
    network.event("partition", "nodes = [0]");
    network.run(10);
    Endpoint sender = network.node(0);

    var brief = sender.expiringAfter(Duration.ofSeconds(1)).sendReliably(RECEIVER, new byte[1]);
    var patient = sender.expiringAfter(Duration.ofHours(1)).sendReliably(RECEIVER, new byte[2]);
    network.run(2);
    assertThat(brief).isNotDone();
    network.run(20);
    assertThat(brief).isCompletedWithValue(Fate.EXPIRED);

    network.event("heal");
    network.run(80);
    assertThat(patient).isCompletedWithValue(Fate.DELIVERED);
    assertThat(arrivals).map(each -> ((Arrival.Message) each).bytes().length).containsExactly(2);
  }

  @Test
  void inAMeshAReliableMessageForNobodyHasNoRoute(Lab lab) throws Exception {
    Network network = settled(lab, "mesh");

    var fate = network.node(0).sendReliably(77, new byte[1]);
    var bestEffort = network.node(0).port(1).send(77, new byte[1]);
    network.run(110);

    assertThat(fate).isCompletedWithValue(Fate.NO_ROUTE);
    assertThat(bestEffort).isCompletedWithValue(Fate.NO_ROUTE);
  }
}
