package org.d3sync.internal.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.Mockito.mock;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.schema.Schema;
import org.d3sync.internal.schema.State;
import org.d3sync.internal.store.MemoryDisk;
import org.d3sync.internal.telemetry.Eventually;
import org.d3sync.internal.telemetry.FakeNode;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class ControlServerTest {
  private static final long TIMEOUT_NANOS = 30_000_000_000L;
  private static final String STATUS = "{\"request\":\"status\"}";

  @TempDir Path folder;
  private final FakeNode node = new FakeNode();
  private final List<AutoCloseable> opened = new ArrayList<>();
  private final Mailbox mailbox =
      keep(Mailbox.open(3, mock(SlotTimer.class), MemoryDisk.quickStore()));
  private Path socket;

  @BeforeEach
  void choosePath() {
    socket = folder.resolve("agent.sock");
  }

  @AfterEach
  void closeAll() throws Exception {
    for (AutoCloseable resource : opened) {
      resource.close();
    }
  }

  private <T extends AutoCloseable> T keep(T resource) {
    opened.add(resource);
    return resource;
  }

  private ControlServer start() {
    return keep(ControlServer.start(FakeNode.config(socket, null), node, mailbox));
  }

  private SocketChannel connect() throws IOException {
    return keep(SocketChannel.open(UnixDomainSocketAddress.of(socket)));
  }

  private JsonObject state() throws AgentUnavailableException {
    return new ControlClient(socket).stateJson(TIMEOUT_NANOS);
  }

  /** Sends the text and returns each reply's error code, or "ok". */
  private List<String> outcomes(String text) throws IOException {
    SocketChannel channel = connect();
    channel.write(StandardCharsets.UTF_8.encode(text));
    channel.shutdownOutput();
    return new BufferedReader(Channels.newReader(channel, StandardCharsets.UTF_8))
        .lines()
        .map(line -> JsonParser.parseString(line).getAsJsonObject())
        .map(reply -> reply.get("ok").getAsBoolean() ? "ok" : reply.get("error").getAsString())
        .toList();
  }

  @Test
  void servesTheStateToOwnerAndGroupAndCleansUp() throws Exception {
    socket = folder.resolve("new/folder/agent.sock");
    ControlServer server = start();
    SocketChannel idle = connect();
    assertThat(state())
        .isEqualTo(Schema.toTree(State.of(FakeNode.config(socket, null), node.status())));
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(socket)))
        .isEqualTo("rw-rw----");
    server.close();
    assertThat(socket).doesNotExist();
    assertThat(idle.read(ByteBuffer.allocate(1))).isEqualTo(-1);
  }

  @Test
  void aBadLineGetsAnErrorAndTheNextOneAnAnswer() throws IOException {
    start();
    List<String> bad =
        List.of("status", "[]", "{}", "{\"request\":1}", STATUS + "x", "[".repeat(60_000));
    assertThat(outcomes(String.join("\n", bad))).hasSameSizeAs(bad).containsOnly("bad_request");
    assertThat(
            outcomes(
                "{\"request\":\"dance\"}\n{\"request\":\"status\",\"schema\":2}\n\n"
                    + ("\uFEFF" + STATUS + "\r\n" + STATUS)))
        .containsExactly("unknown_request", "unknown_schema", "ok", "ok");
  }

  @Test
  void aLineMayBeAsLongAsTheLimitAndNoLonger() throws IOException {
    start();
    String longest = " ".repeat(ControlServer.MAX_REQUEST_BYTES - STATUS.length()) + STATUS;
    assertThat(outcomes(longest + "\n")).containsExactly("ok");
    assertThat(outcomes(" " + longest)).containsExactly("too_long");
  }

  @Test
  void oneClientTooManyIsToldUntilAnotherLeaves() throws IOException {
    start();
    SocketChannel first = connect();
    for (int i = 1; i < ControlServer.MAX_CLIENTS; i++) {
      connect();
    }
    assertThatThrownBy(this::state).hasMessageContaining("already has 16 clients");
    first.close();
    Eventually.holds(() -> assertThatCode(this::state).doesNotThrowAnyException());
  }

  @Test
  void aSilentClientIsDropped() throws IOException {
    keep(ControlServer.start(FakeNode.config(socket, null), node, mailbox, 50_000_000));
    assertThat(connect().read(ByteBuffer.allocate(1))).isEqualTo(-1);
  }

  @Test
  void aStaleSocketIsReplaced() throws Exception {
    ServerSocketChannel.open(StandardProtocolFamily.UNIX)
        .bind(UnixDomainSocketAddress.of(socket))
        .close();
    assertThatThrownBy(this::state).hasMessageContaining("no agent is running");
    start();
    assertThat(state().get("node").getAsString()).isEqualTo("pi-03");
  }

  @Test
  void aLiveAgentKeepsItsSocket() throws Exception {
    start();
    assertThatThrownBy(this::start)
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("another agent is running", "node.socket");
    assertThat(state().get("node").getAsString()).isEqualTo("pi-03");
  }

  @Test
  void nothingButItsOwnSocketIsEverDeleted() throws IOException {
    ControlServer server = start();
    Files.delete(socket);
    Path notes = Files.writeString(socket, "notes");
    server.close();
    assertThatThrownBy(this::start).hasMessageContaining("is not a socket");
    socket = Files.createSymbolicLink(folder.resolve("link"), notes);
    assertThatThrownBy(this::start).hasMessageContaining("is not a socket");
    socket = notes.resolve("below.sock");
    assertThatThrownBy(this::start).hasMessageContaining("is not a folder");
    assertThat(notes).hasContent("notes");
  }

  @Test
  void theClientGivesUpOnAFrozenAgent() throws IOException {
    keep(ServerSocketChannel.open(StandardProtocolFamily.UNIX))
        .bind(UnixDomainSocketAddress.of(socket));
    assertThatThrownBy(() -> new ControlClient(socket).state(50_000_000))
        .hasMessageContaining("does not answer");
  }
}
