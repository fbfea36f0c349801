package org.d3sync.internal.mac.mesh;

import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Chooses whom this node names, and enters what its neighbours name into the table. */
final class Reports {
  private final int id;
  private final int slots;
  private final TwoHopTable table;
  private final MeshClock clock;
  private final RandomGenerator random;
  private int cursor;
  private boolean toldOfDrowning;

  Reports(int id, int slots, TwoHopTable table, MeshClock clock, RandomGenerator random) {
    this.id = id;
    this.slots = slots;
    this.table = table;
    this.clock = clock;
    this.random = random;
  }

  /** News goes first, but one place always goes round all neighbours. */
  void fill(Report report, long slot) {
    report.clear();
    for (KnownNode node = freshestNews(report); node != null; node = freshestNews(report)) {
      name(node, report, slot);
    }
    for (int i = 0; i < table.size() && report.size() < Report.MAX_ENTRIES; i++) {
      cursor = (cursor + 1) % table.size();
      KnownNode node = table.get(cursor);
      if (node.isNeighbour() && !report.names(node.id)) {
        name(node, report, slot);
      }
    }
  }

  private @Nullable KnownNode freshestNews(Report report) {
    if (report.size() == Report.MAX_ENTRIES - 1) {
      return null;
    }
    KnownNode freshest = null;
    int equals = 0;
    for (int i = 0; i < table.size(); i++) {
      KnownNode node = table.get(i);
      if (node.news == 0 || report.names(node.id)) {
        continue;
      }
      if (freshest == null || node.news > freshest.news) {
        freshest = node;
        equals = 1;
      } else if (node.news == freshest.news && random.nextInt(++equals) == 0) {
        freshest = node;
      }
    }
    return freshest;
  }

  private void name(KnownNode node, Report report, long slot) {
    Report.Entry entry = report.add();
    entry.id = node.id;
    entry.position = clock.commonPosition(node.position);
    entry.weight = node.weight;
    entry.quality = node.isNeighbour() ? node.quality() : Report.GONE;
    entry.isDrowned = node.isNeighbour() && node.link.isDrowned() && node.news > 0;
    entry.ageFrames = clock.ageFrames(node.changedSlot, slot);
    node.news = Math.max(0, node.news - 1);
  }

  /** Takes a neighbour's report from this slot. Of all words on a node, the newest wins. */
  void read(KnownNode relay, Report report, long slot) {
    for (int i = 0; i < report.size(); i++) {
      Report.Entry entry = report.get(i);
      if (entry.id == id) {
        relay.link.returnQuality = entry.quality;
        relay.link.beaconsSinceNamed = 0;
        toldOfDrowning |= entry.isDrowned;
      } else if (entry.quality == Report.GONE) {
        table.onGone(relay, entry.id);
      } else if (entry.id != relay.id) {
        KnownNode node = table.onNamed(relay, entry.id, entry.quality);
        if (node != null && isNewer(entry, node, slot)) {
          table.place(
              node,
              clock.ownPosition(entry.position),
              entry.weight,
              slot - (long) entry.ageFrames * slots);
        }
      }
    }
  }

  /**
   * Returns whether a neighbour has said, since the last call, that this node's beacons drown
   * there.
   */
  boolean takeDrowning() {
    boolean told = toldOfDrowning;
    toldOfDrowning = false;
    return told;
  }

  private boolean isNewer(Report.Entry entry, KnownNode node, long slot) {
    int knownAge = clock.ageFrames(node.changedSlot, slot);
    return entry.ageFrames < knownAge || (knownAge == Report.MAX_AGE_FRAMES && !node.isNeighbour());
  }
}
