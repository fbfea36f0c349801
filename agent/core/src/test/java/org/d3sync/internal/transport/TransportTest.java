package org.d3sync.internal.transport;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.Link;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.PeerTurns;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Two transports that take turns on a lossy link, a window each. */
class TransportTest {
  private static final NetworkSettings LAB =
      new NetworkSettings("lab", 60, 10_000_000, 0.2, Rule.D3SYNC);
  private static final int A = 1;
  private static final int B = 2;

  private static final class User implements TransportUser, Reporter {
    final Queue<Message> outbox = new ArrayDeque<>();
    final List<String> inbox = new ArrayList<>();
    final List<Integer> accounted = new ArrayList<>();
    final Map<Long, Outcome> outcomes = new TreeMap<>();
    final Map<Counter, Integer> counts = new EnumMap<>(Counter.class);
    int inboxRoom = Integer.MAX_VALUE;

    @Override
    public boolean poll(Message into) {
      Message next = outbox.poll();
      if (next != null) {
        into.set(next.delivery(), next.peerId(), next.bytes(), next.length());
      }
      return next != null;
    }

    @Override
    public boolean deliver(Message message) {
      if (inbox.size() >= inboxRoom) {
        return false;
      }
      accounted.add(message.sequence());
      return inbox.add(HexFormat.of().formatHex(message.bytes(), 0, message.length()));
    }

    @Override
    public void finished(long number, Message message, Outcome outcome) {
      assertThat(outcomes.put(number, outcome)).isNull();
    }

    @Override
    public void missed(int senderId, Delivery delivery, int firstSequence, int count) {
      add(Counter.MESSAGES_MISSED, count);
      if (senderId == A) {
        IntStream.range(firstSequence, firstSequence + count).forEach(accounted::add);
      }
    }

    @Override
    public void event(EventKind kind, int peerId) {}

    @Override
    public void add(Counter counter, int amount) {
      counts.merge(counter, amount, Integer::sum);
    }
  }

  private final Random random = new Random(1);
  private final User alice = new User();
  private final User bob = new User();
  private final List<String> queued = new ArrayList<>();
  private int packetBytes = 32;
  private long slot;
  private Station a;
  private Station b;

  private record Station(Link link, Transport transport) {
    void receive(byte[] packet, int length) {
      if (link.check(packet, length) == Link.Destination.TRANSPORT) {
        transport.onPacket(packet);
      }
    }
  }

  private Station station(NetworkSettings network, int id, User user) {
    return station(network, id, user, TransportSettings.BARE);
  }

  private Station station(NetworkSettings network, int id, User user, TransportSettings settings) {
    Link link = new ChecksumLink(network.tag(), packetBytes, user);
    return new Station(link, new Transport(link, settings, id, user, random, user));
  }

  @BeforeEach
  void start() {
    a = station(LAB, A, alice);
    b = station(LAB, B, bob);
  }

  private void queue(Delivery delivery, int count, int maxBytes) {
    for (int i = 0; i < count; i++) {
      byte[] bytes = new byte[i == 0 ? maxBytes : i == 1 ? 0 : random.nextInt(maxBytes + 1)];
      random.nextBytes(bytes);
      Message message = new Message();
      message.set(delivery, B, bytes, bytes.length);
      alice.outbox.add(message);
      queued.add(HexFormat.of().formatHex(bytes));
    }
  }

  private void window(Station sender, Station to, double loss) {
    Transport from = sender.transport();
    from.onFrame(true);
    from.onTurn(++slot, (peerId, fromSlot, toSlot) -> PeerTurns.MANY);
    byte[] packet = new byte[packetBytes];
    for (int left = random.nextInt(400); left >= 0 && from.collect(); left--) {
      int length =
          from.prepare(packet, random.nextInt(3) == 0 ? Math.min(32, packetBytes) : packetBytes);
      // Now and then a packet is prepared and then cancelled, as after a stall.
      if (length > 0 && random.nextInt(50) > 0) {
        from.sent();
        if (random.nextDouble() >= loss) {
          to.receive(packet, random.nextBoolean() ? length : packetBytes);
        }
      }
    }
  }

  private void run(int frames, double loss) {
    for (int frame = 0; frame < frames; frame++) {
      window(a, b, loss);
      window(b, a, loss);
    }
  }

  @ParameterizedTest
  @CsvSource({"28,0.4", "32,0", "32,0.1", "32,0.4", "58,0.1", "255,0.3"})
  void reliableMessagesArriveOnceAndInOrder(int packetBytes, double loss) {
    this.packetBytes = packetBytes;
    start();
    // Enough for the segment numbers to wrap on the smallest packets.
    queue(Delivery.RELIABLE, 700, Message.MAX_BYTES);
    run(2500, loss);
    assertThat(bob.inbox).isEqualTo(queued);
    assertThat(alice.outcomes.values()).hasSize(700).containsOnly(Outcome.DELIVERED);
    assertThat(alice.counts.getOrDefault(Counter.DATA_REPEATED, 0))
        .isLessThanOrEqualTo((int) (1.5 * loss * alice.counts.get(Counter.DATA_SENT)) + 20);
  }

  @ParameterizedTest
  @CsvSource({"BROADCAST,0", "ADDRESSED,0", "BROADCAST,0.1", "ADDRESSED,0.02"})
  void everyBestEffortMessageArrivesWholeOrIsReportedMissing(Delivery delivery, double loss) {
    queue(delivery, 1, Message.MAX_BYTES);
    queue(delivery, 499, 100);
    run(60, loss);
    assertThat(bob.accounted).isEqualTo(IntStream.range(0, 500).boxed().toList());
    assertThat(queued).containsSubsequence(bob.inbox);
    assertThat(bob.inbox.size() == 500).isEqualTo(loss == 0);
    assertThat(alice.outcomes.values()).hasSize(500).containsOnly(Outcome.SENT);
  }

  @Test
  void aBurstThatIsLostAltogetherIsReportedToo() {
    queue(Delivery.BROADCAST, 3, 10);
    while (alice.outcomes.size() < 3) {
      window(a, b, 1);
    }
    run(5, 0);
    assertThat(bob.counts.get(Counter.MESSAGES_MISSED)).isEqualTo(3);
    assertThat(a.transport().collect()).isFalse();
  }

  @Test
  void aSenderIsToldWhenNobodyAnswers() {
    queue(Delivery.RELIABLE, 3, 50);
    run(45, 1);
    assertThat(alice.outcomes.values()).hasSize(3).containsOnly(Outcome.NO_ANSWER);
  }

  @Test
  void aRestartedReceiverGetsNothingTwiceAndTheSenderIsTold() {
    queue(Delivery.RELIABLE, 2, 10);
    while (bob.inbox.size() < 2) {
      window(b, a, 0);
      window(a, b, 0);
    }
    b = station(LAB, B, bob);
    run(5, 0);
    assertThat(alice.outcomes.values()).hasSize(2).containsOnly(Outcome.RECEIVER_RESTARTED);
    queue(Delivery.RELIABLE, 2, 10);
    run(5, 0);
    assertThat(bob.inbox).isEqualTo(queued);
  }

  @Test
  void aRestartedSenderIsHeardAtOnce() {
    for (int life = 0; life < 2; life++) {
      a = station(LAB, A, alice);
      alice.outcomes.clear();
      queue(Delivery.BROADCAST, 3, 10);
      run(3, 0);
      queue(Delivery.RELIABLE, 3, 10);
      run(5, 0);
    }
    assertThat(bob.inbox).isEqualTo(queued);
    assertThat(bob.counts).doesNotContainKey(Counter.MESSAGES_MISSED);
  }

  @Test
  void aFullInboxHoldsAReliableSenderBackAndLosesNothing() {
    bob.inboxRoom = 5;
    queue(Delivery.RELIABLE, 100, 50);
    run(100, 0.1);
    assertThat(alice.outcomes).hasSize(5);
    assertThat(alice.outbox).hasSize(100 - 5 - TransportSettings.BARE.buffers());
    bob.inboxRoom = Integer.MAX_VALUE;
    run(40, 0.1);
    assertThat(bob.inbox).isEqualTo(queued);
  }

  @Test
  void aHopIsNotFreeWhileItsReceiverHoldsMessagesBack() {
    bob.inboxRoom = 1;
    queue(Delivery.RELIABLE, 3, 10);
    run(10, 0);
    assertThat(a.transport().isFree(B)).isFalse();
    bob.inboxRoom = Integer.MAX_VALUE;
    run(2, 0);
    assertThat(a.transport().isFree(B)).isTrue();
  }

  @Test
  void twoRelaysWithOneIdNeverShareASession() {
    User twinsUser = new User();
    Station twin = station(LAB, A, twinsUser, TransportSettings.ROUTED);
    a = station(LAB, A, alice, TransportSettings.ROUTED);
    b = station(LAB, B, bob, TransportSettings.ROUTED);
    queue(Delivery.RELIABLE, 200, 100);
    twinsUser.outbox.addAll(alice.outbox);
    alice.outbox.clear();
    queue(Delivery.RELIABLE, 200, 100);
    byte[] packet = new byte[packetBytes];
    for (int frame = 0; frame < 100; frame++) {
      window(a, b, 0.2);
      window(twin, b, 0.2);
      int length = b.transport().prepare(packet, packetBytes);
      if (length > 0) {
        b.transport().sent();
        a.receive(packet.clone(), length);
        twin.receive(packet.clone(), length);
      }
    }
    assertThat(bob.inbox).isNotEmpty().isSubsetOf(queued);
  }

  @Test
  void aSenderIsToldWhenTheInboxStaysFull() {
    bob.inboxRoom = 1;
    queue(Delivery.RELIABLE, 3, 50);
    run(395, 0);
    assertThat(alice.outcomes.values()).containsExactly(Outcome.DELIVERED);
    run(15, 0);
    assertThat(alice.outcomes.values())
        .containsExactly(Outcome.DELIVERED, Outcome.RECEIVER_FULL, Outcome.RECEIVER_FULL);

    bob.inboxRoom = Integer.MAX_VALUE;
    queue(Delivery.RELIABLE, 1, 50);
    run(10, 0);
    assertThat(bob.inbox).startsWith(queued.get(0)).endsWith(queued.get(3)).doesNotHaveDuplicates();
    assertThat(queued).containsSubsequence(bob.inbox);
  }

  @Test
  void dataOfAnotherNetworkOrForAnotherNodeIsNotDelivered() {
    b = station(LAB, B + 1, bob);
    queue(Delivery.ADDRESSED, 3, 10);
    run(3, 0);
    b = station(LAB.named("other"), B, bob);
    queue(Delivery.BROADCAST, 3, 10);
    run(3, 0);
    assertThat(bob.accounted).isEmpty();
    assertThat(bob.counts).containsKeys(Counter.DATA_HEARD, Counter.DATA_CORRUPT);
  }

  @Test
  void arbitraryPacketsWithValidChecksumsDoNoHarm() {
    byte[] packet = new byte[255];
    for (int i = 0; i < 100_000; i++) {
      random.nextBytes(packet);
      int kind = PacketKind.BROADCAST + random.nextInt(4);
      int sender = random.nextInt(4) == 0 ? B + random.nextInt(1000) : B;
      int first = random.nextInt(random.nextBoolean() ? 3 : 0x10000);
      int length =
          new DataFormat(a.link(), TransportSettings.BARE, sender)
              .finish(packet, kind, A, first, random.nextInt(0x10000), random.nextInt(241));
      a.receive(packet, length);
      if (i % 500 == 0) {
        queue(Delivery.RELIABLE, 1, 200);
        run(1, 0);
      }
    }
    run(100, 0);
    assertThat(alice.outcomes).hasSize(queued.size());
  }

  @Test
  void writesTheDocumentedBytes() {
    byte[] packet = new byte[32];
    packet[DataFormat.contentAt(PacketKind.RELIABLE)] = 'x';
    int length =
        new DataFormat(a.link(), TransportSettings.BARE, 0x123456)
            .finish(packet, PacketKind.RELIABLE, 0xABCDEF, 0x0102, 0x8003, 1);
    assertThat(HexFormat.of().formatHex(packet, 0, length))
        .isEqualTo("130f123456abcdef01028003789246");
  }

  @Test
  void aReceiverTakesLongerSegmentsThanItSends() {
    packetBytes = 224;
    b = station(LAB, B, bob);
    packetBytes = 255;
    a = station(LAB, A, alice);
    queue(Delivery.RELIABLE, 5, Message.MAX_BYTES);
    run(20, 0);
    assertThat(bob.inbox).isEqualTo(queued);
  }

  private byte[] next(Station sender, int maxBytes) {
    byte[] packet = new byte[packetBytes];
    sender.transport().collect();
    if (sender.transport().prepare(packet, maxBytes) == 0) {
      return null;
    }
    sender.transport().sent();
    return packet;
  }

  /** A window with room for one packet of this size. */
  private void narrowWindow(Station sender, Station to, int maxBytes, double loss) {
    sender.transport().onFrame(true);
    sender.transport().onTurn(++slot, (peerId, fromSlot, toSlot) -> PeerTurns.MANY);
    byte[] packet = next(sender, maxBytes);
    if (packet != null && random.nextDouble() >= loss) {
      to.receive(packet, packet.length);
    }
  }

  private static void offer(User user, Delivery delivery, int to, String text) {
    Message message = new Message();
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    message.set(delivery, to, bytes, bytes.length);
    user.outbox.add(message);
  }

  private void idle(int frames) {
    for (int frame = 0; frame < frames; frame++) {
      b.transport().onFrame(true);
    }
  }

  @ParameterizedTest
  @CsvSource({"0.3", "0.5", "0.1"})
  void segmentsThatNoLongerFitTheWindowAreCutAnewAndNothingComesTwice(double loss) {
    packetBytes = 255;
    start();
    queue(Delivery.RELIABLE, 30, 600);
    for (int frame = 0; frame < 12_000; frame++) {
      int room = frame < 30 ? 255 : frame < 90 ? 96 : 32;
      narrowWindow(a, b, room, loss);
      narrowWindow(b, a, room, loss / 3);
    }
    assertThat(alice.outcomes.values()).hasSize(30).containsOnly(Outcome.DELIVERED);
    assertThat(bob.inbox).isEqualTo(queued);
  }

  @Test
  void reliableTrafficBothWaysLeavesRoomForABroadcastInTheSmallestWindow() {
    for (int i = 0; i < 20; i++) {
      offer(alice, Delivery.RELIABLE, B, "a".repeat(500));
      offer(bob, Delivery.RELIABLE, A, "b".repeat(500));
    }
    for (int frame = 0; frame < 100; frame++) {
      if (frame == 88) {
        offer(alice, Delivery.BROADCAST, NodeId.NONE, "hello");
        offer(bob, Delivery.BROADCAST, NodeId.NONE, "hello");
      }
      narrowWindow(a, b, 32, 0);
      narrowWindow(b, a, 32, 0);
    }
    for (User user : List.of(alice, bob)) {
      assertThat(user.inbox).contains("68656c6c6f");
      assertThat(user.outcomes.values()).doesNotContain(Outcome.NO_ANSWER);
    }
  }

  @Test
  void aReceiverThatWasNeverAskedIsNotBlamed() {
    queue(Delivery.RELIABLE, 1, 10);
    a.transport().collect();
    for (int frame = 0; frame < 500; frame++) {
      a.transport().onFrame(true);
    }
    assertThat(alice.outcomes.values()).containsExactly(Outcome.NO_AIRTIME);
  }

  @Test
  void theLostStartOfAFirstBurstIsReported() {
    idle(5);
    queue(Delivery.BROADCAST, 300, 10);
    for (int i = 0; i < 300; i++) {
      byte[] packet = next(a, 32);
      if (i >= 228) {
        b.receive(packet, packet.length);
      }
    }
    assertThat(bob.counts).containsEntry(Counter.MESSAGES_MISSED, 228);
    assertThat(bob.accounted).isEqualTo(IntStream.range(0, 300).boxed().toList());
  }

  @ParameterizedTest
  @CsvSource({"0, 10", "50, 10", "0, 60", "50, 60"})
  void aRepeatedPacketIsNeitherDeliveredNorAGap(int laterFrames, int maxBytes) {
    queue(Delivery.BROADCAST, 12, maxBytes);
    List<byte[]> packets = new ArrayList<>();
    for (byte[] packet = next(a, 32); packet != null; packet = next(a, 32)) {
      packets.add(packet);
      b.receive(packet, packet.length);
      idle(laterFrames);
      b.receive(packets.get(random.nextInt(packets.size())), packet.length);
    }
    assertThat(bob.inbox).isEqualTo(queued);
    assertThat(bob.counts).doesNotContainKey(Counter.MESSAGES_MISSED);
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "5, 0", "5, 2", "300, 4"})
  void aRestartWithTheSameRunByteGivesTheTrueGap(int sentBefore, int lostAfter) {
    for (int life = 0; life < 2; life++) {
      Link link = new ChecksumLink(LAB.tag(), packetBytes, alice);
      User user = new User();
      a =
          new Station(
              link, new Transport(link, TransportSettings.BARE, A, user, new Random(7), user));
      for (int i = 0; i < (life == 0 ? sentBefore : 6); i++) {
        offer(user, Delivery.BROADCAST, NodeId.NONE, life + "/" + i);
        byte[] packet = next(a, 32);
        if (life == 0 || i >= lostAfter) {
          b.receive(packet, packet.length);
        }
      }
      idle(4);
    }
    assertThat(bob.inbox).hasSize(sentBefore + 6 - lostAfter);
    assertThat(bob.counts.getOrDefault(Counter.MESSAGES_MISSED, 0)).isEqualTo(lostAfter);
  }

  @Test
  void moreSendersThanHaveBuffersGiveNoFalseLoss() {
    List<User> users = Stream.generate(User::new).limit(300).toList();
    List<Station> senders =
        IntStream.range(0, 300).mapToObj(i -> station(LAB, 10 + i, users.get(i))).toList();
    for (int frame = 0; frame < 10; frame++) {
      idle(1);
      for (int i = 0; i < 300; i++) {
        offer(users.get(i), Delivery.BROADCAST, NodeId.NONE, "frame " + frame);
        b.receive(next(senders.get(i), 32), packetBytes);
      }
    }
    assertThat(bob.inbox).hasSize(3000);
    assertThat(bob.counts).doesNotContainKey(Counter.MESSAGES_MISSED);
  }
}
