package org.d3sync.internal.cli.corpus;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mock;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.mailbox.Arrival;
import org.d3sync.internal.mailbox.Fate;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.Subscription;
import org.d3sync.internal.store.Disk;
import org.d3sync.internal.store.SqliteDisk;
import org.d3sync.internal.store.Store;
import org.d3sync.internal.transport.Message;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The message store of release 0.4.0 gives back all that its node was told. */
class CorpusStoreTest {
  private static final long DELIVERED_TICKET = 2028570364000001L;
  private static final long WAITING_TICKET = 2028570364000002L;

  @TempDir Path data;

  @Test
  @Timeout(60)
  void arrivalsKeptMessagesAndFatesAreAllThere() throws IOException, InterruptedException {
    Corpus.copy(Corpus.files("store/messages.sqlite").get(0).getParent(), data);
    try (Store store = new Store(SqliteDisk.open(data, new Disk.Boot(1, 0)), System::nanoTime);
        Mailbox mailbox = Mailbox.open(1, mock(SlotTimer.class), store)) {
      mailbox.inherit();
      assertThat(firstText(mailbox, 0)).isEqualTo("not read yet");
      assertThat(firstText(mailbox, 7)).isEqualTo("kept by its sender");
      assertThat(mailbox.keeper().fateOf(DELIVERED_TICKET).orElseThrow())
          .isCompletedWithValue(Fate.DELIVERED);
      assertThat(mailbox.keeper().fateOf(WAITING_TICKET).orElseThrow()).isNotDone();

      Message kept = new Message();
      while (!mailbox.poll(kept)) {
        mailbox.onFrame();
        Thread.sleep(10);
      }
      assertThat(kept.peerId()).isEqualTo(9);
      assertThat(new String(kept.bytes(), 0, kept.length(), UTF_8)).isEqualTo("still waits");
    }
  }

  private static String firstText(Mailbox mailbox, int port) throws InterruptedException {
    try (Subscription reader = mailbox.subscribe(port)) {
      Arrival.Received message = (Arrival.Received) reader.poll(Duration.ofSeconds(30));
      assertThat(message.senderId()).isEqualTo(2);
      return new String(message.bytes(), UTF_8);
    }
  }
}
