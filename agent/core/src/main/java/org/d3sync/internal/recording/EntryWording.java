package org.d3sync.internal.recording;

import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Locale;
import java.util.StringJoiner;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.mac.ring.RulePort;
import org.d3sync.internal.text.Printable;
import org.d3sync.internal.transport.Delivery;

/** Entries in words, with times counted from the start of the recording. */
final class EntryWording {
  private EntryWording() {}

  static String of(Entry entry, long originNanos, int protocol) {
    StringJoiner words = new StringJoiner(" ").add(entry.kind().words);
    byte[] bytes = entry.bytes();
    String details = details(entry, protocol);
    if (!details.isEmpty()) {
      words.add(details);
    }
    if (entry.timeNanos() == SlotTimer.NEVER) {
      words.add("further notice");
    } else if (entry.timeNanos() != Entry.NO_TIME) {
      String seconds = BigDecimal.valueOf(entry.timeNanos() - originNanos, 9).toPlainString();
      words.add((bytes == null ? "" : "at ") + seconds + " s");
    }
    return words.toString();
  }

  private static String details(Entry entry, int protocol) {
    byte[] bytes = entry.bytes();
    long number = entry.number();
    if (entry.kind() == Kind.AGE || entry.kind() == Kind.LIFETIME) {
      return "(" + number + " ns)";
    }
    if (entry.kind() == Kind.STORED) {
      return number == Long.MAX_VALUE ? "(all)" : "(" + number + ")";
    }
    if (entry.kind().role == Kind.Role.NUMBER) {
      return number == 0 ? "(no)" : "(yes)";
    }
    return switch (entry.kind()) {
      case GAP ->
          "%s %s messages of node %s, from number %s"
              .formatted(
                  MessageEntries.count(number),
                  MessageEntries.delivery(number).key(),
                  MessageEntries.peerId(number),
                  MessageEntries.sequence(number));
      case TUNE -> number + " Hz";
      case FATE ->
          "its message %s as %s"
              .formatted(
                  MessageEntries.messageNumber(number),
                  MessageEntries.outcome(number).name().toLowerCase(Locale.ROOT));
      default ->
          bytes != null
              ? content(entry.kind(), number, bytes, protocol)
              : entry.kind().role == Kind.Role.ARRIVAL ? "nothing" : "";
    };
  }

  private static String content(Kind kind, long number, byte[] bytes, int protocol) {
    Delivery delivery = MessageEntries.delivery(number);
    int peerId = MessageEntries.peerId(number);
    return switch (kind) {
      case COMMAND -> "";
      case RULE_ANSWER -> number == RulePort.FAILED ? "that it threw" : "to move by " + number;
      case RADIO_FAULT -> "(" + Printable.masked(new String(bytes, StandardCharsets.UTF_8)) + ")";
      case MESSAGE ->
          "a %s message %sof %s"
              .formatted(
                  delivery.key(),
                  delivery == Delivery.BROADCAST ? "" : "for node " + peerId + " ",
                  inHex(bytes));
      case DELIVERY ->
          "%s message %s of node %s, of %s"
              .formatted(delivery.key(), MessageEntries.sequence(number), peerId, inHex(bytes));
      default -> BeaconWording.of(bytes, protocol).orElseGet(() -> "a packet of " + inHex(bytes));
    };
  }

  private static String inHex(byte[] bytes) {
    return bytes.length + " bytes [" + HexFormat.of().formatHex(bytes) + "]";
  }
}
