package org.d3sync.internal.lab.dashboard;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Findings of one weight, in the order in which they were made. */
final class Findings {
  private final List<Finding> found = new ArrayList<>();

  void add(Finding finding) {
    found.add(finding);
  }

  /** Adds one finding {@linkplain Finding#about about} all the names, or none for none. */
  void add(String kind, List<String> names, String one, String several) {
    if (!names.isEmpty()) {
      add(Finding.about(kind, names, one, several));
    }
  }

  void add(String kind, String name, String words) {
    add(kind, List.of(name), words, words);
  }

  boolean isEmpty() {
    return found.isEmpty();
  }

  boolean names(String node) {
    return found.stream().anyMatch(finding -> finding.nodes().contains(node));
  }

  boolean affects(String node) {
    return found.stream().anyMatch(finding -> finding.affected().contains(node));
  }

  Stream<Finding> stream() {
    return found.stream();
  }
}
