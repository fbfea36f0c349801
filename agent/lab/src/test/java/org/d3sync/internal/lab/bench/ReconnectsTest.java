package org.d3sync.internal.lab.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mock;

import java.util.concurrent.atomic.AtomicInteger;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.lab.broker.EmbeddedBroker;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class ReconnectsTest {
  @Test
  @Tag("soak")
  void theNodeComesOnlineAgainAfterEveryCut() {
    AtomicInteger connections = new AtomicInteger();
    try (EmbeddedBroker broker = EmbeddedBroker.start(0)) {
      Reconnects result =
          Reconnects.measure(10, mock(SlotTimer.class), broker.url(), connections::incrementAndGet);

      assertThat(connections).hasValue(11);
      assertThat(result.last().heapBytes()).isPositive();
    }
  }
}
