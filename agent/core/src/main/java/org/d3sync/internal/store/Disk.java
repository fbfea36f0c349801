package org.d3sync.internal.store;

import java.util.List;
import java.util.NavigableMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Where a {@link Store} lies: a file, or a simulation of one. */
public interface Disk extends AutoCloseable {
  /** A record's new content, or null to delete it. */
  @SuppressWarnings("ArrayRecordComponent") // Nobody changes or compares it.
  record Change(long key, byte @Nullable [] value) {}

  /**
   * One run of the machine.
   *
   * @param startNanos when it began, on the clock that the store is given
   */
  record Boot(long id, long startNanos) {}

  /**
   * What a disk held when it was opened.
   *
   * @param isWhole whether that is all that earlier runs have left, as it is not on a new disk
   * @param damage what was wrong and what was done about it, as a sentence for a user
   */
  record Contents(NavigableMap<Long, byte[]> records, boolean isWhole, @Nullable String damage) {}

  /** Returns the cause and the cure if nothing can ever be written here. */
  default @Nullable String unusable() {
    return null;
  }

  Boot boot();

  /** Hands over the records, once. */
  Contents load();

  /**
   * Begins to write all of the changes or none. No other commit may be under way.
   *
   * @param done is called later, with null once a power cut cannot undo them, or else with the
   *     cause and the cure
   */
  void commit(List<Change> changes, Consumer<@Nullable String> done);

  /** Waits a short while for the commits under way, and those that follow from them. */
  @Override
  default void close() {}
}
