package org.d3sync.internal.link.seal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.Link;
import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.link.Protocol;
import org.d3sync.internal.link.Sealed;
import org.d3sync.internal.report.Reporter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each defence of the seal, against an outsider who has recorded all that was sent. */
class SealerTest {
  private static final int TAG_BYTES = 4;
  private static final SharedKey OLD = SharedKey.draw(new Random(1));
  private static final SharedKey NEW = SharedKey.draw(new Random(2));

  private final Random entropy = new Random(3);
  private final Link link = new ChecksumLink(1, 32, Reporter.SILENT);

  private final class Station {
    final int id;
    KeyRing keys = new KeyRing(List.of(OLD));
    Sealer sealer;

    Station(int id, long firstCounter) {
      this.id = id;
      start(firstCounter);
    }

    void start(long firstCounter) {
      sealer = new Sealer(id, "lab", TAG_BYTES, () -> keys, entropy.nextLong(), firstCounter);
    }

    byte[] hello() {
      byte[] packet = new byte[32];
      packet[0] = Sealed.HELLO;
      sealer.seal(packet);
      return packet;
    }

    byte[] beacon() {
      byte[] packet =
          ByteBuffer.allocate(32).put(0, (byte) PacketKind.BEACON).putInt(5, id).array();
      sealer.seal(packet);
      return packet;
    }

    byte[] data(String text) {
      byte[] packet =
          ByteBuffer.allocate(32)
              .put((byte) PacketKind.DATA)
              .putInt(id)
              .put(text.getBytes(StandardCharsets.UTF_8))
              .array();
      link.finish(packet, 5 + text.length());
      sealer.seal(packet);
      return packet;
    }

    void hear(byte[] hello) {
      byte[] copy = hello.clone();
      if (sealer.isAuthentic(copy, copy.length)) {
        sealer.onHello(copy);
      }
    }

    String read(byte[] packet) {
      byte[] copy = packet.clone();
      return sealer.isWhole(copy, copy.length) && sealer.open(copy)
          ? new String(copy, 5, SealFormat.contentBytes(copy) - 5, StandardCharsets.UTF_8)
          : null;
    }
  }

  private final Station alice = new Station(1, 0);
  private final Station bob = new Station(2, 0);

  /** Returns the first node's hellos. */
  private static List<byte[]> greet(Station one, Station other) {
    List<byte[]> hellos = new ArrayList<>();
    for (int round = 0; round < 2; round++) {
      hellos.add(one.hello());
      other.hear(hellos.get(round));
      one.hear(other.hello());
    }
    return hellos;
  }

  @Test
  void underAnotherProtocolBeaconsOpenAndDataDoesNot() {
    greet(alice, bob);
    long salt = ByteBuffer.wrap(alice.hello()).getLong(SealFormat.HELLO_SALT_AT);

    assertThat(bob.sealer.open(sealedByAlice(PacketKind.BEACON, salt, 10, 0))).isTrue();
    assertThat(bob.sealer.open(sealedByAlice(PacketKind.DATA, salt, 11, 0))).isFalse();
    assertThat(bob.sealer.open(sealedByAlice(PacketKind.DATA, salt, 12, Protocol.NUMBER + 1)))
        .isFalse();
    assertThat(bob.sealer.open(sealedByAlice(PacketKind.DATA, salt, 13, Protocol.NUMBER))).isTrue();
  }

  /** Seals as docs/wire-format.md says, but with any last byte in the nonce. */
  private byte[] sealedByAlice(int kind, long salt, int counter, int lastOfNonce) {
    int length = 15;
    ByteBuffer packet = ByteBuffer.allocate(32).put(0, (byte) kind);
    packet.putInt(kind == PacketKind.BEACON ? 5 : 1, alice.id);
    link.finish(packet.array(), length);
    byte[] bytes = packet.put(0, Sealed.sealedKind(kind)).putShort(length, (short) counter).array();
    byte[] nonce =
        ByteBuffer.allocate(Ccm.NONCE_BYTES)
            .putLong(salt)
            .putInt(counter)
            .put((byte) lastOfNonce)
            .array();
    new Session("lab", alice.id, salt, 0)
        .cipher(alice.keys, 0)
        .seal(nonce, bytes, SealFormat.clearBytes(bytes), length, length + 2, TAG_BYTES);
    return bytes;
  }

  @Test
  void theContentIsHiddenAndOpensOnce() {
    greet(alice, bob);
    byte[] packet = alice.data("secret");
    assertThat(new String(packet, StandardCharsets.ISO_8859_1)).doesNotContain("secret");
    assertThat(bob.read(packet)).isEqualTo("secret");
    assertThat(bob.read(packet)).isNull();
  }

  @Test
  void noChangedBitGetsThrough() {
    greet(alice, bob);
    byte[] packet = alice.data("x".repeat(21));
    for (int bit = 0; bit < 8 * packet.length; bit++) {
      byte[] changed = packet.clone();
      changed[bit / 8] = (byte) (changed[bit / 8] ^ 1 << bit % 8);
      assertThat(bob.read(changed)).as("bit " + bit).isNull();
    }
    assertThat(bob.read(packet)).isNotNull();
  }

  @Test
  void aReplayedHelloDoesNotWindTheCounterBack() {
    List<byte[]> hellos = greet(alice, bob);
    byte[] packet = alice.data("once");
    assertThat(bob.read(packet)).isEqualTo("once");
    hellos.forEach(bob::hear);
    assertThat(bob.read(packet)).isNull();
  }

  @ParameterizedTest
  @CsvSource({"true, false", "false, true", "true, true"})
  void aWholeRecordedSessionIsWorthlessAfterARestart(
      boolean senderRestarts, boolean receiverRestarts) {
    List<byte[]> hellos = greet(alice, bob);
    byte[] packet = alice.data("once");
    assertThat(bob.read(packet)).isEqualTo("once");
    if (receiverRestarts) {
      bob.start(0);
      bob.hello();
    }
    if (senderRestarts) {
      alice.start(0);
      greet(alice, bob);
    }
    hellos.forEach(bob::hear);
    assertThat(bob.read(packet)).isNull();
    greet(alice, bob);
    assertThat(bob.read(alice.data("again"))).isEqualTo("again");
  }

  @Test
  void aHelloWithAnotherKeyProvesNothing() {
    alice.keys = new KeyRing(List.of(NEW, OLD));
    greet(alice, bob);
    alice.keys = new KeyRing(List.of(OLD));
    assertThat(bob.read(alice.data("early"))).isNull();
  }

  @Test
  void keysChangeInThreeStepsWithoutALostPacket() {
    greet(alice, bob);
    for (List<SharedKey> step : List.of(List.of(OLD, NEW), List.of(NEW, OLD), List.of(NEW))) {
      for (Station changing : List.of(alice, bob)) {
        changing.keys = new KeyRing(step);
        assertThat(bob.read(alice.data("there"))).isEqualTo("there");
        assertThat(alice.read(bob.data("back"))).isEqualTo("back");
      }
    }
    alice.keys = new KeyRing(List.of(OLD));
    assertThat(bob.read(alice.data("retired"))).isNull();
  }

  /** Equal plain text under a key and nonce that came twice would show as equal packets. */
  @Test
  void noKeyAndNonceComeTwiceOnClonedCardsOrAcrossTheWrap() {
    Set<String> seen = new HashSet<>();
    for (int clone = 0; clone < 3; clone++) {
      Station twin = new Station(1, clone == 2 ? Session.COUNTERS - 100 : 0);
      greet(twin, bob);
      for (int i = 0; i < (clone == 0 ? 70_000 : 200); i++) {
        byte[] packet = twin.data("x".repeat(21));
        assertThat(seen.add(HexFormat.of().formatHex(packet, 5, 26))).isTrue();
        assertThat(bob.read(packet)).isNotNull();
      }
    }
    Session last = new Session("lab", 1, 7, Session.COUNTERS - 1);
    assertThat(last.successor().salt).isNotEqualTo(last.salt);
  }

  @Test
  void aReceiverThatMissedMoreThanTheCounterShowsCatchesUpByAHello() {
    greet(alice, bob);
    IntStream.range(0, 70_000).forEach(i -> alice.data(""));
    assertThat(bob.read(alice.data("far"))).isNull();
    greet(alice, bob);
    assertThat(bob.read(alice.data("near"))).isEqualTo("near");
  }

  @ParameterizedTest
  @ValueSource(longs = {60_000, 4_000_000_000L})
  void aForgedCounterDeafensNobodyForGood(long counter) {
    greet(alice, bob);
    long salt = ByteBuffer.wrap(alice.hello()).getLong(SealFormat.HELLO_SALT_AT);
    Station forger = new Station(alice.id, 0);
    forger.sealer = new Sealer(alice.id, "lab", TAG_BYTES, () -> alice.keys, salt, counter);
    bob.hear(forger.hello());
    if (counter < 1 << 16) {
      alice.hear(bob.hello());
      bob.read(alice.beacon());
      greet(alice, bob);
    }
    assertThat(bob.read(alice.data("mine"))).isEqualTo("mine");
  }

  @Test
  void afterManyVainHellosOneLuckyAnswerProvesNothing() {
    Proofs proofs = new Proofs();
    assertThat(proofs.proves(7, 5, 4)).isTrue();
    IntStream.range(0, Proofs.MAX_VAIN_TRIES).forEach(i -> proofs.proves(i, Challenges.NONE, 4));
    assertThat(proofs.proves(8, 6, 4)).isFalse();
    assertThat(proofs.proves(8, 6, 4)).as("the same answer again").isFalse();
    assertThat(proofs.proves(8, 7, 4)).isTrue();
  }

  @Test
  void aSessionThatAnsweredALaterChallengeThanItsSuccessorStaysOver() {
    byte[] earlier = bob.hello();
    alice.hear(bob.hello());
    byte[] oldHello = alice.hello();
    byte[] packet = alice.data("once");
    alice.start(0);
    alice.hear(earlier);
    bob.hear(alice.hello());
    assertThat(bob.read(alice.data("new"))).isEqualTo("new");
    bob.hear(oldHello);
    assertThat(bob.read(packet)).isNull();
    assertThat(bob.read(alice.data("still"))).isEqualTo("still");
  }

  @Test
  void twoAnswersToOneChallengeLookUnrelated() {
    byte[] challenge = bob.hello();
    Set<Integer> answers = new HashSet<>();
    for (int i = 0; i < 2; i++) {
      alice.start(0);
      alice.hear(challenge);
      answers.add(ByteBuffer.wrap(alice.hello()).getInt(SealFormat.HELLO_ANSWERS_AT));
    }
    assertThat(answers).hasSize(2);
  }

  /** The bytes are the last of a beacon's ID and of its counter, and one that is in neither. */
  @ParameterizedTest
  @CsvSource({"8, false", "16, false", "12, true"})
  void anAnswerHoldsOnlyForTheChallengersIdAndCounter(int changedByte, boolean proves) {
    byte[] beacon = bob.beacon();
    beacon[changedByte] ^= 1;
    alice.sealer.open(beacon);
    bob.hear(alice.hello());
    assertThat(bob.read(alice.data("proved")) != null).isEqualTo(proves);
  }

  /** The outsider always has the last word, before and after each beacon. */
  @ParameterizedTest
  @CsvSource({"true, false", "false, true", "true, true"})
  void oldHellosAndMadeUpBeaconsOnlyDelayAHandshake(boolean replays, boolean invents) {
    List<Station> pair = List.of(alice, bob);
    List<byte[]> oldHellos = List.of(bob.hello(), alice.hello());
    pair.forEach(station -> station.start(0));
    for (int turn = 0; turn < 200; turn++) {
      Station sender = pair.get(turn % 2);
      Station receiver = pair.get(1 - turn % 2);
      Runnable outsider =
          () -> {
            if (replays) {
              sender.hear(oldHellos.get(pair.indexOf(sender)));
            }
            if (invents) {
              byte[] madeUp = new Station(receiver.id, 0).beacon();
              sender.sealer.open(madeUp);
            }
          };
      outsider.run();
      receiver.sealer.open(sender.beacon());
      outsider.run();
      if (sender.sealer.wantsHello()) {
        receiver.hear(sender.hello());
      }
    }
    assertThat(bob.read(alice.data("there"))).isEqualTo("there");
    assertThat(alice.read(bob.data("back"))).isEqualTo("back");
  }
}
