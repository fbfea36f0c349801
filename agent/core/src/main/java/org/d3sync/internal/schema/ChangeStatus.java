package org.d3sync.internal.schema;

import com.google.gson.annotations.JsonAdapter;
import org.jspecify.annotations.Nullable;

/**
 * Where a node stands in the changes of its network. docs/change-protocol.md has each key.
 *
 * @param decided the highest number of which it knows the end
 * @param confirmed the number of the last change that it has taken for good, or 0
 * @param staged the number of the change that is open, or 0
 * @param linked whether it has heard the coordinator, perhaps through others, on the open change's
 *     settings
 * @param switchInMs negative once the switch is past; null until that time is known
 * @param keys the fingerprints of its keys, the sending one first
 */
public record ChangeStatus(
    long decided,
    long confirmed,
    long staged,
    boolean linked,
    @JsonAdapter(value = OmitIfNull.class, nullSafe = false) @Nullable Long switchInMs,
    @JsonAdapter(value = OmitIfNull.class, nullSafe = false) @Nullable String keys) {
  /** A change's number is a count, followed by so many bits of its coordinator's ID. */
  public static final int ID_BITS = 24;

  public long highest() {
    return Math.max(decided, staged);
  }
}
