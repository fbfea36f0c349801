package org.d3sync.internal.config;

import java.util.Map;
import org.d3sync.internal.config.syntax.Section;
import org.jspecify.annotations.Nullable;

/**
 * Whether a node may be steered from afar, and what a change of the whole network has made of its
 * settings. Thread-safe.
 */
public final class Steering {
  private final boolean isAllowed;
  private final Section radioTable;
  private volatile Map<String, String> changes = Map.of();
  private volatile @Nullable NodeConfig changed;

  /** {@code radioTable} is the node file's, or empty if the radio cannot be changed. */
  public Steering(boolean isAllowed, Section radioTable) {
    this.isAllowed = isAllowed;
    this.radioTable = radioTable;
  }

  public boolean isAllowed() {
    return isAllowed;
  }

  /** Returns the values that override the node file, by {@code table.key}. */
  public Map<String, String> changes() {
    return changes;
  }

  Section radioTable() {
    return radioTable;
  }

  @Nullable NodeConfig changed() {
    return changed;
  }

  /** Takes what {@link SharedSettings#apply} has made of the values. */
  public void use(Map<String, String> values, NodeConfig config) {
    changes = values;
    changed = config;
  }

  /** Two readings of one node file are equal. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Steering that && isAllowed == that.isAllowed;
  }

  @Override
  public int hashCode() {
    return Boolean.hashCode(isAllowed);
  }
}
