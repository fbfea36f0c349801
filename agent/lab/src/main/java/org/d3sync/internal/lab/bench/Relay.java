package org.d3sync.internal.lab.bench;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.CompletableFuture;
import org.d3sync.internal.config.mqtt.BrokerUrl;

/**
 * Stands between one node and its broker, on loopback, and cuts each connection that has come up.
 */
final class Relay implements AutoCloseable {
  private static final int PATIENCE_MILLIS = 30_000;

  private final URI broker;
  private final ServerSocket listener;

  Relay(URI broker) throws IOException {
    this.broker = broker;
    listener = new ServerSocket(0, 1, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}));
    listener.setSoTimeout(PATIENCE_MILLIS);
  }

  URI url() {
    return URI.create("tcp://127.0.0.1:" + listener.getLocalPort());
  }

  /**
   * Carries the next connection until the node has said that it is online, which it does last.
   *
   * @param beforeCut is run then
   */
  void carryOne(Runnable beforeCut) throws IOException {
    CompletableFuture<Void> downstream;
    try (Socket node = listener.accept();
        Socket upstream = new Socket(BrokerUrl.host(broker), BrokerUrl.port(broker))) {
      node.setSoTimeout(PATIENCE_MILLIS);
      downstream =
          CompletableFuture.runAsync(
              () -> copy(upstream, node), task -> new Thread(task, "relay").start());
      StringBuilder said = new StringBuilder();
      byte[] buffer = new byte[4096];
      while (said.indexOf("online") < 0) {
        int count = node.getInputStream().read(buffer);
        if (count < 0) {
          throw new IOException("the node hung up");
        }
        upstream.getOutputStream().write(buffer, 0, count);
        said.append(new String(buffer, 0, count, StandardCharsets.ISO_8859_1));
      }
      beforeCut.run();
    }
    downstream.join();
  }

  private static void copy(Socket from, Socket to) {
    try {
      from.getInputStream().transferTo(to.getOutputStream());
    } catch (IOException cut) {
      // Every connection ends so.
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }
}
