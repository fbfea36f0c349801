package org.d3sync.internal.lab.dashboard;

import java.util.HashMap;
import java.util.Map;

/** Remembers from one assessment to the next since when a symptom has lasted. */
final class Onsets {
  private Map<String, Long> before = new HashMap<>();
  private Map<String, Long> present = new HashMap<>();
  private long frame;

  /** Begins an assessment. A symptom that the last one did not note is forgotten. */
  void begin(long newFrame) {
    frame = newFrame;
    before = present;
    present = new HashMap<>();
  }

  /** Notes that a subject has the symptom now, and returns for how many frames it has had it. */
  long note(String symptom, String subject) {
    return frame
        - present.computeIfAbsent(symptom + "/" + subject, key -> before.getOrDefault(key, frame));
  }
}
