package org.d3sync.internal.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EventHeapTest {
  private static final Comparator<Event> BY_TIME_THEN_ORDER =
      Comparator.<Event>comparingLong(event -> event.timeNanos)
          .thenComparingLong(event -> event.order);

  @ParameterizedTest(name = "seed {0}")
  @ValueSource(longs = {1, 2, 3})
  void theFirstEventIsTheEarliestWhateverWasAddedMovedOrRemoved(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<Event> events = Stream.generate(() -> new Event(() -> {}, false)).limit(200).toList();
    EventHeap heap = new EventHeap();
    Event never = heap.first();

    for (long order = 0; order < 5_000; order++) {
      Event event = events.get(random.nextInt(events.size()));
      switch (random.nextInt(5)) {
        case 0 -> heap.remove(event);
        case 1 -> heap.remove(heap.first() == never ? event : heap.first());
        // Few times, so that many events share one.
        default -> heap.put(event, order / 100 + random.nextInt(20), order);
      }

      Event earliest =
          events.stream().filter(Event::isQueued).min(BY_TIME_THEN_ORDER).orElse(never);
      assertThat(heap.first()).as("seed %d, step %d", seed, order).isSameAs(earliest);
      assertThat(heap.firstNanos()).isEqualTo(earliest.timeNanos);
    }
  }
}
