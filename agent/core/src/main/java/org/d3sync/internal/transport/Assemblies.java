package org.d3sync.internal.transport;

import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.table.Pool;
import org.jspecify.annotations.Nullable;

/** One neighbour's fragmented envelopes that are not whole yet. */
final class Assemblies {
  /** An envelope that has not grown for so long has been given up by its sender. */
  static final int MAX_IDLE_FRAMES = 128;

  private final Pool<Assembly> pool;
  private final int capacity;
  private final int maxBrokenFrames;

  /** The one that grew last is the last. */
  private final List<Assembly> open = new ArrayList<>(16);

  /** One with a hole, which only a repeat can fill, is kept for {@code maxBrokenFrames}. */
  Assemblies(Pool<Assembly> pool, int capacity, int maxBrokenFrames) {
    this.maxBrokenFrames = maxBrokenFrames;
    this.pool = pool;
    this.capacity = capacity;
  }

  int size() {
    return open.size();
  }

  Assembly get(int index) {
    return open.get(index);
  }

  @Nullable Assembly find(int number) {
    for (int i = open.size() - 1; i >= 0; i--) {
      if (open.get(i).number == number) {
        return open.get(i);
      }
    }
    return null;
  }

  /** Returns the one with this number, which is new if need be. */
  Assembly open(int number) {
    Assembly assembly = find(number);
    if (assembly != null) {
      open.remove(open.lastIndexOf(assembly));
    } else {
      assembly = (open.size() == capacity ? open.remove(0) : pool.take()).begin(number);
    }
    open.add(assembly);
    return assembly;
  }

  void close(int number) {
    Assembly assembly = find(number);
    if (assembly != null) {
      pool.release(open.remove(open.lastIndexOf(assembly)));
    }
  }

  void onFrame() {
    for (int i = open.size() - 1; i >= 0; i--) {
      Assembly assembly = open.get(i);
      if (++assembly.idleFrames > (assembly.hasHole() ? maxBrokenFrames : MAX_IDLE_FRAMES)) {
        pool.release(open.remove(i));
      }
    }
  }

  void clear() {
    while (!open.isEmpty()) {
      pool.release(open.remove(0));
    }
  }
}
