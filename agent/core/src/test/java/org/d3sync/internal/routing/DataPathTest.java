package org.d3sync.internal.routing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.d3sync.internal.routing.Station.FRAME_NANOS;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.link.BigEndian;
import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;
import org.d3sync.internal.transport.Transport;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Two data paths that take turns on a lossy link, a window each. The seed is always 1. */
class DataPathTest {
  private static final int TAG = 0x1234;
  private static final int A = 1;
  private static final int B = 2;

  private final Random random = new Random(1);
  private final List<String> queued = new ArrayList<>();
  private long nowNanos;
  private int packetBytes = 32;
  private Station alice;
  private Station bob;

  private Station station(int id, int neighbourId, int tag) {
    return new Station(id, neighbourId, tag, packetBytes, () -> nowNanos, random.nextLong());
  }

  @BeforeEach
  void start() {
    alice = station(A, B, TAG);
    bob = station(B, A, TAG);
  }

  private Message queue(Delivery delivery, int bytes) {
    byte[] content = new byte[bytes];
    random.nextBytes(content);
    queued.add(HexFormat.of().formatHex(content));
    return alice.offer(delivery, B, content);
  }

  private void queue(Delivery delivery, int count, int maxBytes) {
    for (int i = 0; i < count; i++) {
      queue(delivery, i == 0 ? maxBytes : i == 1 ? 0 : random.nextInt(maxBytes + 1));
    }
  }

  private void window(Station from, double loss, Station... hearers) {
    nowNanos += FRAME_NANOS / 2;
    from.beginTurn();
    for (int left = 2 + random.nextInt(400); left >= 0; left--) {
      byte[] packet =
          from.prepare(random.nextInt(3) == 0 ? Math.min(32, packetBytes) : packetBytes);
      // Now and then a packet is prepared and then cancelled, as after a stall.
      if (packet == null) {
        return;
      } else if (random.nextInt(50) > 0) {
        from.sent();
        Stream.of(hearers)
            .filter(to -> random.nextDouble() >= loss)
            .forEach(to -> to.receive(packet));
      }
    }
  }

  private void run(int frames, double loss) {
    for (int frame = 0; frame < frames; frame++) {
      window(alice, loss, bob);
      window(bob, loss, alice);
    }
  }

  /** A window with room for one packet of this size. */
  private void narrowWindow(Station from, Station to, int maxBytes, double loss) {
    nowNanos += FRAME_NANOS / 2;
    from.beginTurn();
    byte[] packet = from.send(maxBytes);
    if (packet != null && random.nextDouble() >= loss) {
      to.receive(packet);
    }
  }

  private void idle(int frames) {
    for (int frame = 0; frame < frames; frame++) {
      nowNanos += FRAME_NANOS;
      bob.beginFrame();
    }
  }

  @ParameterizedTest
  @CsvSource({"28,0.4", "32,0", "32,0.1", "32,0.4", "58,0.1", "255,0.3"})
  void reliableMessagesArriveOnceAndInOrder(int packetBytes, double loss) {
    this.packetBytes = packetBytes;
    start();
    queue(Delivery.RELIABLE, 700, Message.MAX_BYTES);

    run(2500, loss);

    assertThat(bob.inbox).isEqualTo(queued);
    assertThat(alice.outcomes).hasSize(700).containsOnly(Outcome.DELIVERED);
    assertThat(alice.countOf(Counter.DATA_REPEATED))
        .isLessThanOrEqualTo((int) (2.5 * loss * alice.countOf(Counter.DATA_SENT)) + 20);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.1, 0.3})
  void addressedMessagesAreRepeatedInARingToo(double loss) {
    queue(Delivery.ADDRESSED, 500, 100);

    run(300, loss);

    assertThat(bob.inbox).isEqualTo(queued);
    assertThat(alice.outcomes).hasSize(500).containsOnly(Outcome.SENT);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.1})
  void everyBroadcastArrivesWholeOrIsReportedMissing(double loss) {
    queue(Delivery.BROADCAST, 1, Message.MAX_BYTES);
    queue(Delivery.BROADCAST, 499, 100);

    run(60, loss);

    assertThat(bob.accounted).isEqualTo(IntStream.range(0, 500).boxed().toList());
    assertThat(queued).containsSubsequence(bob.inbox);
    assertThat(bob.inbox.size() == 500).isEqualTo(loss == 0);
    assertThat(alice.outcomes).hasSize(500).containsOnly(Outcome.SENT);
  }

  @Test
  void ofABurstThatIsLostAltogetherTheLastComesAgainAndTheRestAreReported() {
    queue(Delivery.BROADCAST, 3, 10);
    window(alice, 1, bob);

    run(8, 0);

    assertThat(bob.countOf(Counter.MESSAGES_MISSED)).isEqualTo(2);
    assertThat(bob.inbox).containsExactly(queued.get(2));
    assertThat(alice.isBusy()).isFalse();
  }

  @Test
  void aRepeatThatComesAfterItsGapIsNotTakenForANewRun() {
    queue(Delivery.BROADCAST, 10);
    run(4, 0);
    queue(Delivery.BROADCAST, 10);
    window(alice, 1, bob);
    window(alice, 0, bob);
    window(bob, 0, alice);
    idle(10);

    run(4, 0);

    assertThat(bob.accounted).containsExactly(0, 1);
    assertThat(bob.inbox).containsExactly(queued.get(0));
  }

  @Test
  void longBroadcastsWithPausesBetweenThemOutlastLoss() {
    for (int message = 0; message < 50; message++) {
      queue(Delivery.BROADCAST, 300);
      run(16, 0.1);
    }

    // Each has 15 fragments, so without repeats one in five would arrive.
    assertThat(bob.inbox).hasSizeGreaterThan(45);
  }

  @ParameterizedTest
  @CsvSource({"BROADCAST,21", "ADDRESSED,14", "RELIABLE,11"})
  void theStatedSizeIsTheLongestThatTakesOnePacket(Delivery delivery, int bytes) {
    assertThat(Transport.onePacketBytes(delivery, 32)).isEqualTo(bytes);
    for (int extra = 0; extra < 2; extra++) {
      start();
      queue(delivery, bytes + extra);
      alice.beginTurn();

      bob.receive(alice.send(32));

      assertThat(bob.inbox).hasSize(1 - extra);
    }
  }

  @Test
  void oneLongPacketCarriesSeveralMessagesAndAnAcknowledgement() {
    packetBytes = 255;
    start();
    bob.offer(Delivery.ADDRESSED, A, new byte[8]);
    narrowWindow(bob, alice, 255, 0);
    queue(Delivery.RELIABLE, 24);
    queue(Delivery.ADDRESSED, 24);
    queue(Delivery.BROADCAST, 24);

    narrowWindow(alice, bob, 255, 0);

    assertThat(bob.inbox).containsExactlyInAnyOrderElementsOf(queued);
    run(5, 0);
    assertThat(bob.countOf(Counter.DATA_REPEATED)).isZero();
  }

  @Test
  void aSenderIsToldWhenNobodyAnswers() {
    queue(Delivery.RELIABLE, 3, 50);

    run(70, 1);

    assertThat(alice.outcomes).hasSize(3).containsOnly(Outcome.NO_ANSWER);
  }

  @Test
  void aRestartedReceiverGetsNothingTwiceAndTheSenderIsTold() {
    queue(Delivery.RELIABLE, 2, 10);
    queue(Delivery.ADDRESSED, 2, 10);
    window(alice, 0, bob);
    assertThat(bob.inbox).hasSize(4);
    nowNanos += 1_000_000;
    bob.restart(2);

    run(8, 0);
    assertThat(alice.outcomes)
        .filteredOn(each -> each != Outcome.SENT)
        .containsExactly(Outcome.RECEIVER_RESTARTED, Outcome.RECEIVER_RESTARTED);

    queue(Delivery.RELIABLE, 2, 10);
    run(5, 0);
    assertThat(bob.inbox).containsExactlyInAnyOrderElementsOf(queued);
  }

  @Test
  void aReceiverThatRestartsBetweenTwoMessagesFailsNeither() {
    for (int life = 0; life < 3; life++) {
      queue(Delivery.RELIABLE, 5, 10);
      run(5, 0);
      bob.restart(life);
      run(2, 0);
    }

    assertThat(alice.outcomes).hasSize(15).containsOnly(Outcome.DELIVERED);
    assertThat(bob.inbox).isEqualTo(queued);
  }

  @Test
  void aRestartedSenderIsHeardAtOnce() {
    for (int life = 0; life < 2; life++) {
      alice.restart(life);
      for (Delivery delivery : Delivery.values()) {
        queue(delivery, 3, 10);
        run(3, 0);
      }
    }

    assertThat(bob.inbox).isEqualTo(queued);
    assertThat(bob.counts).doesNotContainKey(Counter.MESSAGES_MISSED);
  }

  @Test
  void aFullInboxHoldsBackItsReliableSenderAndNoOtherPort() {
    bob.inboxRoom = 5;
    queue(Delivery.RELIABLE, 100, 50);
    run(50, 0.1);
    alice.outbox.clear();
    queued.subList(5 + alice.maxUnderWay, queued.size()).clear();
    assertThat(alice.outcomes).hasSize(5);

    alice.maxUnderWay++;
    alice.offer(Delivery.RELIABLE, B, new byte[8]).route(7, Message.ANY_HOPS);
    run(10, 0.1);
    assertThat(bob.inbox).hasSize(6);

    bob.inboxRoom = Integer.MAX_VALUE;
    bob.inbox.remove(5);
    run(20, 0.1);
    assertThat(bob.inbox).isEqualTo(queued);
  }

  @Test
  void aSenderIsToldWhenTheInboxStaysFull() {
    bob.inboxRoom = 1;
    queue(Delivery.RELIABLE, 3, 50);

    run(395, 0);
    assertThat(alice.outcomes).containsExactly(Outcome.DELIVERED);
    run(15, 0);
    assertThat(alice.outcomes)
        .containsExactly(Outcome.DELIVERED, Outcome.RECEIVER_FULL, Outcome.RECEIVER_FULL);

    bob.inboxRoom = Integer.MAX_VALUE;
    queue(Delivery.RELIABLE, 1, 50);
    run(10, 0);
    assertThat(bob.inbox).startsWith(queued.get(0)).endsWith(queued.get(3)).doesNotHaveDuplicates();
    assertThat(queued).containsSubsequence(bob.inbox);
  }

  @Test
  void aMessageIsConfirmedOnlyOnceItsReceiverHasItSafe() {
    bob.stored = 0;
    queue(Delivery.RELIABLE, 3, 10);
    run(30, 0);
    assertThat(bob.inbox).isEqualTo(queued);
    assertThat(alice.outcomes).isEmpty();

    bob.stored = 2;
    run(2, 0);

    assertThat(alice.outcomes).containsExactly(Outcome.DELIVERED, Outcome.DELIVERED);
  }

  @Test
  void twoSendersWithOneIdNeverSpliceTheirMessages() {
    Station twin = station(A, B, TAG);
    queue(Delivery.RELIABLE, 400, 100);
    twin.outbox.addAll(alice.outbox);
    alice.outbox.clear();
    queue(Delivery.RELIABLE, 400, 100);

    for (int frame = 0; frame < 300; frame++) {
      window(alice, 0.2, bob);
      window(twin, 0.2, bob);
      window(bob, 0.2, alice, twin);
    }

    assertThat(bob.inbox).isNotEmpty().isSubsetOf(queued);
  }

  @Test
  void dataOfAnotherNetworkOrForAnotherNodeIsNotDelivered() {
    bob = station(B + 1, A, TAG);
    queue(Delivery.ADDRESSED, 3, 10);
    run(3, 0);
    assertThat(bob.accounted).isEmpty();
    assertThat(bob.counts).containsKey(Counter.DATA_HEARD);

    bob = station(B, A, TAG + 1);
    queue(Delivery.BROADCAST, 3, 10);
    run(3, 0);
    assertThat(bob.accounted).isEmpty();
    assertThat(bob.counts).containsKey(Counter.DATA_CORRUPT);
  }

  @Test
  void arbitraryPacketsWithValidChecksumsDoNoHarm() {
    byte[] packet = new byte[255];
    for (int i = 0; i < 100_000; i++) {
      random.nextBytes(packet);
      packet[0] = PacketKind.DATA;
      BigEndian.put(packet, 2, 3, random.nextInt(4) == 0 ? B + random.nextInt(1000) : B);
      // Most chunks are for this node, with or without a length before its ID.
      packet[5] &= 0x7F;
      BigEndian.put(packet, (packet[5] & 0x40) == 0 ? 6 : 7, 3, A);
      int length = alice.link.finish(packet, 2 + random.nextInt(random.nextBoolean() ? 30 : 251));
      alice.receive(Arrays.copyOf(packet, length));
      alice.accounted.clear();
      if (i % 500 == 0) {
        queue(Delivery.RELIABLE, 1, 200);
        run(1, 0);
      }
    }
    run(200, 0);

    assertThat(alice.outcomes).hasSize(queued.size());
  }

  @Test
  void writesTheDocumentedBytes() {
    alice = new Station(0x123456, 0xABCDEF, TAG, 32, () -> nowNanos, 1);
    Message message = alice.offer(Delivery.RELIABLE, 0xABCDEF, new byte[] {'x'});
    message.route(7, Message.ANY_HOPS);
    message.date(5_000_000, 3_000_000_000L);
    alice.beginTurn();

    assertThat(HexFormat.of().formatHex(alice.send(32)))
        .matches(
            "111a123456"
                + "00abcdef.."
                + "a7"
                + "0005"
                + "02"
                + "07"
                + "......000000"
                + "0bb8"
                + "78"
                + "....");
  }

  @ParameterizedTest
  @CsvSource({"0.3", "0.5", "0.1"})
  void aWindowThatShrinksGetsSmallerFragmentsAndNothingComesTwice(double loss) {
    packetBytes = 255;
    start();
    queue(Delivery.RELIABLE, 30, 600);

    for (int frame = 0; frame < 12_000; frame++) {
      int room = frame < 30 ? 255 : frame < 90 ? 96 : 32;
      narrowWindow(alice, bob, room, loss);
      narrowWindow(bob, alice, room, loss / 3);
    }

    assertThat(alice.outcomes).hasSize(30).containsOnly(Outcome.DELIVERED);
    assertThat(bob.inbox).isEqualTo(queued);
  }

  @Test
  void reliableTrafficBothWaysLeavesRoomForABroadcastInTheSmallestWindow() {
    for (int i = 0; i < 20; i++) {
      alice.offer(Delivery.RELIABLE, B, new byte[500]);
      bob.offer(Delivery.RELIABLE, A, new byte[500]);
    }
    for (int frame = 0; frame < 100; frame++) {
      if (frame == 88) {
        alice.offer(Delivery.BROADCAST, B, "hello".getBytes(StandardCharsets.UTF_8));
        bob.offer(Delivery.BROADCAST, A, "hello".getBytes(StandardCharsets.UTF_8));
      }
      narrowWindow(alice, bob, 32, 0);
      narrowWindow(bob, alice, 32, 0);
    }

    for (Station station : List.of(alice, bob)) {
      assertThat(station.inbox).contains("68656c6c6f");
      assertThat(station.outcomes).contains(Outcome.DELIVERED).doesNotContain(Outcome.NO_ANSWER);
    }
  }

  @Test
  void aReceiverThatWasNeverAskedIsNotBlamed() {
    queue(Delivery.RELIABLE, 1, 10);

    IntStream.range(0, 500).forEach(frame -> alice.beginFrame());

    assertThat(alice.outcomes).containsExactly(Outcome.NO_AIRTIME);
  }

  @Test
  void theLostStartOfAFirstBurstIsReported() {
    idle(5);
    queue(Delivery.BROADCAST, 300, 10);
    alice.beginTurn();

    for (byte[] packet = alice.send(32); packet != null; packet = alice.send(32)) {
      if (alice.outcomes.size() > 228) {
        bob.receive(packet);
      }
    }

    assertThat(bob.countOf(Counter.MESSAGES_MISSED)).isBetween(227, 228);
    assertThat(bob.accounted).isEqualTo(IntStream.range(0, 300).boxed().toList());
  }

  @ParameterizedTest
  @CsvSource({"0, 10", "50, 10", "0, 60", "50, 60"})
  void aRepeatedPacketIsNeitherDeliveredNorAGap(int laterFrames, int maxBytes) {
    queue(Delivery.BROADCAST, 12, maxBytes);
    alice.beginTurn();
    List<byte[]> packets = new ArrayList<>();

    for (byte[] packet = alice.send(32); packet != null; packet = alice.send(32)) {
      packets.add(packet);
      bob.receive(packet);
      idle(laterFrames / 4);
      bob.receive(packets.get(random.nextInt(packets.size())));
    }

    assertThat(bob.inbox).isEqualTo(queued);
    assertThat(bob.counts).doesNotContainKey(Counter.MESSAGES_MISSED);
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "5, 0", "5, 2", "300, 4"})
  void aRestartWithTheSameRunGivesTheTrueGap(int sentBefore, int lostAfter) {
    for (int life = 0; life < 2; life++) {
      alice.restart(7);
      alice.beginTurn();
      for (int i = 0; i < (life == 0 ? sentBefore : 6); i++) {
        queue(Delivery.BROADCAST, 8);
        byte[] packet = alice.send(32);
        if (life == 0 || i >= lostAfter) {
          bob.receive(packet);
        }
      }
      idle(4);
    }

    assertThat(bob.inbox).hasSize(sentBefore + 6 - lostAfter);
    assertThat(bob.countOf(Counter.MESSAGES_MISSED)).isEqualTo(lostAfter);
  }

  @Test
  void moreSendersThanHaveBuffersGiveNoFalseLoss() {
    List<Station> senders = IntStream.range(0, 300).mapToObj(i -> station(10 + i, B, TAG)).toList();

    for (int frame = 0; frame < 10; frame++) {
      for (Station sender : senders) {
        sender.offer(Delivery.BROADCAST, B, new byte[30]);
        sender.beginTurn();
        bob.receive(sender.send(32));
        bob.receive(sender.send(32));
      }
    }

    assertThat(bob.inbox).hasSize(3000);
    assertThat(bob.counts).doesNotContainKey(Counter.MESSAGES_MISSED);
  }

  @ParameterizedTest
  @EnumSource(names = {"ADDRESSED", "RELIABLE"})
  void anAgeHasTheWaitInTheSenderAndThatForEachRepeat(Delivery delivery) {
    run(2, 0);
    queue(delivery, 100).date(3_600_000_000_000L, Message.FOR_EVER);

    run(4, 1);
    long lostNanos = 3_600_000_000_000L + 4 * FRAME_NANOS;
    run(3, 0);

    assertThat(bob.agesNanos)
        .singleElement()
        .satisfies(
            age -> assertThat(age).isBetween(lostNanos, lostNanos + 2_000_000_000L + FRAME_NANOS));
  }

  @ParameterizedTest
  @EnumSource
  void aMessageThatExpiresInItsSenderTakesNoNumber(Delivery delivery) {
    queue(delivery, 10).date(0, FRAME_NANOS);
    queue(delivery, 10);
    alice.beginFrame();
    idle(2);

    run(3, 0);

    assertThat(alice.outcomes).hasSize(2).startsWith(Outcome.EXPIRED);
    assertThat(bob.inbox).containsExactly(queued.get(1));
    assertThat(bob.accounted).containsExactly(0);
  }

  @Test
  void aReliableMessageThatExpiresOnItsWayIsAGapAndItsSenderIsTold() {
    queue(Delivery.RELIABLE, 10);
    queue(Delivery.RELIABLE, 10).date(0, 2 * FRAME_NANOS);
    queue(Delivery.RELIABLE, 10);
    run(4, 1);

    run(5, 0);

    assertThat(alice.outcomes)
        .containsExactly(Outcome.DELIVERED, Outcome.EXPIRED, Outcome.DELIVERED);
    assertThat(bob.inbox).containsExactly(queued.get(0), queued.get(2));
    assertThat(bob.accounted).containsExactly(0, 1, 2);
  }

  @Test
  void oneThatArrivedInTimeIsDeliveredHoweverLateItsConfirmation() {
    queue(Delivery.RELIABLE, 10).date(0, FRAME_NANOS);
    for (int frame = 0; frame < 10; frame++) {
      window(alice, 0, bob);
      window(bob, 1, alice);
    }

    run(6, 0);

    assertThat(alice.outcomes).containsExactly(Outcome.DELIVERED);
    assertThat(bob.inbox).isEqualTo(queued);
  }

  @ParameterizedTest
  @EnumSource
  void theLatestMessageReplacesThoseThatWaitAndLeavesNoGap(Delivery delivery) {
    for (int i = 0; i < 4; i++) {
      queue(delivery, 10).setLatest(true);
    }

    run(3, 0);

    assertThat(alice.outcomes)
        .hasSize(4)
        .startsWith(Outcome.REPLACED, Outcome.REPLACED, Outcome.REPLACED);
    assertThat(bob.inbox).containsExactly(queued.get(3));
    assertThat(bob.accounted).containsExactly(0);
  }
}
