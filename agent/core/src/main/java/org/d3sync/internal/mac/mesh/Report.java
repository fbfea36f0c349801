package org.d3sync.internal.mac.mesh;

import java.util.stream.Stream;

/** A few of a node's neighbours, as it names them with each beacon. Filled again and again. */
final class Report {
  static final int MAX_ENTRIES = 3;

  /** In place of a quality: the sender no longer hears that node. */
  static final int GONE = 0;

  static final int GOOD_QUALITY = 9;
  static final int BEST_QUALITY = 15;

  /** An age stops here, and is then older than any other. */
  static final int MAX_AGE_FRAMES = 255;

  static final class Entry {
    int id;
    int position;
    int weight;

    /** The share of that node's beacons that the sender hears, in fifteenths, or {@link #GONE}. */
    int quality;

    int ageFrames;

    /** Whether the sender hears that node in quiet cells only. */
    boolean isDrowned;
  }

  private final Entry[] entries =
      Stream.generate(Entry::new).limit(MAX_ENTRIES).toArray(Entry[]::new);
  private int size;

  int size() {
    return size;
  }

  Entry get(int index) {
    return entries[index];
  }

  void clear() {
    size = 0;
  }

  /** Returns a further entry, for the caller to fill. */
  Entry add() {
    return entries[size++];
  }

  boolean names(int id) {
    for (int i = 0; i < size; i++) {
      if (entries[i].id == id) {
        return true;
      }
    }
    return false;
  }
}
