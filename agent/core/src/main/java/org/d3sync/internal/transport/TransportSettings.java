package org.d3sync.internal.transport;

import org.d3sync.internal.link.PacketKind;

/**
 * What sets one of a node's two transports apart.
 *
 * @param kindOffset added to each {@link PacketKind} on the air
 * @param buffers the most messages that are under way at once
 * @param markers empty packets after a burst, by which a receiver notices that it lost the tail
 * @param noAnswerFrames how long a reliable message waits for a silent receiver
 * @param idleSessionFrames how long a session outlasts its last message
 * @param marksRequests whether a request for a session has a random mark, which the offer repeats.
 *     Two nodes with one ID would otherwise take the same session, and splice their messages.
 */
public record TransportSettings(
    int kindOffset,
    int buffers,
    int maxMessageBytes,
    int markers,
    int noAnswerFrames,
    int idleSessionFrames,
    boolean marksRequests) {
  /**
   * Carries users' messages to a neighbour. Its sessions end sooner than a restart takes, so that a
   * new burst does not fail on one that is long gone.
   */
  public static final TransportSettings BARE =
      new TransportSettings(0, 64, Message.MAX_BYTES, 2, 40, 2, false);

  /** Carries a router's messages over one hop. The router tries again, so it fails early. */
  public static final TransportSettings ROUTED =
      new TransportSettings(
          PacketKind.ROUTED_OFFSET, 64, Message.CAPACITY_BYTES, 0, 12, Integer.MAX_VALUE - 1, true);
}
