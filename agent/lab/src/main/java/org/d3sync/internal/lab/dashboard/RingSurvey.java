package org.d3sync.internal.lab.dashboard;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.d3sync.internal.schema.State;
import org.jspecify.annotations.Nullable;

/**
 * Lays out the ring from measured offsets. The node that hears most gives the first positions, and
 * those whom it does not hear are placed from the offsets of others.
 */
final class RingSurvey {
  private final int slots;
  private final Map<Integer, Integer> positionById = new HashMap<>();

  private RingSurvey(int slots) {
    this.slots = slots;
  }

  /** Takes nodes with the same number of slots. The roll names those that do not report. */
  static Views.@Nullable Ring of(List<Report> firing, RollCall roll) {
    if (firing.isEmpty()) {
      return null;
    }
    List<State> unused = new ArrayList<>(firing.stream().map(Report::state).toList());
    unused.sort(Comparator.comparingInt(state -> -state.neighbours().size()));
    RingSurvey survey = new RingSurvey(unused.get(0).slots());
    survey.positionById.put(unused.get(0).id(), 0);
    boolean progress = true;
    while (progress) {
      progress = unused.removeIf(survey::place);
    }
    return survey.ring(firing, roll);
  }

  /** Places a node and whom it hears. Returns false if nothing ties it to the ring yet. */
  private boolean place(State state) {
    List<State.Neighbour> heard = state.neighbours();
    Integer own = positionById.get(state.id());
    for (int i = 0; own == null && i < heard.size(); i++) {
      Integer theirs = positionById.get(heard.get(i).id());
      own =
          theirs == null ? null : Math.floorMod((long) theirs - heard.get(i).offsetSlots(), slots);
    }
    if (own == null) {
      return false;
    }
    positionById.put(state.id(), own);
    for (int i = 0; i < heard.size() && positionById.size() <= State.MAX_NEIGHBOURS; i++) {
      positionById.putIfAbsent(
          heard.get(i).id(), Math.floorMod((long) own + heard.get(i).offsetSlots(), slots));
    }
    return true;
  }

  private Views.Ring ring(List<Report> firing, RollCall roll) {
    Map<Integer, Report> reportById = new HashMap<>();
    firing.forEach(report -> reportById.putIfAbsent(report.state().id(), report));
    List<Map.Entry<Integer, Integer>> places = new ArrayList<>(positionById.entrySet());
    places.sort(Map.Entry.<Integer, Integer>comparingByValue().thenComparing(Map.Entry::getKey));
    int low = slots / places.size();
    int high = low + (slots % places.size() == 0 ? 0 : 1);
    int agreeing = 0;
    List<Views.Share> shares = new ArrayList<>();
    for (int i = 0; i < places.size(); i++) {
      int id = places.get(i).getKey();
      int position = places.get(i).getValue();
      int next = i + 1 < places.size() ? places.get(i + 1).getValue() : slots;
      int share = next - position;
      Report report = reportById.get(id);
      TrackedNode known = roll.withId(id);
      agreeing += report != null && report.state().gapAfter() == share ? 1 : 0;
      shares.add(
          new Views.Share(
              report != null ? report.name() : known == null ? null : known.name(),
              id,
              position,
              share,
              share > 0 && share >= low && share <= high,
              report != null));
    }
    return new Views.Ring(slots, low, high, agreeing == firing.size(), shares);
  }
}
