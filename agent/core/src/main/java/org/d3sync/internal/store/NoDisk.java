package org.d3sync.internal.store;

import java.util.List;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The disk of a node that has nowhere to write. */
public record NoDisk(String unusable) implements Disk {
  @Override
  public Boot boot() {
    return new Boot(0, 0);
  }

  @Override
  public Contents load() {
    return new Contents(new TreeMap<>(), false, null);
  }

  @Override
  public void commit(List<Change> changes, Consumer<@Nullable String> done) {
    done.accept(unusable);
  }
}
