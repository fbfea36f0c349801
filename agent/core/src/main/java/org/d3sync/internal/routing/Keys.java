package org.d3sync.internal.routing;

import org.d3sync.internal.transport.Envelope;

/** Packs what tells one stream of envelopes from another into one number. */
final class Keys {
  private static final long KEPT = 1L << 61;

  private Keys() {}

  /** The two IDs may be any numbers of 24 bits. */
  @SuppressWarnings("EnumOrdinal") // The key never leaves this process.
  static long of(Envelope.Type type, int port, boolean isForGateway, int oneId, int otherId) {
    long kind = ((long) type.ordinal() << 10) | (isForGateway ? 1 << 9 : 0) | port;
    return (kind << 48) | ((long) oneId << 24) | otherId;
  }

  static long of(Envelope envelope, int oneId, int otherId) {
    return of(envelope.type, envelope, oneId, otherId);
  }

  /** Returns the key that the envelope would have with another type. */
  static long of(Envelope.Type type, Envelope envelope, int oneId, int otherId) {
    return of(type, envelope.port, envelope.isForGateway, oneId, otherId)
        | (envelope.isKept ? KEPT : 0);
  }
}
