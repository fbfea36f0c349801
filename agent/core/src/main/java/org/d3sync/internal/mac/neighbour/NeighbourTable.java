package org.d3sync.internal.mac.neighbour;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The nodes that this one hears, and where on the ring each last fired. */
public final class NeighbourTable {
  private static final int MAX_REMEMBERED = 16;

  private final int slots;
  private final List<Neighbour> entries = new ArrayList<>();
  private final LossEstimate networkLoss = new LossEstimate(LossEstimate.NETWORK_MEMORY);

  /** Those dropped last, oldest first. One that comes back shows how long a run of loss can be. */
  private final List<Neighbour> dropped = new ArrayList<>();

  /** By ID, with linear probing; a map would box a key for every beacon. */
  private @Nullable Neighbour[] table = new Neighbour[8];

  public NeighbourTable(int slots) {
    this.slots = slots;
  }

  /** Returns the most neighbours that a table for so many slots holds. */
  public static int capacity(int slots) {
    return 2 * slots + 16;
  }

  public int size() {
    return entries.size();
  }

  /** Returns a neighbour by its place in the order of the last {@link #sortFrom}. */
  public Neighbour get(int index) {
    return entries.get(index);
  }

  public @Nullable Neighbour find(int id) {
    return table[probe(id)];
  }

  /** Adds a neighbour, or returns null if there are far more already than could have a slot. */
  public @Nullable Neighbour add(int id, long slot, boolean confirmed) {
    if (entries.size() >= capacity(slots)) {
      return null;
    }
    Neighbour neighbour = new Neighbour(id, slot, confirmed);
    recall(neighbour, slot);
    readmit(neighbour);
    return neighbour;
  }

  /** Adds a neighbour whose record the caller has kept, with all its history. */
  public void readmit(Neighbour neighbour) {
    entries.add(neighbour);
    if (4 * entries.size() > table.length) {
      reindex(2 * table.length);
    } else {
      table[probe(neighbour.id)] = neighbour;
    }
  }

  private void recall(Neighbour neighbour, long slot) {
    for (int i = 0; i < dropped.size(); i++) {
      if (dropped.get(i).id == neighbour.id) {
        Neighbour before = dropped.remove(i);
        neighbour.inheritRuns(before);
        if (before.confirmed && neighbour.confirmed) {
          neighbour.runs().heardAfter(missedBeacons(before, slot));
        }
        return;
      }
    }
  }

  public void remove(Neighbour neighbour) {
    if (dropped.size() == MAX_REMEMBERED) {
      dropped.remove(0);
    }
    dropped.add(neighbour);
    entries.remove(neighbour);
    reindex(table.length);
  }

  public void clear() {
    entries.clear();
    dropped.clear();
    reindex(table.length);
  }

  /**
   * Notes that a neighbour is alive. Its silence until now was loss, unless it was finding a slot.
   */
  public void heard(Neighbour neighbour, long slot, boolean confirmed) {
    if (neighbour.confirmed && confirmed) {
      int missed = missedBeacons(neighbour, slot);
      neighbour.heardAfter(missed);
      networkLoss.heardAfter(missed);
    }
    neighbour.heardSlot = slot;
    neighbour.confirmed = confirmed;
  }

  private int missedBeacons(Neighbour neighbour, long slot) {
    return wholeFrames(slot - neighbour.heardSlot + slots / 2 - slots);
  }

  /**
   * Notes that a beacon in this slot echoed the neighbour, which therefore fired since its last
   * turn.
   */
  public void echoed(Neighbour neighbour, long slot) {
    neighbour.echoedSlot = slot - slotsSince(neighbour, slot);
  }

  private int slotsSince(Neighbour neighbour, long slot) {
    int offset = offset(neighbour, slot);
    return offset == 0 ? 0 : slots - offset;
  }

  /**
   * Learns from an echo in this slot whether its sender heard the neighbour that fired before it.
   * That shows runs of loss twice as soon as the node's own links would.
   */
  public void overheard(Neighbour before, Neighbour echoed, long slot) {
    if (echoed == before) {
      before.heardByNext();
    } else if (before.confirmed && !isBetween(echoed, before.heardSlot, slot)) {
      before.missedByNext = Math.min(before.missedByNext + 1, LossRuns.MAX_TIMEOUT_FRAMES);
    }
  }

  /**
   * Returns whether neither this node nor any that it hears has heard the neighbour for too long.
   */
  public boolean isGone(Neighbour neighbour, long nowSlot) {
    long aliveSlot = Math.max(neighbour.heardSlot, neighbour.echoedSlot);
    return timesOut(neighbour, wholeFrames(nowSlot - aliveSlot))
        || silentFrames(neighbour, nowSlot) >= LossRuns.MAX_TIMEOUT_FRAMES;
  }

  public int silentFrames(Neighbour neighbour, long nowSlot) {
    return wholeFrames(nowSlot - neighbour.heardSlot);
  }

  private int wholeFrames(long spanSlots) {
    return spanSlots < slots ? 0 : (int) (spanSlots / slots);
  }

  /**
   * Returns whether loss on the link with this neighbour cannot explain so many misses in a row.
   */
  public boolean timesOut(Neighbour neighbour, int misses) {
    return neighbour.seemsDead(misses) && outlastsCommonLoss(misses);
  }

  /**
   * Judges a silence by the loss of all links together. Runs are rare, so a link that has shown
   * none may be no better than the rest; but one bad link says nothing of the others.
   */
  private boolean outlastsCommonLoss(int silentFrames) {
    int runs = 0;
    int misses = 0;
    int lossyLinks = 0;
    for (int i = 0; i < entries.size(); i++) {
      LossRuns link = entries.get(i).runs();
      runs += link.runs();
      misses += link.misses();
      lossyLinks += link.runs() > 0 ? 1 : 0;
    }
    return lossyLinks < 2
        || (LossEstimate.timesOut(silentFrames, networkLoss.share())
            && LossRuns.timesOut(silentFrames, runs, misses));
  }

  /** Returns how many slots after this one the neighbour fires, from 0 to L−1. */
  public int offset(Neighbour neighbour, long fromSlot) {
    long ahead = neighbour.firedSlot - fromSlot;
    // Most are within a frame, and need no division.
    return ahead >= -slots && ahead < slots
        ? (int) (ahead < 0 ? ahead + slots : ahead)
        : Math.floorMod(ahead, slots);
  }

  /** Returns how many slots after this one the next neighbour stands; L if there is none. */
  public int leastOffset(long fromSlot) {
    int least = slots;
    for (int i = 0; i < entries.size(); i++) {
      least = Math.min(least, offset(entries.get(i), fromSlot));
    }
    return least;
  }

  /** Puts the entries in firing order from this slot on. Linear when they nearly are. */
  public void sortFrom(long slot) {
    for (int i = 1; i < entries.size(); i++) {
      Neighbour moving = entries.get(i);
      int offset = offset(moving, slot);
      int index = i;
      while (index > 0 && offset(entries.get(index - 1), slot) > offset) {
        entries.set(index, entries.get(index - 1));
        index--;
      }
      entries.set(index, moving);
    }
  }

  /** Returns whether a neighbour stands on the ring after the one slot and before the other. */
  public boolean anyBetween(long fromSlot, long toSlot) {
    for (int i = 0; i < entries.size(); i++) {
      if (isBetween(entries.get(i), fromSlot, toSlot)) {
        return true;
      }
    }
    return false;
  }

  public boolean isBetween(Neighbour neighbour, long fromSlot, long toSlot) {
    int offset = offset(neighbour, fromSlot);
    return offset > 0 && offset < toSlot - fromSlot;
  }

  private int probe(int id) {
    int mask = table.length - 1;
    int index = ((id * 0x9E3779B1) >>> 16) & mask;
    for (Neighbour found = table[index]; found != null && found.id != id; found = table[index]) {
      index = (index + 1) & mask;
    }
    return index;
  }

  private void reindex(int capacity) {
    table = capacity == table.length ? table : new Neighbour[capacity];
    Arrays.fill(table, null);
    for (int i = 0; i < entries.size(); i++) {
      table[probe(entries.get(i).id)] = entries.get(i);
    }
  }
}
