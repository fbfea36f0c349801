package org.d3sync.internal.lab.scenario;

import java.util.List;
import java.util.function.Supplier;

/** Something that a run does, or judges, once so many frames have passed. */
record Step(double frame, Supplier<List<Check>> action) {
  /** Returns a step that judges nothing. */
  static Step doing(double frame, Runnable action) {
    return new Step(
        frame,
        () -> {
          action.run();
          return List.of();
        });
  }
}
