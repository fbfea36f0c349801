package org.d3sync.internal.mac;

import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a node is doing. */
public enum Phase {
  /** Learning the ring before it takes a slot. */
  LISTENING("listens before it takes a slot"),
  /** Firing, but its successor has not echoed it twice running yet. */
  JOINING("fires, and waits to be heard"),
  /** Firing, and others have heard it. */
  JOINED("has a slot, and others hear it"),
  FULL("silent: every slot is taken. Raise network.slots on all nodes, or stop one"),
  MISMATCH(
      "silent: the others have different [network] settings or another protocol. Copy their settings and release"),
  DUPLICATE_ID("silent: another node has its ID. Give one of them another node.id"),
  RADIO_FAULT("silent: the radio is at fault"),
  PAUSED("silent: paused by remote control. Send it resume or restore"),
  STOPPED("has stopped");

  private final String meaning;

  Phase(String meaning) {
    this.meaning = meaning;
  }

  /** Returns the name in telemetry. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Returns what the node does, and for a silent one the cure, to follow its name. */
  public String meaning() {
    return meaning;
  }

  public boolean fires() {
    return this == JOINING || this == JOINED;
  }

  /** Returns the phase with this {@link #key}, or nothing if this version knows none. */
  public static Optional<Phase> ofKey(@Nullable String key) {
    return Stream.of(values()).filter(phase -> phase.key().equals(key)).findFirst();
  }
}
