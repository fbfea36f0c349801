package org.d3sync.internal.sim;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Who hears whom: directed links between nodes that are counted from 0. Immutable and sparse, so a
 * question about a node costs what its neighbourhood holds.
 */
public final class Topology {
  private final List<List<RadioLink>> outgoing;
  private final List<List<RadioLink>> incoming;

  /** Of several links from one node to another, the last counts. */
  public Topology(int nodes, Collection<RadioLink> links) {
    List<Map<Integer, RadioLink>> from = new ArrayList<>();
    List<Map<Integer, RadioLink>> to = new ArrayList<>();
    for (int node = 0; node < nodes; node++) {
      from.add(new TreeMap<>());
      to.add(new TreeMap<>());
    }
    for (RadioLink link : links) {
      from.get(link.from()).put(link.to(), link);
      to.get(link.to()).put(link.from(), link);
    }
    outgoing = from.stream().map(byNode -> List.copyOf(byNode.values())).toList();
    incoming = to.stream().map(byNode -> List.copyOf(byNode.values())).toList();
  }

  /** Returns nodes that all hear each other perfectly. */
  public static Topology complete(int nodes) {
    List<RadioLink> links = new ArrayList<>();
    for (int from = 0; from < nodes; from++) {
      for (int to = 0; to < nodes; to++) {
        if (from != to) {
          links.add(RadioLink.perfect(from, to));
        }
      }
    }
    return new Topology(nodes, links);
  }

  public int nodes() {
    return outgoing.size();
  }

  public List<RadioLink> links() {
    return outgoing.stream().flatMap(List::stream).toList();
  }

  /** Returns the links to those who hear the sender, in order of node. */
  public List<RadioLink> linksFrom(int sender) {
    return outgoing.get(sender);
  }

  /** Returns the links from those whom the receiver hears, in order of node. */
  public List<RadioLink> linksTo(int receiver) {
    return incoming.get(receiver);
  }

  /**
   * Returns, in order, the nodes that this one hears, that hear it, or that share a hearer with it.
   */
  public List<Integer> conflictsOf(int node) {
    Set<Integer> conflicts = new TreeSet<>();
    linksTo(node).forEach(link -> conflicts.add(link.from()));
    for (RadioLink heard : linksFrom(node)) {
      conflicts.add(heard.to());
      linksTo(heard.to()).forEach(link -> conflicts.add(link.from()));
    }
    conflicts.remove(node);
    return List.copyOf(conflicts);
  }

  /** Returns for each node the lowest one that it is connected to, over links either way. */
  public int[] components() {
    int[] lowest = new int[nodes()];
    Arrays.fill(lowest, -1);
    Deque<Integer> reached = new ArrayDeque<>();
    for (int first = 0; first < nodes(); first++) {
      reached.add(first);
      while (!reached.isEmpty()) {
        int node = reached.remove();
        if (lowest[node] < 0) {
          lowest[node] = first;
          linksFrom(node).forEach(link -> reached.add(link.to()));
          linksTo(node).forEach(link -> reached.add(link.from()));
        }
      }
    }
    return lowest;
  }

  /** Returns a copy with these links too, each in place of any between the same nodes. */
  public Topology with(Collection<RadioLink> added) {
    return new Topology(nodes(), Stream.concat(links().stream(), added.stream()).toList());
  }

  /** Returns it without the links that match. */
  public Topology without(Predicate<RadioLink> cut) {
    if (outgoing.stream().flatMap(List::stream).noneMatch(cut)) {
      return this;
    }
    return new Topology(nodes(), links().stream().filter(cut.negate()).toList());
  }
}
