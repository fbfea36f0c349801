package org.d3sync.internal.lab.change;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** What went wrong with which nodes. Nodes with the same fault share a sentence. */
public final class Faults {
  private static final int MAX_NAMES = 6;
  private static final int MAX_SENTENCES = 4;

  private final Map<String, List<String>> namesByFault = new LinkedHashMap<>();

  /** The fault follows one name or several, so it is in the past tense. */
  public void add(String name, String fault) {
    namesByFault.computeIfAbsent(fault, first -> new ArrayList<>()).add(name);
  }

  public boolean isEmpty() {
    return namesByFault.isEmpty();
  }

  public boolean concern(String name) {
    return namesByFault.values().stream().anyMatch(names -> names.contains(name));
  }

  public String describe() {
    return namesByFault.entrySet().stream()
            .limit(MAX_SENTENCES)
            .map(
                each ->
                    list(each.getValue())
                        + " "
                        + each.getKey()
                        + (each.getKey().endsWith(".") ? "" : "."))
            .collect(Collectors.joining(" "))
        + (namesByFault.size() > MAX_SENTENCES ? " More nodes failed." : "");
  }

  public static String list(List<String> names) {
    String first = String.join(", ", names.subList(0, Math.min(names.size(), MAX_NAMES)));
    return names.size() > MAX_NAMES
        ? first + " and " + (names.size() - MAX_NAMES) + " more"
        : first;
  }
}
