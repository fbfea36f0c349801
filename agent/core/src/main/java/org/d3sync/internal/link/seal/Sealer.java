package org.d3sync.internal.link.seal;

import static org.d3sync.internal.link.BigEndian.get;
import static org.d3sync.internal.link.BigEndian.put;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.link.Sealed;
import org.jspecify.annotations.Nullable;

/** Seals one node's packets, and opens those of the nodes that have proved their sessions to it. */
final class Sealer {
  /**
   * As many as a ring can have slots would cost too much memory; a further one displaces the
   * oldest.
   */
  private static final int MAX_SESSIONS = 512;

  private static final int STARTING_HELLOS = 2;

  /** Any packet with a good tag can move a counter so far. Beyond that, a hello needs a proof. */
  private static final int MAX_COUNTER_STEP = 1 << (Byte.SIZE * SealFormat.COUNTER_BYTES);

  private final int id;
  private final String network;
  private final int tagBytes;
  private final Supplier<KeyRing> keys;
  private final List<Session> sessions = new ArrayList<>();
  private final Challenges challenges;
  private final HelloQueue hellos;
  private final Proofs proofs = new Proofs();
  private final byte[] nonce = new byte[Ccm.NONCE_BYTES];
  private Session own;
  private KeyRing ring;
  private List<Ccm> helloCiphers = List.of();
  private int hellosSent;

  /** Which of the keys opened the last authentic hello. */
  private int helloKey;

  /** The salt must be new at each start, from a source that does not repeat on a cloned card. */
  Sealer(
      int id, String network, int tagBytes, Supplier<KeyRing> keys, long salt, long firstCounter) {
    this.id = id;
    this.network = network;
    this.tagBytes = tagBytes;
    this.keys = keys;
    own = new Session(network, id, salt, firstCounter - 1);
    ring = keys.get();
    challenges = new Challenges(tagBytes);
    hellos = new HelloQueue(new SplittableRandom(ring.keys().get(0).secretSeed(salt)));
    use(ring);
  }

  private void use(KeyRing newRing) {
    ring = newRing;
    helloCiphers = ring.keys().stream().map(key -> key.helloCipher(network)).toList();
    challenges.use(ring.keys().stream().map(key -> key.challengeCipher(network)).toList());
    own.cipher(ring, 0);
  }

  @SuppressWarnings("ReferenceEquality")
  private void followKeys() {
    KeyRing latest = keys.get();
    if (latest != ring) {
      use(latest);
    }
  }

  boolean wantsHello() {
    return hellosSent < STARTING_HELLOS || hellos.hasDue();
  }

  /** Seals a finished packet in place, and returns its new length. */
  int seal(byte[] packet) {
    followKeys();
    own = own.counter + 1 == Session.COUNTERS ? own.successor() : own;
    own.counter++;
    Session.writeNonce(own.salt, own.counter, packet, nonce);
    if (packet[0] == Sealed.HELLO) {
      return sealHello(packet);
    }
    int length = SealFormat.contentBytes(packet);
    int tagAt = length + SealFormat.COUNTER_BYTES;
    packet[0] = Sealed.sealedKind(packet[0]);
    put(packet, length, SealFormat.COUNTER_BYTES, (int) own.counter);
    own.cipher(ring, 0).seal(nonce, packet, SealFormat.clearBytes(packet), length, tagAt, tagBytes);
    if (SealFormat.isBeacon(packet)) {
      challenges.issue(id, own.counter, packet, tagAt);
      hellos.onTurn();
    }
    return tagAt + tagBytes;
  }

  private int sealHello(byte[] packet) {
    if (packet[1] == Sealed.AFTER_SILENCE) {
      hellos.onReturn();
    }
    hellos.insistOn(get(packet, Sealed.PEER_AT, 3));
    packet[0] = Sealed.sealedKind(Sealed.HELLO);
    put(packet, 1, 3, id);
    System.arraycopy(nonce, 0, packet, SealFormat.HELLO_SALT_AT, Long.BYTES + Integer.BYTES);
    for (int i = 0; i < SealFormat.HELLO_ANSWERS; i++) {
      put(packet, SealFormat.HELLO_ANSWERS_AT + i * Integer.BYTES, Integer.BYTES, hellos.take());
    }
    helloCiphers
        .get(0)
        .seal(
            nonce,
            packet,
            SealFormat.HELLO_ANSWERS_AT,
            Sealed.HELLO_BYTES,
            Sealed.HELLO_BYTES,
            tagBytes);
    challenges.issue(id, own.counter, packet, Sealed.HELLO_BYTES);
    hellosSent = Math.min(hellosSent + 1, STARTING_HELLOS);
    return Sealed.HELLO_BYTES + tagBytes;
  }

  /** Returns whether a sealed packet that is no hello is as long as it says. */
  boolean isWhole(byte[] packet, int length) {
    int content =
        length > ChecksumLink.BEACON_BYTES || !SealFormat.isBeacon(packet)
            ? SealFormat.contentBytes(packet)
            : 0;
    return content >= SealFormat.leastContentBytes(packet)
        && content + SealFormat.COUNTER_BYTES + tagBytes <= length;
  }

  /**
   * Opens a packet that {@link #isWhole}, in place. Returns false, leaving it as it was, unless it
   * is new and authentic.
   */
  boolean open(byte[] packet) {
    followKeys();
    int index = indexOf(SealFormat.senderId(packet));
    if (index >= 0) {
      Session known = sessions.get(index);
      long counter =
          known.extend(get(packet, SealFormat.contentBytes(packet), SealFormat.COUNTER_BYTES));
      Session session = counter < Session.COUNTERS ? known : known.successor();
      if (opens(packet, session, counter % Session.COUNTERS)) {
        session.counter = counter % Session.COUNTERS;
        session.heardBy = challenges.newest();
        sessions.set(index, session);
        // An answer may wait for a quiet cell or be repeated, and must be to a recent challenge.
        if (isMeshBeacon(packet) && hellos.wasAskedBy(SealFormat.senderId(packet))) {
          hellos.renew(SealFormat.senderId(packet), challengeOfBeacon(packet));
        }
        return true;
      }
    }
    if (SealFormat.isBeacon(packet) && NodeId.isValid(SealFormat.senderId(packet))) {
      hellos.add(SealFormat.senderId(packet), challengeOfBeacon(packet), true, false);
    }
    return false;
  }

  /** Only a mesh's beacon goes on after the ring's fields. */
  private static boolean isMeshBeacon(byte[] packet) {
    return SealFormat.isBeacon(packet)
        && SealFormat.contentBytes(packet) > ChecksumLink.BEACON_TAIL_AT;
  }

  private int challengeOfBeacon(byte[] packet) {
    int counterAt = SealFormat.contentBytes(packet);
    int counter = get(packet, counterAt, SealFormat.COUNTER_BYTES);
    return challenges.of(
        SealFormat.senderId(packet), counter, packet, counterAt + SealFormat.COUNTER_BYTES);
  }

  /** Opens the beacon that came just before the hello which has proved this session. */
  boolean openBeaconBefore(Session session, byte[] packet) {
    return SealFormat.senderId(packet) == session.id
        && session.counter > 0
        && opens(packet, session, session.counter - 1);
  }

  private boolean opens(byte[] packet, Session session, long counter) {
    int length = SealFormat.contentBytes(packet);
    Session.writeNonce(session.salt, counter, packet, nonce);
    for (int key = 0; key < ring.keys().size(); key++) {
      if (session
          .cipher(ring, key)
          .open(
              nonce,
              packet,
              SealFormat.clearBytes(packet),
              length,
              length + SealFormat.COUNTER_BYTES,
              tagBytes)) {
        return true;
      }
    }
    return false;
  }

  /** Returns whether a hello has a good tag, and if so decrypts its answers in place. */
  boolean isAuthentic(byte[] hello, int length) {
    followKeys();
    System.arraycopy(hello, SealFormat.HELLO_SALT_AT, nonce, 0, Long.BYTES + Integer.BYTES);
    nonce[Session.PROTOCOL_AT] = 0;
    for (int key = 0; key < helloCiphers.size() && length >= Sealed.HELLO_BYTES + tagBytes; key++) {
      if (helloCiphers
          .get(key)
          .open(
              nonce,
              hello,
              SealFormat.HELLO_ANSWERS_AT,
              Sealed.HELLO_BYTES,
              Sealed.HELLO_BYTES,
              tagBytes)) {
        helloKey = key;
        return true;
      }
    }
    return false;
  }

  /**
   * Takes the last hello that {@link #isAuthentic}. Returns the session that it has newly proved,
   * if any.
   */
  @Nullable Session onHello(byte[] hello) {
    int senderId = get(hello, 1, 3);
    long salt =
        (long) get(hello, SealFormat.HELLO_SALT_AT, Integer.BYTES) << Integer.SIZE
            | Integer.toUnsignedLong(
                get(hello, SealFormat.HELLO_SALT_AT + Integer.BYTES, Integer.BYTES));
    long counter = Integer.toUnsignedLong(get(hello, SealFormat.HELLO_COUNTER_AT, Integer.BYTES));
    int index = indexOf(senderId);
    Session known = index < 0 ? null : sessions.get(index);
    boolean goesOn = known != null && known.salt == salt;
    if (salt == own.salt || salt + 1 == own.salt || (known != null && salt + 1 == known.salt)) {
      return null;
    }
    long answered = Challenges.NONE;
    boolean asks = false;
    for (int i = 0; i < SealFormat.HELLO_ANSWERS; i++) {
      int answer = get(hello, SealFormat.HELLO_ANSWERS_AT + i * Integer.BYTES, Integer.BYTES);
      long number =
          answer == 0 ? Challenges.NONE : challenges.numberOf(helloKey, answer & ~HelloQueue.ASKS);
      asks |= number != Challenges.NONE && (answer & HelloQueue.ASKS) != 0;
      answered = Math.max(answered, number);
    }
    boolean lacks;
    Session proved = null;
    if (known != null && goesOn) {
      boolean isOld = counter <= known.counter;
      lacks = !follow(known, counter, answered);
      if (lacks && isOld) {
        return null;
      }
    } else {
      // A later challenge than the last session's, or a replay could bring its predecessor back.
      lacks = !proofs.proves(salt, answered, known == null ? Challenges.NONE : known.provenBy);
      proved = lacks ? null : admit(index, new Session(network, senderId, salt, counter));
    }
    if (lacks || asks) {
      hellos.add(
          senderId, challenges.of(senderId, counter, hello, Sealed.HELLO_BYTES), lacks, true);
    } else if (answered != Challenges.NONE) {
      hellos.remove(senderId);
    }
    return proved;
  }

  /**
   * Sets a session's counter to a hello's, if it may. A hello that answers a challenge from after
   * the session's last packet is newer than all of them, so it can also undo a counter that a
   * forgery has raised.
   */
  private boolean follow(Session session, long counter, long answered) {
    boolean isNear = counter > session.counter && counter - session.counter <= MAX_COUNTER_STEP;
    if (!isNear && !proofs.proves(session.salt, answered, session.heardBy)) {
      return false;
    }
    session.counter = counter;
    session.heardBy = challenges.newest();
    return true;
  }

  private Session admit(int index, Session session) {
    // The sender's earlier sessions may have answered any challenge so far, not just this one's.
    session.provenBy = challenges.newest();
    session.heardBy = session.provenBy;
    if (index >= 0 || sessions.size() == MAX_SESSIONS) {
      sessions.remove(Math.max(0, index));
    }
    sessions.add(session);
    for (int key = 0; key < ring.keys().size(); key++) {
      session.cipher(ring, key);
    }
    return session;
  }

  private int indexOf(int senderId) {
    for (int i = 0; i < sessions.size(); i++) {
      if (sessions.get(i).id == senderId) {
        return i;
      }
    }
    return -1;
  }
}
