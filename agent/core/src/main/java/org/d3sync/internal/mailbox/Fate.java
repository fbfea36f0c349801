package org.d3sync.internal.mailbox;

import java.util.Locale;
import org.d3sync.internal.transport.Outcome;

/** What became of a message that a mailbox accepted: the agent's {@link Outcome}, or its own. */
public enum Fate {
  SENT("it has left the radio"),
  DELIVERED("the receiver has it on its disk"),
  NO_ANSWER("the receiver does not answer; the message may or may not have arrived"),
  RECEIVER_FULL(
      "nobody empties the receiver's inbox, or its disk is full or failing; its status says which. The message may yet arrive"),
  RECEIVER_RESTARTED("the receiver restarted; the message may or may not have arrived"),
  NO_AIRTIME("this node has no airtime left for it; the message may or may not have arrived"),
  NO_ROUTE("no route to the receiver turned up; the message may or may not have arrived"),
  EXPIRED("it expired before the receiver had it"),
  REPLACED("it was not sent, because a newer message took its place"),
  NO_STORE(
      "the receiver has nowhere to store reliable messages. Set node.data_dir there to a folder that its agent can write"),
  NO_KEY(
      "this node or the receiver has no key, and so carries no data. In its [network], name a key_file, or set open = true"),
  GAVE_UP("it was not confirmed in the time that it was kept; it may or may not have arrived"),
  EARLIER_FAILED("it was not sent, because an earlier reliable message to that node failed"),
  STOPPED("this node stopped first; the message may or may not have arrived");

  private final String meaning;

  Fate(String meaning) {
    this.meaning = meaning;
  }

  static Fate of(Outcome outcome) {
    return switch (outcome) {
      case SENT -> SENT;
      case DELIVERED -> DELIVERED;
      case NO_ANSWER -> NO_ANSWER;
      case RECEIVER_FULL -> RECEIVER_FULL;
      case RECEIVER_RESTARTED -> RECEIVER_RESTARTED;
      case NO_AIRTIME -> NO_AIRTIME;
      case NO_ROUTE -> NO_ROUTE;
      case EXPIRED -> EXPIRED;
      case REPLACED -> REPLACED;
      case NO_STORE -> NO_STORE;
      case NO_KEY -> NO_KEY;
    };
  }

  /** Returns the name in JSON. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  public boolean isSuccess() {
    return this == SENT || this == DELIVERED;
  }

  /** Returns a clause for a user. */
  public String meaning() {
    return meaning;
  }
}
