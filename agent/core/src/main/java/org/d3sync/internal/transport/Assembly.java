package org.d3sync.internal.transport;

import java.util.BitSet;

/** The fragments of one envelope, until it is whole. */
final class Assembly {
  private static final int UNKNOWN = 0;

  final byte[] bytes = new byte[EnvelopeFormat.MAX_BYTES];
  final BitSet have = new BitSet(EnvelopeFormat.MAX_BYTES);
  int number;
  int prefix;
  long leftNanos;
  int idleFrames;

  Assembly begin(int newNumber) {
    number = newNumber;
    prefix = UNKNOWN;
    have.clear();
    return this;
  }

  boolean hasHole() {
    return have.nextClearBit(0) < have.length();
  }

  int length() {
    return EnvelopeFormat.lengthOf(prefix);
  }

  /** Adds a fragment that was on the air at this time. Returns whether the envelope is whole. */
  boolean add(int offset, byte[] packet, int from, int to, long airNanos, EnvelopeFormat format) {
    int end = offset + to - from;
    idleFrames = 0;
    System.arraycopy(packet, from, bytes, offset, to - from);
    if (offset == 0) {
      if (prefix != UNKNOWN && prefix != EnvelopeFormat.statedPrefix(bytes)) {
        have.clear();
      }
      prefix = EnvelopeFormat.statedPrefix(bytes);
      leftNanos = airNanos - EnvelopeFormat.transitNanos(bytes);
    }
    have.set(offset, end);
    if (prefix == UNKNOWN || have.nextClearBit(0) < length()) {
      return false;
    }
    if (format.prefixOf(bytes, length()) == prefix) {
      return true;
    }
    // Some bytes are of an earlier envelope with this number. Fragments are sent in rising order.
    if (end < length()) {
      have.clear(end, bytes.length);
    } else {
      begin(number);
    }
    return false;
  }
}
