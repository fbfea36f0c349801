package org.d3sync.internal.lab.remote;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.d3sync.internal.lab.change.Outcome;
import org.d3sync.internal.schema.State;

/** The nodes that a control for a whole network does not reach. Every one of them gets named. */
final class Absentees {
  /** A neighbour that everyone has missed this often has left the air. */
  private static final int GONE_FRAMES = 3;

  private final List<String> onTheAir = new ArrayList<>();
  private final List<String> offline = new ArrayList<>();
  private final List<String> unsteerable = new ArrayList<>();

  Absentees(List<FleetNode> known, List<FleetNode> reached) {
    Set<Integer> heardIds = new TreeSet<>();
    for (FleetNode node : known) {
      State state = node.state();
      if (node.isOnline() && state != null && state.fires()) {
        state.neighbours().stream()
            .filter(heard -> heard.silentFrames() < GONE_FRAMES)
            .forEach(heard -> heardIds.add(heard.id()));
      }
    }
    known.stream().filter(FleetNode::isOnline).forEach(node -> heardIds.remove(idOf(node)));
    Set<String> reachedNames = reached.stream().map(FleetNode::name).collect(Collectors.toSet());
    for (FleetNode node : known) {
      if (!node.isOnline()) {
        (heardIds.remove(idOf(node)) ? onTheAir : offline).add(node.name());
      } else if (!reachedNames.contains(node.name())) {
        unsteerable.add(node.name());
      }
    }
    heardIds.forEach(id -> onTheAir.add("id " + id));
  }

  private static int idOf(FleetNode node) {
    State state = node.state();
    return state == null ? node.info().id() : state.id();
  }

  /**
   * Returns why the settings must not change: nodes that disagree with a running ring go silent.
   */
  Optional<Outcome> refusal() {
    return refusal(
        onTheAir,
        "On the air, but not on the broker: %s. Other settings would silence the rest. Connect each or switch it off, and try again a few frames later.");
  }

  /** As {@link #refusal()}, for a change that is kept. A node that misses that cannot come back. */
  Optional<Outcome> refusalWithout(List<String> leftOut) {
    Predicate<String> counts =
        name -> !leftOut.contains(name) && !leftOut.contains(name.replaceFirst("^id ", ""));
    return refusal(
            onTheAir.stream().filter(counts).toList(),
            "On the air, but not on the broker: %s. A change would cut each off. Connect it, switch it off, or leave it out, with --without or the page's checkbox.")
        .or(
            () ->
                refusal(
                    offline.stream().filter(counts).toList(),
                    "Offline: %s. A node that misses a change cannot join again until it is changed too. Start each, or leave it out, with --without or the page's checkbox."));
  }

  private static Optional<Outcome> refusal(List<String> names, String words) {
    return Optional.of(String.join(", ", names))
        .filter(list -> !list.isEmpty())
        .map(list -> new Outcome(false, words.replace("%s", list) + " Nothing has changed."));
  }

  Outcome addTo(Outcome outcome) {
    return new Outcome(
        outcome.ok(),
        outcome.message()
            + sentence("as on the air but not on the broker", onTheAir)
            + sentence("as offline", offline)
            + sentence("as it does not allow control", unsteerable));
  }

  private static String sentence(String why, List<String> names) {
    return names.isEmpty() ? "" : " Left out, " + why + ": " + String.join(", ", names) + ".";
  }
}
