package org.d3sync.junit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.d3sync.Node;
import org.d3sync.internal.config.syntax.ScratchFolders;
import org.d3sync.internal.lab.air.OpenAir;

/**
 * A simulated air in real time, for nodes that the test starts in its own JVM. {@link Lab#air}
 * makes one.
 */
public final class Air {
  private final Path folder;
  private final OpenAir air;
  private final Thread thread;
  private final List<Node> nodes = new ArrayList<>();
  private volatile boolean closed;

  Air(double loss, long seed) throws IOException {
    folder = Files.createTempDirectory("d3sync-air");
    air = new OpenAir(folder.resolve("air.sock"), seed, loss, line -> {}, () -> {});
    thread =
        new Thread(
            () -> {
              try (air) {
                air.serve(() -> !closed);
              }
            },
            "d3sync-air");
    thread.setDaemon(true);
    thread.start();
  }

  /**
   * Starts a node with an emulated nRF24, which lasts until the end of the test.
   *
   * @param id its ID on the air
   * @param network the lines of its {@code [network]} table, and any tables after that. Slots of 20
   *     ms or more suit a busy machine.
   */
  public Node start(int id, String... network) throws IOException {
    String text =
        "[node]\nname = 'node-%1$d'\nid = %1$d\nsocket = '%1$d.sock'\ndata_dir = '%1$d.data'\nhost_latency = '2ms'\n[radio]\nboard = 'sim-nrf24'\nair = 'air.sock'\n[network]\n"
            .formatted(id);
    Node node =
        Node.start(
            Files.writeString(folder.resolve(id + ".toml"), text + String.join("\n", network)));
    nodes.add(node);
    return node;
  }

  void close() {
    nodes.forEach(Node::close);
    closed = true;
    try {
      thread.join();
      ScratchFolders.remove(folder);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
