package org.d3sync;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.OptionalLong;

/**
 * What {@link Node#receive} yields: a {@link Message}, or a {@link Gap} in place of messages that
 * were lost. There will be no third kind. Instances are immutable, and equal only to themselves.
 */
// Classes, because a record's constructor would forbid new properties.
public abstract sealed class Arrival {
  private final int senderId;
  private final Delivery delivery;
  private final int sequence;

  private Arrival(org.d3sync.internal.mailbox.Arrival internal, int sequence) {
    senderId = internal.senderId();
    delivery = Delivery.of(internal.delivery());
    this.sequence = sequence;
  }

  static Arrival of(org.d3sync.internal.mailbox.Arrival internal) {
    return internal instanceof org.d3sync.internal.mailbox.Arrival.Gap gap
        ? new Gap(gap)
        : new Message((org.d3sync.internal.mailbox.Arrival.Received) internal);
  }

  /**
   * Says who sent it.
   *
   * @return the sender's {@link Node#id}; 0 for a gap that sums up more senders than a full inbox
   *     could list
   */
  public final int senderId() {
    return senderId;
  }

  /**
   * Says how it was sent.
   *
   * @return the way that the sender chose
   */
  public final Delivery delivery() {
    return delivery;
  }

  /**
   * Gives the number of the message, or of the first in a gap. A sender numbers its broadcasts, and
   * apart from them what it sends to this node in each of the other ways. The numbers wrap around
   * and may start afresh, so look for a {@link Gap} to learn of a loss.
   *
   * @return a number from 0 to 65535
   */
  public final int sequence() {
    return sequence;
  }

  /** A whole message, as it was sent. */
  public static final class Message extends Arrival {
    private final byte[] bytes;
    private final Duration age;
    private final boolean isAgeLowerBound;
    private final OptionalLong serial;

    private Message(org.d3sync.internal.mailbox.Arrival.Received internal) {
      super(internal, internal.sequence());
      bytes = internal.bytes();
      age = Duration.ofNanos(internal.age().nanos());
      isAgeLowerBound = internal.age().isLowerBound();
      var claim = internal.claim();
      serial = claim == null ? OptionalLong.empty() : OptionalLong.of(claim.serial());
    }

    /**
     * Says how old the message is. Each node on its way adds its own wait, so no clocks need agree.
     *
     * @return the time from the sender's call until this program was given it
     */
    public Duration age() {
      return age;
    }

    /**
     * Says whether the message has also waited in a node that was switched off. A Pi cannot know
     * for how long.
     *
     * @return whether the message is older than its {@link #age}
     */
    public boolean isAgeLowerBound() {
      return isAgeLowerBound;
    }

    /**
     * Gives the number under which this node has stored a reliable message. A node that is killed
     * just after it has handed one over does so again at its next start, with the same serial.
     *
     * @return a number that no other message of this node has, or nothing for a best-effort message
     */
    public OptionalLong serial() {
      return serial;
    }

    /**
     * Gives the content.
     *
     * @return a copy, which may be empty
     */
    public byte[] bytes() {
      return bytes.clone();
    }

    /**
     * Reads the content as UTF-8.
     *
     * @return the text, with U+FFFD for bytes that are not UTF-8
     */
    public String text() {
      return new String(bytes, StandardCharsets.UTF_8);
    }

    /** Describes the message for a log, without its content. */
    @Override
    public String toString() {
      return "%s message %s from node %s, %s bytes"
          .formatted(delivery(), sequence(), senderId(), bytes.length);
    }
  }

  /**
   * A run of one sender's messages that will never come. They were lost on the air, expired, or
   * found the inbox full. Other reliable messages make a gap only if they went to MQTT alone,
   * before this program first called {@link Node#receive}.
   */
  public static final class Gap extends Arrival {
    private final int count;

    private Gap(org.d3sync.internal.mailbox.Arrival.Gap internal) {
      super(internal, internal.firstSequence());
      count = internal.count();
    }

    /**
     * Says how many messages are missing.
     *
     * @return 1 or more
     */
    public int count() {
      return count;
    }

    /** Describes the gap for a log. */
    @Override
    public String toString() {
      return "%s gap of %s at %s from node %s".formatted(delivery(), count, sequence(), senderId());
    }
  }
}
