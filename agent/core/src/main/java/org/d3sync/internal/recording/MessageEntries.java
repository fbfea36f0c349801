package org.d3sync.internal.recording;

import java.util.List;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Envelope;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;

/**
 * How a recording packs messages, gaps and fates into an entry's number. The codes are released.
 */
final class MessageEntries {
  private static final List<Delivery> DELIVERIES =
      List.of(Delivery.BROADCAST, Delivery.ADDRESSED, Delivery.RELIABLE);

  private static final List<Outcome> OUTCOMES =
      List.of(
          Outcome.SENT,
          Outcome.DELIVERED,
          Outcome.NO_ANSWER,
          Outcome.RECEIVER_FULL,
          Outcome.RECEIVER_RESTARTED,
          Outcome.NO_AIRTIME,
          Outcome.NO_ROUTE,
          Outcome.EXPIRED,
          Outcome.REPLACED,
          Outcome.NO_STORE,
          Outcome.NO_KEY);

  // From the lowest bit up: the way of delivery, the peer, a sequence number and a count.
  // A message has its port in place of the count, and on the way out its hops in place of the
  // number.
  private static final int PEER_AT = 2;
  private static final int SEQUENCE_AT = 26;
  private static final int COUNT_AT = 42;

  private static final int OUTCOME_BITS = 4;

  // Of a kept message, from the lowest bit up: two flags, its run and its number.
  private static final int IS_KEPT = 1;
  private static final int IS_AGE_LOWER_BOUND = 2;
  private static final int KEPT_RUN_AT = 2;
  private static final int KEPT_SEQUENCE_AT = 26;

  private MessageEntries() {}

  static long ofOutgoing(Message message) {
    return pack(message.delivery(), message.peerId(), message.hops(), message.port());
  }

  /** Returns 0 for a message that is not kept. */
  static long ofKept(Message message) {
    return (message.isKept() ? IS_KEPT : 0)
        | (message.isAgeLowerBound() ? IS_AGE_LOWER_BOUND : 0)
        | (long) message.run() << KEPT_RUN_AT
        | (long) message.wholeSequence() << KEPT_SEQUENCE_AT;
  }

  static void applyKept(long number, Message into) {
    into.classify((number & IS_KEPT) != 0, false);
    into.setAgeIsLowerBound((number & IS_AGE_LOWER_BOUND) != 0);
    into.number(
        field(number, KEPT_RUN_AT, KEPT_SEQUENCE_AT),
        (int) (number >>> KEPT_SEQUENCE_AT) & Envelope.RELIABLE_MASK);
  }

  static long ofDelivered(Message message) {
    return pack(message.delivery(), message.peerId(), message.sequence(), message.port());
  }

  static long pack(Delivery delivery, int peerId, int sequence, int count) {
    return DELIVERIES.indexOf(delivery)
        | (long) peerId << PEER_AT
        | (long) sequence << SEQUENCE_AT
        | (long) count << COUNT_AT;
  }

  static long ofFate(long messageNumber, Outcome outcome) {
    return messageNumber << OUTCOME_BITS | OUTCOMES.indexOf(outcome);
  }

  // Values that no recorder writes are bounded below, and then show as a difference.

  static Delivery delivery(long number) {
    return DELIVERIES.get(field(number, 0, PEER_AT) % DELIVERIES.size());
  }

  static int peerId(long number) {
    return field(number, PEER_AT, SEQUENCE_AT);
  }

  static int sequence(long number) {
    return field(number, SEQUENCE_AT, COUNT_AT);
  }

  static long count(long number) {
    return number >>> COUNT_AT;
  }

  static Outcome outcome(long fate) {
    return OUTCOMES.get(field(fate, 0, OUTCOME_BITS) % OUTCOMES.size());
  }

  static long messageNumber(long fate) {
    return fate >>> OUTCOME_BITS;
  }

  private static int field(long number, int fromBit, int toBit) {
    return (int) ((number >>> fromBit) & ((1L << (toBit - fromBit)) - 1));
  }
}
