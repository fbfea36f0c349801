package org.d3sync.internal.mailbox;

import org.d3sync.internal.transport.Message;

/**
 * A reliable message's place among those of its sender.
 *
 * @param stream its sender, port and kind, as stores hold it
 */
record Numbering(long stream, int run, int sequence) {
  private static final int PORT_AT = 24;
  private static final long KEPT = 1L << 40;
  private static final long FOR_GATEWAY = 1L << 41;

  static long streamOf(Message message) {
    return message.peerId()
        | (long) message.port() << PORT_AT
        | (message.isKept() ? KEPT : 0)
        | (message.isForGateway() ? FOR_GATEWAY : 0);
  }
}
