package org.d3sync.internal.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mock;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.d3sync.internal.cli.Child;
import org.d3sync.internal.cli.Cli;
import org.d3sync.internal.cli.Main;
import org.d3sync.internal.cli.console.Pipes;
import org.d3sync.internal.config.NodeFile;
import org.d3sync.internal.control.ControlServer;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.Subscription;
import org.d3sync.internal.node.NodeEvent;
import org.d3sync.internal.node.NodeMonitor;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.node.Overrides;
import org.d3sync.internal.store.Disk;
import org.d3sync.internal.store.SqliteDisk;
import org.d3sync.internal.store.Store;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands on a real socket and mailbox, with the test as the timing thread of node 3. */
@Timeout(120)
class SendRecvCommandTest implements NodeMonitor {
  @TempDir Path folder;
  private Store store;
  private Mailbox mailbox;
  private final List<String> taken = new ArrayList<>();
  private volatile int[] neighbours = {7};
  private Path nodeFile;
  private ControlServer server;

  @Override
  public NodeStatus status() {
    return new NodeStatus(
        3,
        neighbours.length == 0 ? Phase.JOINING : Phase.JOINED,
        41,
        30,
        30,
        true,
        null,
        0,
        0,
        IntStream.of(neighbours)
            .mapToObj(id -> new NodeStatus.Neighbour(id, 30, 0, 0, null))
            .toList(),
        Map.of(),
        new NodeStatus.Airtime(0, 0),
        Overrides.NONE);
  }

  @Override
  public NodeEvent pollEvent() {
    return null;
  }

  @BeforeEach
  void startAgent() throws IOException {
    store =
        new Store(SqliteDisk.open(folder.resolve("data"), new Disk.Boot(1, 0)), System::nanoTime);
    mailbox = Mailbox.open(3, mock(SlotTimer.class), store);
    nodeFile =
        Files.writeString(
            folder.resolve("node.toml"),
            "[node]\nname='n'\nid=3\nsocket='agent.sock'\n[radio]\nboard='nrf24'\n");
    server = ControlServer.start(NodeFile.load(nodeFile), this, mailbox);
  }

  @AfterEach
  void stopAgent() {
    mailbox.close();
    server.close();
    store.close();
  }

  private Cli run(String input, OutputStream out, String command) {
    List<String> args = new ArrayList<>(List.of(command.split(" ")));
    args.addAll(List.of("--config", nodeFile.toString()));
    StringWriter text = new StringWriter();
    Pipes pipes = new Pipes(new ByteArrayInputStream(input.getBytes(UTF_8)), out);
    int code =
        Main.execute(
            pipes, new PrintWriter(text), new PrintWriter(text), args.toArray(String[]::new));
    return new Cli(
        code,
        out instanceof ByteArrayOutputStream kept ? kept.toString(UTF_8) : "",
        text.toString());
  }

  private Cli run(String command) {
    return run("", new ByteArrayOutputStream(), command);
  }

  /** Gives each message the outcome for its number, or none if that is null. */
  private Cli send(String input, String flags, IntFunction<Outcome> outcomes)
      throws InterruptedException {
    CompletableFuture<Cli> result =
        CompletableFuture.supplyAsync(
            () -> run(input, new ByteArrayOutputStream(), "send " + flags),
            task -> new Thread(task).start());
    Message message = new Message();
    while (!result.isDone()) {
      if (mailbox.poll(message)) {
        Outcome outcome = outcomes.apply(taken.size());
        if (outcome != null) {
          mailbox.finished(taken.size(), outcome);
        }
        String text = new String(message.bytes(), 0, message.length(), UTF_8);
        taken.add(message.delivery() + " " + message.peerId() + " " + text);
      } else {
        Thread.sleep(1);
      }
    }
    return result.join();
  }

  private void deliver(int from, String text) {
    deliver(from, Delivery.BROADCAST, text);
  }

  private void deliver(int from, Delivery delivery, String text) {
    Message message = new Message();
    byte[] bytes = text.getBytes(UTF_8);
    message.set(delivery, from, bytes, bytes.length);
    assertThat(mailbox.deliver(message)).isTrue();
  }

  @Test
  void sendCutsItsInputAsItIsTold() throws InterruptedException {
    String[][] runs = {
      {"ignored", "@grüße"},
      {"x".repeat(22), ""},
      {"x".repeat(2049), "--to 0x7"},
      {"a\r\n\nb", "--lines --reliable"},
      {"", "--size 2 abc"},
      {"", ""},
    };
    for (String[] each : runs) {
      assertThat(send(each[0], each[1], number -> Outcome.SENT)).isEqualTo(new Cli(0, "", ""));
    }
    assertThat(taken)
        .containsExactly(
            "BROADCAST 0 @grüße",
            "BROADCAST 0 " + "x".repeat(21),
            "BROADCAST 0 x",
            "ADDRESSED 7 " + "x".repeat(2048),
            "ADDRESSED 7 x",
            "RELIABLE 7 a\r\n",
            "RELIABLE 7 \n",
            "RELIABLE 7 b",
            "BROADCAST 0 ab",
            "BROADCAST 0 c");
  }

  @Test
  void sendCarriesMoreThanTheQueueHoldsInOrder() throws InterruptedException {
    List<String> lines = IntStream.range(0, 3000).mapToObj(number -> number + "\n").toList();
    assertThat(send(String.join("", lines), "--lines", number -> Outcome.SENT).code()).isZero();
    assertThat(taken).isEqualTo(lines.stream().map(line -> "BROADCAST 0 " + line).toList());
  }

  @Test
  void aReliableStreamEndsAtItsFirstFailureAndSaysHowFarItGot() throws InterruptedException {
    Cli run =
        send(
            "ab".repeat(2000),
            "--reliable --size 2",
            number -> number == 2 ? Outcome.NO_ANSWER : Outcome.DELIVERED);
    assertThat(run.code()).isEqualTo(1);
    assertThat(run.err()).contains("does not answer", "4 bytes in 2 messages confirmed by node 7");
    assertThat(taken).hasSize(3);
  }

  @Test
  void aLoneSenderIsToldWhatItWaitsFor() throws InterruptedException {
    neighbours = new int[0];
    Cli run = send("x".repeat(100_000), "--timeout 3s", number -> null);
    assertThat(run.code()).isEqualTo(1);
    assertThat(run.err())
        .contains("no other node has heard", "not finished after 3", "0 bytes in 0 messages");
    assertThat(taken).hasSizeLessThanOrEqualTo(Mailbox.OUTBOX_MESSAGES);
  }

  @Test
  void tooLongATextOrLineIsRefusedAndTheLinesBeforeItAreSent() throws InterruptedException {
    Cli text = run("send " + "x".repeat(2049));
    assertThat(text.code()).isEqualTo(2);
    assertThat(text.err()).contains("2049 bytes", "Pipe it in");
    Cli line = send("ok\n" + "x".repeat(2049) + "\nlater", "--lines", number -> Outcome.SENT);
    assertThat(line.code()).isEqualTo(2);
    assertThat(line.err()).contains("line 2 is over", "3 bytes in 1 message");
    assertThat(taken).containsExactly("BROADCAST 0 ok\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "send --to pi-03 a|is not a node's ID",
        "send --to 0 a|is not a node's ID",
        "send --to 0xFFFFFF a|is not a node's ID",
        "send --to 3 a|this node itself",
        "send --reliable a|hears 7, 8. Name it with --to",
        "send --size 2049|from 1 to 2048",
        "send --timeout soon a|--timeout",
        "send a b|Unmatched argument",
        "send \uFFFD|locale",
        "recv --count 0|1 or more",
        "recv --from x|is not a node's ID",
        "recv --socket a|Give one of them",
      })
  void badUsageNamesItsCause(String command, String cause) {
    neighbours = new int[] {7, 8};
    Cli run = run(command);
    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains(cause);
    assertThat(mailbox.poll(new Message())).isFalse();
  }

  @Test
  void withoutAnAgentBothNameTheCure() {
    server.close();
    for (Cli run : List.of(run("send a"), run("recv"))) {
      assertThat(run.code()).isEqualTo(1);
      assertThat(run.err()).contains("no agent is running", "d3sync run");
    }
  }

  @Test
  void recvEndsWhereItIsToldAndLeavesLaterMessages() throws InterruptedException {
    deliver(8, Delivery.RELIABLE, "confirmed");
    // It would be overtaken on its way to the disk. A reader that only looks leaves it in place.
    try (Subscription look = mailbox.subscribe(0)) {
      assertThat(look.peek(Duration.ofMinutes(1))).isNotNull();
    }
    deliver(8, "other");
    List.of("a", "b", "cdef", "\"", "last").forEach(text -> deliver(7, text));
    Cli counted = run("recv --from 7 --count 2");
    assertThat(counted.code()).isZero();
    assertThat(counted.out()).isEqualTo("ab");
    Cli cut = run("recv --from 7 --bytes 3");
    assertThat(cut.out()).isEqualTo("cde");
    assertThat(cut.err()).contains("cut 1 byte off");
    assertThat(run("recv --count 1").out()).as("skipped twice").isEqualTo("confirmed");
    assertThat(run("recv --json --count 1").json().get("text").getAsString()).isEqualTo("\"");

    Cli tooFew = run("recv --count 2 --idle 100ms");
    assertThat(tooFew.code()).isEqualTo(1);
    assertThat(tooFew.out()).isEqualTo("last");
    assertThat(tooFew.err()).contains("less came");
    Cli nothing = run("recv --idle 1ms --timeout 300ms");
    assertThat(nothing.code()).isEqualTo(1);
    assertThat(nothing.err()).contains("not finished after");
  }

  @Test
  void anOldBroadcastIsKeptOutOfAFileOrElseNamed() {
    deliver(7, "hello");
    mailbox.missed(7, 0, Delivery.BROADCAST, 1, 3);
    deliver(7, Delivery.RELIABLE, "photo");
    Cli filtered = run("recv --delivery reliable --count 1");
    assertThat(filtered.code()).isZero();
    assertThat(filtered.out()).isEqualTo("photo");
    assertThat(filtered.err()).doesNotContain("mixes");

    deliver(7, "hello");
    deliver(7, Delivery.RELIABLE, "pho");
    deliver(7, Delivery.RELIABLE, "to");
    assertThat(run("recv --count 3").err())
        .containsOnlyOnce(
            "mixes broadcast messages from node 7 with reliable messages from node 7");
  }

  @Test
  void recvNamesWhatIsMissing() {
    mailbox.missed(7, 0, Delivery.BROADCAST, 65535, 3);
    deliver(7, "a");
    Cli run = run("recv --count 1");
    assertThat(run.code()).isEqualTo(1);
    assertThat(run.out()).isEqualTo("a");
    assertThat(run.err())
        .contains(
            "missed 3 broadcast messages from node 7: seq 65535 to 1",
            "received 1 byte in 1 message, missed 3 messages");
  }

  @Test
  void recvWritesWhatAStoppedAgentStillHadAndFails() {
    deliver(7, "a");
    mailbox.close();
    Cli run = run("recv");
    assertThat(run.code()).isEqualTo(1);
    assertThat(run.out()).isEqualTo("a");
    assertThat(run.err()).contains("hung up");
  }

  @Test
  void aFullDiskIsAFailure() throws IOException {
    deliver(7, "a");
    OutputStream full =
        new OutputStream() {
          @Override
          public void write(int next) throws IOException {
            throw new IOException("No space left on device");
          }
        };
    Cli run = run("", full, "recv");
    assertThat(run.code()).isEqualTo(1);
    assertThat(run.err()).contains("cannot write to the standard output: No space");
  }

  @Test
  void aPipeWhoseReaderHasGoneEndsRecvWithTheCountThatWasWritten() throws Exception {
    Path err = folder.resolve("err");
    Process recv =
        new ProcessBuilder(Child.d3syncCommand("recv", "--config", nodeFile.toString()))
            .redirectError(err.toFile())
            .start();
    try {
      deliver(7, "a");
      assertThat(recv.getInputStream().read()).isEqualTo('a');
      recv.getInputStream().close();
      deliver(7, "b");
      assertThat(recv.waitFor()).isZero();
      assertThat(Files.readString(err)).contains("after 1 byte in 1 message", "--count");
    } finally {
      recv.destroyForcibly().waitFor();
    }
  }

  private static OutputStream failingAfter(int writes, String reason) {
    return new OutputStream() {
      private int left = writes;

      @Override
      public void write(int oneByte) throws IOException {
        if (left-- <= 0) {
          throw new IOException(reason);
        }
      }
    };
  }

  @Test
  void whatRecvCouldNotWriteStaysInTheInbox() {
    List.of("a", "b", "c", "d", "e").forEach(text -> deliver(7, text));
    Cli full = run("", failingAfter(0, "No space left on device"), "recv");
    assertThat(full.code()).isOne();
    Cli closed = run("", failingAfter(2, "Broken pipe"), "recv");
    assertThat(closed.code()).isZero();
    assertThat(closed.err()).contains("2 messages", "--count");
    assertThat(run("recv --count 3 --timeout 60s").out()).isEqualTo("cde");
  }

  @Test
  void aMarkedStreamIsWholeOnlyWithItsMarkAndAllItsBytes() {
    EndMark mark = new EndMark();
    mark.add("abcd".getBytes(UTF_8));
    Message end = new Message();
    end.set(Delivery.RELIABLE, 7, mark.toMessage(), mark.toMessage().length);
    for (String[] each :
        new String[][] {{"abcd", "missed 0"}, {"cd", "sent 4 bytes"}, {"abXd", "checksum"}}) {
      deliver(7, Delivery.RELIABLE, each[0]);
      mailbox.deliver(end);
      Cli run = run("recv --until-end");
      assertThat(run.out()).isEqualTo(each[0]);
      assertThat(run.err()).contains(each[1]);
      assertThat(run.code()).isEqualTo(each[0].equals("abcd") ? 0 : 1);
    }
    deliver(7, Delivery.RELIABLE, "ab");
    Cli cut = run("recv --until-end --idle 100ms");
    assertThat(cut.code()).isOne();
    assertThat(cut.err()).contains("incomplete");
  }

  @Test
  void sendMarksTheEndAfterItsInput() throws InterruptedException {
    assertThat(send("abcd", "--reliable --mark-end", number -> Outcome.DELIVERED).code()).isZero();
    assertThat(taken).hasSize(2).last().asString().contains("d3end");
  }
}
