package org.d3sync.internal.link.seal;

import static org.d3sync.internal.link.BigEndian.get;
import static org.d3sync.internal.link.BigEndian.put;

import java.util.Arrays;
import java.util.List;

/**
 * The challenges of this node's last beacons and hellos. A packet's challenge is a keyed function
 * of its sender, counter and tag. Nobody without the key could know the tag in advance, so a hello
 * that repeats the challenge was made after it; nor can he tell which recorded answer would fit.
 */
final class Challenges {
  static final long NONE = -1;

  /** Those of four frames, or eight. */
  private static final int REMEMBERED = 8;

  private static final int ID_BYTES = 3;
  private static final int TAG_AT = ID_BYTES + SealFormat.COUNTER_BYTES;

  private final int tagBytes;
  private final int[][] issuedByKey = new int[KeyRing.MAX_KEYS][REMEMBERED];
  private final byte[] input = new byte[Ccm.NONCE_BYTES];
  private final byte[] output = new byte[Integer.BYTES];
  private List<Ccm> ciphers = List.of();
  private long count;

  Challenges(int tagBytes) {
    this.tagBytes = tagBytes;
  }

  /** Takes one cipher for each key. An answer that is under way may be lost, and is asked again. */
  void use(List<Ccm> newCiphers) {
    ciphers = newCiphers;
  }

  /** Returns another node's challenge, of 31 bits, under the key that this one sends with. */
  int of(int senderId, long counter, byte[] packet, int tagAt) {
    return under(0, senderId, counter, packet, tagAt);
  }

  /** The function is CCM's tag of an empty message, with the input as the nonce. */
  private int under(int key, int senderId, long counter, byte[] packet, int tagAt) {
    Arrays.fill(input, (byte) 0);
    put(input, 0, ID_BYTES, senderId);
    put(input, ID_BYTES, SealFormat.COUNTER_BYTES, (int) counter);
    System.arraycopy(packet, tagAt, input, TAG_AT, tagBytes);
    ciphers.get(key).seal(input, output, 0, 0, 0, output.length);
    return get(output, 0, output.length) & ~HelloQueue.ASKS;
  }

  /** Remembers the challenge of one of this node's packets, under each key that may answer it. */
  void issue(int id, long counter, byte[] packet, int tagAt) {
    for (int key = 0; key < ciphers.size(); key++) {
      issuedByKey[key][(int) (count % REMEMBERED)] = under(key, id, counter, packet, tagAt);
    }
    count++;
  }

  /** Returns the number of the last challenge that was issued, or {@link #NONE}. */
  long newest() {
    return count - 1;
  }

  /** Returns the number of a recent challenge, counted from 0, or {@link #NONE}. */
  long numberOf(int key, int challenge) {
    for (long number = newest(); number >= Math.max(0, count - REMEMBERED); number--) {
      if (issuedByKey[key][(int) (number % REMEMBERED)] == challenge) {
        return number;
      }
    }
    return NONE;
  }
}
