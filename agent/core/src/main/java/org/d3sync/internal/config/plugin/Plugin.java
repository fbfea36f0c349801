package org.d3sync.internal.config.plugin;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.d3sync.rule.SlotRule;

/** One rule of a user's jar. */
public final class Plugin {
  private final Supplier<SlotRule> constructor;
  private final AtomicBoolean failed = new AtomicBoolean();

  public Plugin(Supplier<SlotRule> constructor) {
    this.constructor = constructor;
  }

  /** Runs the user's constructor, which may throw anything. */
  public SlotRule create() {
    return constructor.get();
  }

  /** Notes a failure, and returns whether it is the first in this process. */
  public boolean noteFailure() {
    return !failed.getAndSet(true);
  }
}
