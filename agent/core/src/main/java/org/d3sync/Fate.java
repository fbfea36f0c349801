package org.d3sync;

/**
 * What became of a message. A later release may add kinds of failure, so decide with {@link
 * #isSuccess}, and give a {@code switch} a default.
 */
public enum Fate {
  /** A best-effort message has left the radio. That does not say that anybody heard it. */
  SENT,

  /** The receiver has a reliable message on its disk. Its program may not have read it yet. */
  DELIVERED,

  /** The receiver did not answer for too long. The message may or may not have arrived. */
  NO_ANSWER,

  /**
   * The receiver answers, but its inbox or disk stayed full for too long. The message may yet
   * arrive.
   */
  RECEIVER_FULL,

  /** The receiver restarted on the way. The message may or may not have arrived before that. */
  RECEIVER_RESTARTED,

  /** The message was not sent, because an earlier reliable one to the same node failed. */
  EARLIER_FAILED,

  /** This node stopped first. The message may or may not have arrived. */
  STOPPED,

  /** The band's duty cycle left no airtime for it for too long. It may or may not have arrived. */
  NO_AIRTIME,

  /** In a mesh, no route to the receiver turned up in time. It may or may not have arrived. */
  NO_ROUTE,

  /** The message expired before the receiver had it. No program is given it. */
  EXPIRED,
  /** The message was not sent, because a newer one took its place. */
  REPLACED,
  /** The receiver has nowhere to store a reliable message, and has refused it. */
  NO_STORE,
  /** A kept message was not confirmed in its time. It may or may not have arrived. */
  GAVE_UP,
  /** This node or the receiver has neither a key nor {@code open = true}, and carries no data. */
  NO_KEY;

  /**
   * Tells success from failure.
   *
   * @return whether this is {@link #SENT} or {@link #DELIVERED}
   */
  public boolean isSuccess() {
    return this == SENT || this == DELIVERED;
  }

  static Fate of(org.d3sync.internal.mailbox.Fate internal) {
    return switch (internal) {
      case SENT -> SENT;
      case DELIVERED -> DELIVERED;
      case NO_ANSWER -> NO_ANSWER;
      case RECEIVER_FULL -> RECEIVER_FULL;
      case RECEIVER_RESTARTED -> RECEIVER_RESTARTED;
      case NO_AIRTIME -> NO_AIRTIME;
      case NO_ROUTE -> NO_ROUTE;
      case EXPIRED -> EXPIRED;
      case REPLACED -> REPLACED;
      case EARLIER_FAILED -> EARLIER_FAILED;
      case STOPPED -> STOPPED;
      case NO_STORE -> NO_STORE;
      case NO_KEY -> NO_KEY;
      case GAVE_UP -> GAVE_UP;
    };
  }
}
