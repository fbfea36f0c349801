package org.d3sync.internal.recording;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The types of entry. Their codes are released: never change or reuse one.
 *
 * <p>A new input or decision takes a constant here, a line in {@link Recorder} that gives it to the
 * {@link Journal}, and a line in {@link Replay} that takes it from the {@link Playback}.
 */
enum Kind {
  CLOCK(1, Role.TIME, "the clock"),
  WAIT(2, Role.DECISION, "waits for an event until"),
  SLEEP(3, Role.DECISION, "sleeps until"),
  STOP_REQUESTED(4, Role.NUMBER, "the request to stop"),
  RADIO_START(5, Role.DECISION, "starts the radio"),
  RADIO_STOP(6, Role.DECISION, "stops the radio"),
  LOAD(7, Role.DECISION, "loads"),
  TRANSMIT(8, Role.DECISION, "transmits"),
  CANCEL(9, Role.DECISION, "cancels the loaded packet"),
  POLL(10, Role.DECISION, "polls the radio"),
  PACKET(11, Role.ARRIVAL, "receives"),
  RADIO_FAULT(12, Role.ARRIVAL, "meets a radio fault"),
  SENDING(13, Role.NUMBER, "whether the radio is sending"),
  POLL_DEADLINE(14, Role.TIME, "when the radio is next due"),
  MESSAGE(15, Role.ARRIVAL, "is given to send"),
  INBOX_FULL(16, Role.NUMBER, "whether the inbox is full"),
  WANTS_WINDOWS(17, Role.NUMBER, "whether the user wants windows"),
  COMMAND(18, Role.ARRIVAL, "is given a command"),
  DELIVERY(19, Role.DECISION, "delivers"),
  GAP(20, Role.DECISION, "reports as missed"),
  FATE(21, Role.DECISION, "ends"),
  RULE_ANSWER(22, Role.ARRIVAL, "is told by its rule"),
  TUNE(23, Role.DECISION, "tunes to"),
  UPKEEP_DUE(24, Role.NUMBER, "whether the radio needs upkeep"),
  UPKEEP(25, Role.DECISION, "gives the radio its upkeep"),
  AGE(26, Role.NUMBER, "the age of the message to send"),
  LIFETIME(27, Role.NUMBER, "the lifetime of the message to send"),
  LATEST(28, Role.NUMBER, "whether the message to send is the latest"),
  STORED(29, Role.NUMBER, "how many reliable messages are safe"),
  GATEWAY(30, Role.NUMBER, "whether the node is a gateway"),
  KEPT(31, Role.NUMBER, "the number under which the message to send is kept"),
  STORAGE(32, Role.NUMBER, "whether the store works"),
  RESUMPTION(33, Role.NUMBER, "how far an earlier run had got with a sender");

  /** How entries of a kind are recorded and replayed. */
  enum Role {
    /** What the agent does. A replay must do the same, in the same order. */
    DECISION,
    /** A reading of a time, which holds until the next. It may be asked for any number of times. */
    TIME,
    /** A reading of a number, likewise. */
    NUMBER,
    /** Bytes that the agent takes once. Asking when there are none leaves no trace. */
    ARRIVAL
  }

  /** All codes are below this. */
  static final int CODES = 128;

  private static final List<Kind> ALL = List.of(values());

  final int code;
  final Role role;
  final String words;

  Kind(int code, Role role, String words) {
    this.code = code;
    this.role = role;
    this.words = words;
  }

  static @Nullable Kind ofCode(long code) {
    for (Kind kind : ALL) {
      if (kind.code == code) {
        return kind;
      }
    }
    return null;
  }
}
