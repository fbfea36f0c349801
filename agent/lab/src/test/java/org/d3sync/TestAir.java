package org.d3sync;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.d3sync.internal.lab.air.OpenAir;
import org.d3sync.internal.runtime.Boards;

/** A shared air in this JVM, and the nodes that a test starts on it. */
final class TestAir implements AutoCloseable {
  static final Duration PATIENCE = Duration.ofSeconds(90);

  private final Path folder;
  private final List<Node> nodes = new ArrayList<>();
  private final CompletableFuture<Void> ended;
  private volatile boolean open = true;

  TestAir(Path folder, double loss) {
    this.folder = folder;
    CompletableFuture<Boolean> listening = new CompletableFuture<>();
    ended =
        CompletableFuture.runAsync(
            () -> {
              try (OpenAir air =
                  new OpenAir(
                      folder.resolve("air.sock"), 1, loss, news -> {}, Boards::prioritise)) {
                listening.complete(true);
                Boards.prioritise();
                air.serve(() -> open);
              }
            },
            task -> new Thread(task, "air").start());
    CompletableFuture.anyOf(listening, ended).join();
  }

  /** Writes the file of the node {@code n<id>}, with further tables at its end. */
  Path nodeFile(int id, String tables) throws IOException {
    return Files.writeString(
        folder.resolve(id + ".toml"),
        """
        [node]
        name = "n%1$s"
        id = %1$s
        socket = "%1$s.sock"
        data_dir = "%1$s.data"
        host_latency = "5ms"
        [network]
        slots = 6
        slot = "15ms"
        [radio]
        board = "sim-nrf24"
        air = "air.sock"
        %2$s
        """
            .formatted(id, tables));
  }

  Node start(int id) throws IOException {
    return start(id, "");
  }

  Node start(int id, String tables) throws IOException {
    Node node = Node.start(nodeFile(id, tables));
    nodes.add(node);
    return node;
  }

  void awaitSettled() throws InterruptedException {
    for (Node node : nodes) {
      assertThat(node.awaitSettled(PATIENCE)).as(() -> node.status().toString()).isTrue();
    }
  }

  /** Passes over gaps, which a loaded machine may cause on any air. */
  static Arrival.Message nextMessage(Node node) throws InterruptedException {
    while (true) {
      if (node.receive(PATIENCE).orElseThrow() instanceof Arrival.Message message) {
        return message;
      }
    }
  }

  @Override
  public void close() {
    nodes.forEach(Node::close);
    open = false;
    ended.join();
  }
}
