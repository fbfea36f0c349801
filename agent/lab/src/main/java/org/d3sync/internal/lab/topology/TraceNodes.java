package org.d3sync.internal.lab.topology;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.d3sync.internal.lab.table.Table;
import org.d3sync.internal.text.Printable;

/**
 * The nodes that a trace names. If all names are numbers that a node can have, they stay so.
 * Otherwise they are addresses, and the nodes count in order of appearance.
 */
final class TraceNodes {
  private static final Pattern NUMBER = Pattern.compile("0*([0-9]{1,4})(?:[.,]0*)?");
  private static final int MAX_NAME_CHARS = 64;
  private static final int NO_NUMBER = -1;

  private final Map<String, Integer> indexes = new HashMap<>();
  private final List<Integer> numbers = new ArrayList<>();
  private String firstAddress = "";

  /** Returns how many other nodes appeared before the one in this cell. */
  int indexOf(Table.Row row, String column) {
    String text = row.text(column);
    Matcher digits = NUMBER.matcher(text);
    String name = digits.matches() ? digits.group(1) : text;
    Integer known = indexes.get(name);
    if (known != null) {
      return known;
    }
    if (numbers.size() == TopologyKeys.MAX_NODES || name.length() > MAX_NAME_CHARS) {
      throw row.error(
          "%s is past the limit of %d nodes, with names of up to %d characters. Keep to those"
              .formatted(column, TopologyKeys.MAX_NODES, MAX_NAME_CHARS));
    }
    boolean isNumber = digits.matches() && Integer.parseInt(name) < TopologyKeys.MAX_NODES;
    if (!isNumber && firstAddress.isEmpty()) {
      firstAddress = name;
    }
    indexes.put(name, numbers.size());
    numbers.add(isNumber ? Integer.parseInt(name) : NO_NUMBER);
    return numbers.size() - 1;
  }

  /** Is final only once all rows have been read. */
  int numberOf(int index) {
    return firstAddress.isEmpty() ? numbers.get(index) : index;
  }

  int count() {
    return firstAddress.isEmpty()
        ? 1 + numbers.stream().mapToInt(number -> number).max().orElse(-1)
        : numbers.size();
  }

  /** One mistyped number would renumber all the others. */
  Optional<String> warning() {
    return firstAddress.isEmpty() || numbers.stream().allMatch(number -> number == NO_NUMBER)
        ? Optional.empty()
        : Optional.of(
            "\"%s\" is no number from 0 to %d, so all nodes count in order of appearance"
                .formatted(Printable.revealed(firstAddress), TopologyKeys.MAX_NODES - 1));
  }
}
