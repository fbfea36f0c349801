package org.d3sync.internal.cli.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;

/** A user's program on an agent's socket. It shares no code with the agent. */
final class SocketClient implements AutoCloseable {
  private final SocketChannel channel;
  private final BufferedReader lines;

  SocketClient(Path socket) throws IOException {
    channel = SocketChannel.open(UnixDomainSocketAddress.of(socket));
    lines = new BufferedReader(Channels.newReader(channel, UTF_8));
  }

  JsonObject ask(String request) throws IOException {
    write(request);
    return read();
  }

  void write(String line) throws IOException {
    channel.write(UTF_8.encode(line + "\n"));
  }

  JsonObject read() throws IOException {
    String line = lines.readLine();
    assertThat(line).as("a line from the agent").isNotNull();
    return LocalTestbed.parse(line);
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
