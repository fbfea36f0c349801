package org.d3sync.internal.table;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Values by number, in the order in which they were added or last {@linkplain #use used}. */
public final class LongTable<T> {
  /** One place of the table. It is used again after its removal, so read {@link #later} first. */
  public static final class Entry<T> {
    private long key;
    private @Nullable T value;
    private @Nullable Entry<T> inBucket;
    private @Nullable Entry<T> earlier;
    private @Nullable Entry<T> later;

    private Entry() {}

    public long key() {
      return key;
    }

    public T value() {
      return Objects.requireNonNull(value);
    }

    public @Nullable Entry<T> later() {
      return later;
    }
  }

  private static final int FIRST_BUCKETS = 16;

  private List<@Nullable Entry<T>> buckets = emptyBuckets(FIRST_BUCKETS);
  private @Nullable Entry<T> first;
  private @Nullable Entry<T> last;
  private @Nullable Entry<T> spare;
  private int size;

  public LongTable() {
    for (int i = 0; i < FIRST_BUCKETS; i++) {
      Entry<T> entry = new Entry<>();
      entry.inBucket = spare;
      spare = entry;
    }
  }

  private static <T> List<@Nullable Entry<T>> emptyBuckets(int count) {
    return new ArrayList<>(Collections.<@Nullable Entry<T>>nCopies(count, null));
  }

  public int size() {
    return size;
  }

  /** Returns the entry that was added or used longest ago. */
  public @Nullable Entry<T> first() {
    return first;
  }

  public @Nullable T get(long key) {
    Entry<T> entry = find(key);
    return entry == null ? null : entry.value;
  }

  /** As {@link #get}, and makes the entry the last. */
  public @Nullable T use(long key) {
    Entry<T> entry = find(key);
    if (entry == null) {
      return null;
    }
    unlink(entry);
    append(entry);
    return entry.value;
  }

  /** The key must be new. */
  public void add(long key, T value) {
    if (++size > buckets.size()) {
      buckets = emptyBuckets(4 * buckets.size());
      for (Entry<T> each = first; each != null; each = each.later) {
        file(each);
      }
    }
    Entry<T> entry = spare == null ? new Entry<>() : spare;
    spare = entry.inBucket;
    entry.key = key;
    entry.value = value;
    file(entry);
    append(entry);
  }

  /** Returns the value that the key had. */
  public @Nullable T remove(long key) {
    int index = bucketOf(key);
    Entry<T> before = null;
    Entry<T> entry = buckets.get(index);
    while (entry != null && entry.key != key) {
      before = entry;
      entry = entry.inBucket;
    }
    if (entry == null) {
      return null;
    }
    if (before == null) {
      buckets.set(index, entry.inBucket);
    } else {
      before.inBucket = entry.inBucket;
    }
    unlink(entry);
    entry.inBucket = spare;
    spare = entry;
    size--;
    T value = entry.value;
    entry.value = null;
    return value;
  }

  /** Removes and returns the first value if the table holds so many, to make room for another. */
  public @Nullable T removeFirstOf(int capacity) {
    return first == null || size < capacity ? null : remove(first.key);
  }

  private @Nullable Entry<T> find(long key) {
    Entry<T> entry = buckets.get(bucketOf(key));
    while (entry != null && entry.key != key) {
      entry = entry.inBucket;
    }
    return entry;
  }

  private int bucketOf(long key) {
    return (int) (((key ^ (key >>> 29)) * 0x9E3779B97F4A7C15L) >>> 40) & (buckets.size() - 1);
  }

  private void file(Entry<T> entry) {
    entry.inBucket = buckets.set(bucketOf(entry.key), entry);
  }

  private void append(Entry<T> entry) {
    entry.earlier = last;
    entry.later = null;
    if (last == null) {
      first = entry;
    } else {
      last.later = entry;
    }
    last = entry;
  }

  private void unlink(Entry<T> entry) {
    if (entry.earlier == null) {
      first = entry.later;
    } else {
      entry.earlier.later = entry.later;
    }
    if (entry.later == null) {
      last = entry.earlier;
    } else {
      entry.later.earlier = entry.earlier;
    }
  }
}
