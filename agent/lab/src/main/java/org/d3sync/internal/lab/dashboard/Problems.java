package org.d3sync.internal.lab.dashboard;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.d3sync.internal.lab.dashboard.Views.Problem;

/** Problems in the order in which they were found. */
final class Problems {
  private final List<Problem> found = new ArrayList<>();

  void add(Problem problem) {
    found.add(problem);
  }

  void add(String kind, String name, String words) {
    add(new Problem(kind, List.of(name), name + " " + words));
  }

  /**
   * Adds one problem for all the names, with the words for one or for several, or none for none.
   */
  void add(String kind, List<String> names, String one, String several) {
    if (!names.isEmpty()) {
      add(new Problem(kind, names, Names.sentence(names, one, several)));
    }
  }

  boolean isEmpty() {
    return found.isEmpty();
  }

  Stream<Problem> stream() {
    return found.stream();
  }
}
