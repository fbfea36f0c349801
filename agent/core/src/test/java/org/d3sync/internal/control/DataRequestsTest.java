package org.d3sync.internal.control;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.mockito.Mockito.mock;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.Outgoing;
import org.d3sync.internal.store.MemoryDisk;
import org.d3sync.internal.telemetry.Eventually;
import org.d3sync.internal.telemetry.FakeNode;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The socket's data requests on a real mailbox, with the test as the timing thread of node 3. */
@Timeout(120)
class DataRequestsTest {
  @TempDir Path folder;
  private final Mailbox mailbox = Mailbox.open(3, mock(SlotTimer.class), MemoryDisk.quickStore());
  private final List<Client> clients = new ArrayList<>();
  private Path socket;
  private ControlServer server;

  private final class Client {
    final SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(socket));
    final BufferedReader reader = new BufferedReader(Channels.newReader(channel, UTF_8));

    Client() throws IOException {
      clients.add(this);
    }

    /** The keys are JSON with single quotes. */
    Client ask(String verb, String keys) throws IOException {
      String line = "{'request':'" + verb + (keys.isEmpty() ? "'" : "'," + keys) + "}\n";
      channel.write(UTF_8.encode(line.replace('\'', '"')));
      return this;
    }

    JsonObject next() throws IOException {
      return JsonParser.parseString(reader.readLine()).getAsJsonObject();
    }

    String next(String key) throws IOException {
      return next().get(key).getAsString();
    }
  }

  @BeforeEach
  void start() {
    socket = folder.resolve("agent.sock");
    server = ControlServer.start(FakeNode.config(socket, null), new FakeNode(), mailbox);
  }

  @AfterEach
  void close() throws IOException {
    for (Client client : clients) {
      client.channel.close();
    }
    server.close();
    mailbox.close();
  }

  private String take() {
    Message message = new Message();
    Eventually.holds(() -> assertThat(mailbox.poll(message)).isTrue());
    String text = new String(Arrays.copyOf(message.bytes(), message.length()), UTF_8);
    return message.delivery() + " " + message.peerId() + " " + text;
  }

  private boolean deliver(int from, String text) {
    Message message = new Message();
    byte[] bytes = text.getBytes(UTF_8);
    message.set(Delivery.RELIABLE, from, bytes, bytes.length);
    return mailbox.deliver(message);
  }

  private Client receiver(String keys) throws IOException {
    Client client = new Client().ask("receive", keys);
    assertThat(client.next("type")).isEqualTo("ready");
    return client;
  }

  private void fillQueue() {
    for (int i = 0; i < Mailbox.OUTBOX_MESSAGES; i++) {
      assertThat(mailbox.offer(Outgoing.of(Delivery.BROADCAST, 0, new byte[0]))).isPresent();
    }
  }

  @Test
  void requestsRunAheadAndRepliesKeepTheirOrderAlsoAfterTheLastRequest() throws IOException {
    Client client =
        new Client()
            .ask("send", "'text':'ä','to':7,'reliable':true")
            .ask("send", "'base64':'aGk=\\n','to':7")
            .ask("limits", "")
            .ask("send", "'text':'" + "x".repeat(2048) + "','to':null");
    client.channel.shutdownOutput();
    assertThat(List.of(take(), take(), take()))
        .containsExactly("RELIABLE 7 ä", "ADDRESSED 7 hi", "BROADCAST 0 " + "x".repeat(2048));
    mailbox.finished(2, Outcome.SENT);
    mailbox.finished(1, Outcome.SENT);
    mailbox.finished(0, Outcome.DELIVERED);
    assertThat(client.next("outcome")).isEqualTo("delivered");
    assertThat(client.next("outcome")).isEqualTo("sent");
    assertThat(client.next())
        .isEqualTo(
            JsonParser.parseString(
                """
                {schema: 1, ok: true, message_bytes: 2048, broadcast_packet_bytes: 21,
                 addressed_packet_bytes: 14, queue_messages: 256, confirm: true}
                """));
    assertThat(client.next("outcome")).isEqualTo("sent");
    assertThat(client.reader.readLine()).isNull();
  }

  @Test
  void aWrongRequestIsRefusedWithItsCauseAndSendsNothing() throws IOException {
    String[][] cases = {
      {"send", "", "either text or base64"},
      {"send", "'text':'a','base64':'YQ=='", "either text or base64"},
      {"send", "'text':5", "text must be"},
      {"send", "'text':'\\ud800'", "surrogate"},
      {"send", "'base64':'a-_!'", "standard alphabet"},
      {"send", "'text':'" + "ä".repeat(1025) + "'", "2050 bytes is too long"},
      {"send", "'text':'a','too':7", "only these keys"},
      {"send", "'text':'a','to':'7'", "to must be"},
      {"send", "'text':'a','to':0", "to must be"},
      {"send", "'text':'a','to':7.5", "to must be"},
      {"send", "'text':'a','to':16777215", "to must be"},
      {"send", "'text':'a','to':[7]", "to must be"},
      {"send", "'text':'a','to':3", "own ID"},
      {"send", "'text':'a','reliable':true", "needs the receiver"},
      {"send", "'text':'a','to':7,'reliable':'yes'", "true or false"},
      {"send", "'text':'a','to':7,'chained':true", "chained is for"},
      {"receive", "'count':0", "count must be"},
      {"receive", "'bytes':1e99", "bytes must be"},
      {"receive", "'form':7", "only these keys"},
    };
    Client client = new Client();
    for (String[] each : cases) {
      JsonObject reply = client.ask(each[0], each[1]).next();
      assertThat(reply.get("error").getAsString()).as(each[1]).isEqualTo("bad_request");
      assertThat(reply.get("message").getAsString()).contains(each[2]);
    }
    assertThat(mailbox.poll(new Message())).isFalse();
  }

  @Test
  void atAFullQueueASenderIsToldOrWaits() throws IOException {
    fillQueue();
    Client client = new Client().ask("send", "'text':'no','wait':false").ask("send", "'text':'in'");
    assertThat(client.next("error")).isEqualTo("queue_full");
    for (int i = 0; i < Mailbox.OUTBOX_MESSAGES; i++) {
      assertThat(take()).isEqualTo("BROADCAST 0 ");
      mailbox.finished(i, Outcome.SENT);
    }
    assertThat(take()).isEqualTo("BROADCAST 0 in");
    mailbox.close();
    assertThat(client.next("error")).isEqualTo("stopped");
  }

  @Test
  void sendersThatLeaveWhileTheyWaitFreeTheirPlaces() throws IOException {
    fillQueue();
    for (int i = 0; i < ControlServer.MAX_CLIENTS; i++) {
      assertThat(new Client().ask("limits", "").ask("send", "'text':'a'").next("ok"))
          .isEqualTo("true");
    }
    assertThat(new Client().next("error")).isEqualTo("busy");
    for (Client client : clients) {
      client.channel.close();
    }
    Eventually.holds(
        () ->
            assertThatCode(() -> new ControlClient(socket).state(30_000_000_000L))
                .doesNotThrowAnyException());
  }

  @Test
  void afterAFailureNoChainedMessageIsSentButOthersAre() throws IOException {
    String reliable = "'to':7,'reliable':true,";
    Client client = new Client().ask("send", reliable + "'chained':true,'text':'1'");
    take();
    mailbox.finished(0, Outcome.NO_ANSWER);
    assertThat(client.next("error")).isEqualTo("no_answer");
    client.ask("send", reliable + "'chained':true,'text':'2'");
    client.ask("send", "'to':8,'reliable':true,'text':'3'");
    assertThat(take()).isEqualTo("RELIABLE 8 3");
    assertThat(client.next("error")).isEqualTo("earlier_failed");
    client.ask("send", reliable + "'text':'4'");
    assertThat(take()).isEqualTo("RELIABLE 7 4");
  }

  @Test
  void aReceiverGetsWhatWaitedAndGapsAndTakesNoMoreThanItAskedFor() throws IOException {
    deliver(8, "filtered");
    deliver(7, "\"\n");
    mailbox.missed(7, 0, Delivery.RELIABLE, 4, 2);
    deliver(7, "second");
    deliver(7, "third");
    deliver(7, "fourth");
    Client first = receiver("'from':7,'count':2");
    assertThat(first.next("text")).isEqualTo("\"\n");
    assertThat(first.next())
        .isEqualTo(
            JsonParser.parseString(
                "{schema: 1, type: gap, from: 7, delivery: reliable, seq: 4, count: 2}"));
    assertThat(first.next("text")).isEqualTo("second");
    assertThat(first.reader.readLine()).isNull();
    Client second = receiver("'bytes':9");
    assertThat(second.next("text")).isEqualTo("filtered");
    assertThat(second.next("text")).isEqualTo("third");
    assertThat(second.reader.readLine()).isNull();
    assertThat(receiver("").next("text")).isEqualTo("fourth");
  }

  @Test
  void aKeptMessageGetsATicketByWhichAnotherClientFetchesItsFate() throws IOException {
    Client sender = new Client();
    sender.ask("send", "'to':7,'keep_ms':86400000,'text':'1'");
    JsonObject kept = sender.next();
    assertThat(kept.get("outcome").getAsString()).isEqualTo("kept");
    String ticket = "'ticket':" + kept.get("ticket");
    Client other = new Client();
    other.ask("fate", ticket);
    assertThat(other.next("outcome")).isEqualTo("kept");
    other.ask("fate", ticket + ",'wait':true");
    assertThat(take()).isEqualTo("RELIABLE 7 1");
    mailbox.finished(0, Outcome.DELIVERED);
    assertThat(other.next("outcome")).isEqualTo("delivered");
    other.ask("fate", "'ticket':5");
    assertThat(other.next("error")).isEqualTo("unknown_ticket");
    for (String wrong :
        List.of("", ",'to':7,'latest':true", ",'to':7,'reliable':false", ",'to':3")) {
      other.ask("send", "'keep_ms':1,'text':'1'" + wrong);
      assertThat(other.next("error")).as(wrong).isEqualTo("bad_request");
    }
  }

  @Test
  void aStuckReaderHoldsSendersBackUntilItGoesAwayAndTheOtherLosesNothing() throws Exception {
    Client stuck = receiver("");
    Client reading = receiver("");
    String padding = " ".repeat(2000);
    int delivered = 0;
    int read = 0;
    while (deliver(7, delivered + padding)) {
      delivered++;
      assertThat(delivered).as("memory is bounded").isLessThan(5000);
      if (delivered <= Mailbox.INBOX_MESSAGES) {
        assertThat(reading.next("text")).isEqualTo(read++ + padding);
      }
    }
    stuck.channel.close();
    while (read < delivered) {
      assertThat(reading.next("text")).isEqualTo(read++ + padding);
    }
    for (int i = 0; i < 2 * Mailbox.INBOX_MESSAGES; i++) {
      assertThat(deliver(7, "more")).isTrue();
      assertThat(reading.next("text")).isEqualTo("more");
    }
  }

  @Test
  void whatArrivesAfterAReaderHasGoneWaitsForTheNext() throws IOException {
    Client gone = receiver("");
    gone.channel.shutdownOutput();
    deliver(7, "kept");
    assertThat(gone.reader.readLine()).isNull();
    assertThat(receiver("").next("text")).isEqualTo("kept");
  }

  @Test
  void timeGivesTheMeshsClockOnceThereIsOne() throws IOException {
    Client client = new Client();
    assertThat(client.ask("time", "").next("error")).isEqualTo("no_clock");
    long hourNanos = 3_600_000_000_000L;
    long beforeNanos = System.nanoTime();
    mailbox.frameBegan(5, hourNanos, 0, 0, 77);
    long afterNanos = System.nanoTime();

    JsonObject time = client.ask("time", "").next();

    long intoFrameNanos = time.get("network_ns").getAsLong() - 5 * hourNanos;
    assertThat(time.get("monotonic_ns").getAsLong() - intoFrameNanos)
        .isBetween(beforeNanos, afterNanos);
    assertThat(time.get("epoch").getAsInt()).isEqualTo(77);
  }
}
