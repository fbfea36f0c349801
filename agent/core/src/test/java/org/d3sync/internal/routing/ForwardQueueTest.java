package org.d3sync.internal.routing;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Each destination is a neighbour here, and so a hop of its own. */
class ForwardQueueTest {
  private static final int OWN_ID = 1;
  private static final int OTHER_ID = 2;
  private static final int SLOW_HOP = 9;
  private static final int FAST_HOP = 8;

  private final ForwardQueue queue = new ForwardQueue(OWN_ID, 0);

  private Envelope envelope(int type, int originId, int hopId, int port, int sequence) {
    return queue.take().begin(type, originId, hopId, port).number(1, sequence);
  }

  private void add(int type, int originId, int port, int sequence) {
    queue.add(envelope(type, originId, SLOW_HOP, port, sequence));
  }

  private int serve(int hopId) {
    int index = 0;
    while (queue.get(index).destinationId() != hopId) {
      index++;
    }
    int sequence = queue.get(index).sequence();
    queue.endTurn(index, Envelope::destinationId);
    return sequence;
  }

  private List<Integer> sequences() {
    List<Integer> sequences = new ArrayList<>();
    while (queue.size() > 0) {
      sequences.add(serve(SLOW_HOP));
    }
    return sequences;
  }

  @Test
  void aReliableMessageDoesNotWaitBehindABacklogOfFloods() {
    IntStream.range(0, 4).forEach(i -> add(Envelope.FLOOD, OWN_ID, 0, i));
    add(Envelope.RELIABLE, OWN_ID, 0, 100);

    assertEquals(List.of(0, 100, 1, 2, 3), sequences());
  }

  @Test
  void originsAndPortsTakeTurnsAndEachKeepsItsOrder() {
    IntStream.range(0, 3).forEach(i -> add(Envelope.DATAGRAM, OWN_ID, 0, i));
    IntStream.range(10, 12).forEach(i -> add(Envelope.DATAGRAM, OTHER_ID, 0, i));
    IntStream.range(20, 22).forEach(i -> add(Envelope.DATAGRAM, OWN_ID, 7, i));

    assertEquals(List.of(0, 10, 20, 1, 11, 21, 2), sequences());
  }

  @Test
  void aFastHopDoesNotUpsetTheTurnsOnASlowOne() {
    IntStream.range(0, 3).forEach(i -> add(Envelope.DATAGRAM, OWN_ID, 0, i));
    add(Envelope.DATAGRAM, OTHER_ID, 0, 10);
    for (int i = 0; i < 20; i++) {
      queue.add(envelope(Envelope.DATAGRAM, OWN_ID, FAST_HOP, 0, 50 + i));
      assertEquals(50 + i, serve(FAST_HOP));
    }
    add(Envelope.RELIABLE, OTHER_ID, 0, 100);

    assertEquals(List.of(0, 10, 100, 1, 2), sequences());
  }

  @Test
  void retriesGoBeforeTheRestOfTheirFlowAndKeepTheirOrder() {
    IntStream.range(3, 5).forEach(i -> add(Envelope.DATAGRAM, OWN_ID, 0, i));
    IntStream.range(0, 3)
        .forEach(i -> queue.addAgain(envelope(Envelope.DATAGRAM, OWN_ID, SLOW_HOP, 0, i)));

    assertEquals(List.of(0, 1, 2, 3, 4), sequences());
  }

  @Test
  void onlyAFlowThatMovesBeginsItsWaitAnew() {
    IntStream.range(0, 2).forEach(i -> add(Envelope.RELIABLE, OTHER_ID, 0, i));
    add(Envelope.DATAGRAM, OTHER_ID, 0, 10);
    queue.onFrame(90);
    serve(SLOW_HOP);

    assertEquals(0, queue.get(0).routableFrame);
    assertEquals(90, queue.get(1).routableFrame);
  }
}
