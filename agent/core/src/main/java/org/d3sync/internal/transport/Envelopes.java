package org.d3sync.internal.transport;

import org.d3sync.internal.table.Pool;

/** A node's envelopes, in three sizes, so that thousands of short messages take little memory. */
public final class Envelopes {
  private static final int SMALL_BYTES = 64;
  private static final int MEDIUM_BYTES = 320;

  private final Pool<Envelope> small = new Pool<>(48, () -> new Envelope(SMALL_BYTES));
  private final Pool<Envelope> medium = new Pool<>(24, () -> new Envelope(MEDIUM_BYTES));
  private final Pool<Envelope> large = new Pool<>(4, () -> new Envelope(Message.MAX_BYTES));

  /** Returns an empty envelope with room for so much content. */
  public Envelope take(Envelope.Type type, int bytes) {
    Envelope envelope = poolFor(bytes).take();
    envelope.clear();
    envelope.type = type;
    return envelope;
  }

  /** Returns an envelope with the same header, no content, and room for so much. */
  public Envelope copyHeader(Envelope original, int bytes) {
    Envelope copy = take(original.type, bytes);
    copy.copyHeader(original);
    return copy;
  }

  /** Returns a copy of all that travels, with room for so many more bytes. */
  public Envelope copy(Envelope original, int spareBytes) {
    Envelope copy = copyHeader(original, original.length + spareBytes);
    copy.append(original.content, 0, original.length);
    return copy;
  }

  public void release(Envelope envelope) {
    poolFor(envelope.content.length).release(envelope);
  }

  private Pool<Envelope> poolFor(int bytes) {
    if (bytes <= SMALL_BYTES) {
      return small;
    }
    return bytes <= MEDIUM_BYTES ? medium : large;
  }
}
