package org.d3sync.internal.node;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;
import org.jspecify.annotations.Nullable;

/** Carries events from the timing thread to one consumer, and keeps the counters. */
final class EventQueue implements Reporter {
  private static final int CAPACITY = 1024;

  /** Kinds that can come with every packet or frame are passed on this rarely. */
  private static final long REPEAT_NANOS = 60_000_000_000L;

  private static final Set<EventKind> REPEATING =
      EnumSet.of(
          EventKind.FOREIGN_BEACON,
          EventKind.CORRUPT_BEACON,
          EventKind.SETTINGS_MISMATCH,
          EventKind.OTHER_PROTOCOL,
          EventKind.DUPLICATE_ID,
          EventKind.STALLED,
          EventKind.TOO_MANY_ROUTES,
          EventKind.RULE_FAILED,
          EventKind.RULE_LATE,
          EventKind.AIRTIME_SPENT);

  private record Entry(EventKind kind, long frame, int peerId, @Nullable String message) {}

  final long[] counts = new long[Counter.values().length];
  private final long[] quietUntilNanos = new long[EventKind.values().length];
  private final Queue<Entry> entries = new ConcurrentLinkedQueue<>();
  private final AtomicInteger size = new AtomicInteger();
  private long frame;
  private long nowNanos;

  EventQueue() {
    Arrays.fill(quietUntilNanos, Long.MIN_VALUE);
  }

  /** Dates the events that follow. */
  void advance(long frame, long nowNanos) {
    this.frame = frame;
    this.nowNanos = nowNanos;
  }

  @Override
  @SuppressWarnings("EnumOrdinal") // An EnumMap would box every count.
  public void add(Counter counter, int amount) {
    counts[counter.ordinal()] += amount;
  }

  @Override
  @SuppressWarnings("EnumOrdinal")
  public void event(EventKind kind, int peerId) {
    if (REPEATING.contains(kind)) {
      if (nowNanos < quietUntilNanos[kind.ordinal()]) {
        return;
      }
      quietUntilNanos[kind.ordinal()] = nowNanos + REPEAT_NANOS;
    }
    add(new Entry(kind, frame, peerId, null));
  }

  /** Adds an event that brings its own words. */
  void event(EventKind kind, String message) {
    add(new Entry(kind, frame, NodeId.NONE, message));
  }

  private void add(Entry entry) {
    if (size.get() >= CAPACITY) {
      count(Counter.EVENTS_DROPPED);
    } else {
      size.incrementAndGet();
      entries.add(entry);
    }
  }

  /** For the consumer's thread, which also pays for the wording. */
  @Nullable NodeEvent poll() {
    Entry entry = entries.poll();
    if (entry == null) {
      return null;
    }
    size.decrementAndGet();
    String message = entry.message();
    return new NodeEvent(
        entry.kind(),
        entry.frame(),
        entry.peerId(),
        message == null ? EventWording.of(entry.kind(), entry.peerId()) : message);
  }
}
