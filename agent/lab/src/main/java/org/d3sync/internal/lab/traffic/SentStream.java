package org.d3sync.internal.lab.traffic;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.d3sync.internal.mailbox.Fate;

/**
 * The best-effort messages that one run of a node numbers alike: those for one receiver and port.
 * One that expires or is replaced in the sender's queue takes no number, so each gets its place
 * only when a later one shows that it has left.
 */
final class SentStream {
  private final Queue<Parcel> unplaced = new ArrayDeque<>();
  private final List<Parcel> placed = new ArrayList<>();
  private int firstDoubtfulSerial = Integer.MAX_VALUE;

  void add(Parcel parcel) {
    parcel.stream = this;
    unplaced.add(parcel);
  }

  /** Returns how many messages left before this one, which has arrived somewhere. */
  int placeOf(Parcel parcel) {
    while (!unplaced.isEmpty() && unplaced.element().serial <= parcel.serial) {
      Parcel next = unplaced.remove();
      if (next.serial < parcel.serial && mayHaveVanished(next)) {
        firstDoubtfulSerial = Math.min(firstDoubtfulSerial, next.serial);
      }
      if (next.fate != Fate.EXPIRED && next.fate != Fate.REPLACED) {
        next.place = placed.size();
        placed.add(next);
      }
    }
    return parcel.place;
  }

  /** A process that is killed takes with it the fates that it has not yet told. */
  private static boolean mayHaveVanished(Parcel parcel) {
    return parcel.account.flow.terms().mayVanish()
        && (parcel.fate == null || parcel.fate == Fate.STOPPED)
        && !parcel.hasArrived();
  }

  /** Returns whether the place that this message was given is certain. */
  boolean isCertain(Parcel parcel) {
    return parcel.serial <= firstDoubtfulSerial;
  }

  Parcel at(int place) {
    return placed.get(place);
  }
}
