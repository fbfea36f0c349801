package org.d3sync.internal.mailbox;

import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.d3sync.internal.routing.DataPort;
import org.d3sync.internal.routing.Resumption;
import org.d3sync.internal.store.Store;
import org.d3sync.internal.table.LongTable;
import org.d3sync.internal.transport.Message;

/**
 * How far each stream of reliable messages has got, on the disk. By them a restarted node knows a
 * repeat.
 */
final class StreamCursors {
  private static final int MAX_STREAMS = 8192;

  /**
   * One stream.
   *
   * @param serial of its last message
   */
  private record Cursor(long serial, int run, long resumption) {
    static final int BYTES = Long.BYTES + Integer.BYTES + Long.BYTES;
  }

  private final Store store;

  /** As earlier runs left them. It never changes, so the timing thread may read it. */
  private final LongTable<Cursor> inherited = new LongTable<>();

  /** The one that has been quiet longest comes first. */
  private final Map<Long, Cursor> current = new LinkedHashMap<>();

  StreamCursors(Store store) {
    this.store = store;
    store.take(Store.Shelf.STREAMS).entrySet().stream()
        .map(each -> Map.entry(each.getKey(), read(each.getValue())))
        .sorted(Comparator.comparingLong(each -> each.getValue().serial))
        .forEach(each -> current.put(each.getKey(), each.getValue()));
    current.forEach(inherited::add);
  }

  private static Cursor read(ByteBuffer in) {
    return new Cursor(in.getLong(), in.getInt(), in.getLong());
  }

  /** Returns the highest serial so far, or 0. */
  long lastSerial() {
    return current.values().stream().mapToLong(Cursor::serial).max().orElse(0);
  }

  /** For the timing thread. See {@link DataPort#resume}. */
  long resume(Message message) {
    Cursor cursor = inherited.get(Numbering.streamOf(message));
    if (cursor == null) {
      return store.isWhole() && inherited.size() < MAX_STREAMS
          ? Resumption.FRESH
          : Resumption.UNKNOWN;
    }
    return cursor.run == message.run() ? cursor.resumption : Resumption.UNKNOWN;
  }

  /** Must be part of the commit that stores the message. */
  void advance(Numbering message, long serial) {
    Cursor last = current.remove(message.stream());
    long before = last != null && last.run == message.run() ? last.resumption : Resumption.of(0, 0);
    Cursor next = new Cursor(serial, message.run(), Resumption.after(before, message.sequence()));
    current.put(message.stream(), next);
    store.put(
        Store.Shelf.STREAMS,
        message.stream(),
        ByteBuffer.allocate(Cursor.BYTES)
            .putLong(serial)
            .putInt(next.run)
            .putLong(next.resumption)
            .array());
    if (current.size() > MAX_STREAMS) {
      long quietest = current.keySet().iterator().next();
      current.remove(quietest);
      store.put(Store.Shelf.STREAMS, quietest, null);
    }
  }
}
