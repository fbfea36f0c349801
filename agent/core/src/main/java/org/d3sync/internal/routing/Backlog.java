package org.d3sync.internal.routing;

/** Whether any of the user's messages has gone without a fate for too long. */
final class Backlog {
  /** Longer than a search for a route, so that a message which finds none has failed by then. */
  static final int OVERDUE_FRAMES = 150;

  // For each of the last frames: its first ticket, and how many of its messages are under way.
  private final long[] firstTickets = new long[OVERDUE_FRAMES];
  private final int[] underWay = new int[OVERDUE_FRAMES];
  private int present;
  private int overdue;
  private long tickets;

  /** Notes one more message, and returns its ticket. They count from 0. */
  long add() {
    underWay[present]++;
    return tickets++;
  }

  void finish(long ticket) {
    for (int age = 0; age < OVERDUE_FRAMES; age++) {
      int frame = Math.floorMod(present - age, OVERDUE_FRAMES);
      if (ticket >= firstTickets[frame]) {
        underWay[frame]--;
        return;
      }
    }
    overdue--;
  }

  /** Makes all messages a frame older. */
  void onFrame() {
    present = (present + 1) % OVERDUE_FRAMES;
    overdue += underWay[present];
    underWay[present] = 0;
    firstTickets[present] = tickets;
  }

  boolean hasOverdue() {
    return overdue > 0;
  }
}
