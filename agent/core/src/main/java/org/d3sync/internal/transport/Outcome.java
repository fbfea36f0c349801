package org.d3sync.internal.transport;

/** What became of a message that the agent took. */
public enum Outcome {
  /** A best-effort message has left the radio. */
  SENT,
  /** The receiving agent has all of a reliable message on its disk. */
  DELIVERED,
  /** The receiver did not answer for too long. The message may or may not have arrived. */
  NO_ANSWER,
  /**
   * The receiver answers, but its inbox or its disk has had no room for too long. It may yet take
   * it.
   */
  RECEIVER_FULL,
  /** The receiver restarted on the way. The message may or may not have arrived before that. */
  RECEIVER_RESTARTED,

  /** This node had no airtime for it for too long. The message may or may not have arrived. */
  NO_AIRTIME,

  /** No way to the receiver turned up in time. The message may or may not have arrived. */
  NO_ROUTE,
  /** Its time ran out before the receiver had it. */
  EXPIRED,
  /** A newer message took its place before it had left. */
  REPLACED,
  /** The receiver has nowhere to store a reliable message. */
  NO_STORE,
  /** The receiver has no key, and has not been told to do without. */
  NO_KEY
}
