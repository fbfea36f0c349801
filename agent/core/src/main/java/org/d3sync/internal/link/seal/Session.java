package org.d3sync.internal.link.seal;

import static org.d3sync.internal.link.BigEndian.put;

import org.d3sync.internal.link.Protocol;
import org.d3sync.internal.link.Sealed;
import org.jspecify.annotations.Nullable;

/**
 * One run of one sender: its salt, and its latest counter. When the counter wraps, the salt goes up
 * by one, which gives new keys, so no key and nonce come twice.
 */
final class Session {
  /** The nonce's last byte. */
  static final int PROTOCOL_AT = Long.BYTES + Integer.BYTES;

  static final long COUNTERS = 1L << 32;

  final int id;
  long salt;
  long counter;

  /** For another node's: the number of the newest challenge when it was admitted. */
  long provenBy;

  /** Likewise, when its counter last moved. */
  long heardBy;

  private final String network;
  private final @Nullable Ccm[] ciphers = new Ccm[KeyRing.MAX_KEYS];
  private final @Nullable SharedKey[] cipherKeys = new SharedKey[KeyRing.MAX_KEYS];
  private @Nullable Session next;

  Session(String network, int id, long salt, long counter) {
    this.network = network;
    this.id = id;
    this.salt = salt;
    this.counter = counter;
  }

  /** Returns its cipher under one of the ring's keys. Only the first call for a key allocates. */
  @SuppressWarnings("ReferenceEquality") // A reloaded ring has new objects, and that is rare.
  Ccm cipher(KeyRing ring, int keyIndex) {
    SharedKey key = ring.keys().get(keyIndex);
    Ccm cipher = ciphers[keyIndex];
    if (cipher == null || cipherKeys[keyIndex] != key) {
      cipher = key.sessionCipher(network, id, salt);
      ciphers[keyIndex] = cipher;
      cipherKeys[keyIndex] = key;
    }
    return cipher;
  }

  /** Returns the session that follows when the counter wraps. */
  Session successor() {
    if (next == null) {
      next = new Session(network, id, salt + 1, -1);
    }
    next.provenBy = provenBy;
    return next;
  }

  /**
   * Returns the lowest counter above the latest that ends in these 16 bits. It may be past the
   * wrap.
   */
  long extend(int lowBits) {
    return counter + 1 + ((lowBits - (counter + 1)) & 0xFFFF);
  }

  /**
   * Beacons and hellos open under any protocol, so that nodes of two can report each other. All
   * else has the protocol in its nonce, and opens under no other.
   */
  static void writeNonce(long salt, long counter, byte[] packet, byte[] nonce) {
    boolean isForAll = SealFormat.isBeacon(packet) || packet[0] == Sealed.HELLO;
    nonce[PROTOCOL_AT] = (byte) (isForAll ? 0 : Protocol.NUMBER);
    put(nonce, 0, Integer.BYTES, (int) (salt >> Integer.SIZE));
    put(nonce, Integer.BYTES, Integer.BYTES, (int) salt);
    put(nonce, Long.BYTES, Integer.BYTES, (int) counter);
  }
}
