package org.d3sync.internal.report;

import java.util.Locale;

/** What a node counts from its start. */
public enum Counter {
  BEACONS_SENT,
  BEACONS_HEARD,
  /** Not sent because the host woke too late. */
  BEACONS_SKIPPED,
  /** Sent, but a stall after the last check may have made them late. */
  BEACONS_LATE,
  /** Not sent because the band's airtime budget was spent. */
  BEACONS_WITHHELD,
  /** Not sent in order to listen in the node's own slot. */
  LISTENS,
  /** Heard without a time stamp. */
  BEACONS_UNTIMED,
  /** Heard at a time that does not fit the sender's counter. */
  BEACONS_DOUBTED,
  /** From another network or another version of the format. */
  BEACONS_FOREIGN,
  /** Packets with a wrong checksum or length. */
  BEACONS_CORRUPT,
  /** From this network, but with other settings. */
  BEACONS_MISMATCHED,
  /** Times the node gave up its slot because another was in it. */
  COLLISIONS,
  JOINS,
  RADIO_RESETS,
  /** Data packets, acknowledgements included. */
  DATA_SENT,
  DATA_HEARD,
  /** Messages or fragments that were sent to a neighbour again. */
  DATA_REPEATED,
  /** Data packets with a wrong checksum, or of another network. */
  DATA_CORRUPT,
  /** Best-effort messages that left, and reliable ones that were acknowledged. */
  MESSAGES_SENT,
  /** Reliable messages that their receiver has acknowledged. */
  MESSAGES_CONFIRMED,
  MESSAGES_FAILED,
  /** Messages that a program offered, and that found no room in their queue. */
  MESSAGES_REFUSED,
  MESSAGES_RECEIVED,
  /** Gaps in other nodes' sequences, and messages for which the inbox had no room. */
  MESSAGES_MISSED,
  /** Those of them that were heard, and lost because the inbox was full. */
  INBOX_OVERFLOWS,
  /** Times that the radio's own buffer was found full, so that packets may have been lost. */
  RADIO_OVERFLOWS,
  /** The content of the messages sent. */
  BYTES_SENT,
  BYTES_RECEIVED,
  /** Other nodes' messages that this one took, to pass them on. */
  MESSAGES_RELAYED,

  /** Those of them that found no way on. */
  RELAY_DROPPED,

  /** Times that a reliable message was lost beyond its first hop, and was sent again. */
  MESSAGES_REPEATED,

  /** Packets with routes, or with requests for them. */
  ROUTE_UPDATES,

  /**
   * Packets that a node with a key could not open: forged, replayed, damaged, or sent before a
   * session began.
   */
  SEAL_FAILURES,

  /** Calls of a user's rule that threw. */
  RULE_FAILURES,
  /** Answers of a user's rule that came too late for the firing, or never. */
  RULE_ANSWERS_LATE,
  /** Answers of a user's rule that went further than is safe, and were cut short. */
  RULE_ANSWERS_BOUNDED,
  /** Events lost because nobody collected them in time. */
  EVENTS_DROPPED;

  /** Returns the name in telemetry. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }
}
