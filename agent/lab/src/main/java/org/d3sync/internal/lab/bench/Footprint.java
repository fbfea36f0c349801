package org.d3sync.internal.lab.bench;

import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.d3sync.internal.config.key.KeyFile;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.lab.air.Children;
import org.d3sync.internal.lab.air.OpenAir;
import org.d3sync.internal.link.seal.KeyRing;
import org.d3sync.internal.link.seal.SharedKey;

/**
 * What one {@code d3sync run} process with a key, a store and MQTT costs among nine others on a
 * simulated air.
 *
 * @param listeningNanos from its launch until its radio listens
 * @param peakResidentBytes since its launch
 * @param coreShare of one core, while it has a slot
 */
public record Footprint(
    long listeningNanos, long peakResidentBytes, double coreShare, int threads) {
  public static final int NODES = 10;

  private static final long PATIENCE_NANOS = 300_000_000_000L;
  private static final long POLL_MILLIS = 10;

  /**
   * Measures for so many seconds once the node has joined.
   *
   * @param d3sync the command, to which {@code run} and its flags are added
   * @param prioritise is run by the air's threads
   */
  public static Footprint measure(int seconds, List<String> d3sync, URI broker, Runnable prioritise)
      throws InterruptedException {
    AtomicBoolean goOn = new AtomicBoolean(true);
    try (Children children = new Children();
        OpenAir air = new OpenAir(children.folder.resolve("air"), 1, 0, news -> {}, prioritise)) {
      CompletableFuture<Void> served =
          CompletableFuture.runAsync(
              () -> {
                prioritise.run();
                air.serve(goOn::get);
              },
              task -> new Thread(task, "air").start());
      try {
        KeyFile.create(
            children.folder.resolve("network.key"),
            new KeyRing(List.of(SharedKey.draw(new SecureRandom()))));
        for (int peer = 1; peer < NODES; peer++) {
          Node.launch("peer" + peer, "", d3sync, children).awaitLog("listening as");
        }
        return measure(seconds, "[mqtt]\nurl = '" + broker + "'", d3sync, children);
      } finally {
        goOn.set(false);
        served.join();
      }
    } catch (IOException e) {
      throw new HardwareException(
          "cannot measure the footprint ("
              + e.getMessage()
              + "). It needs Linux and 1 GB of memory",
          e);
    }
  }

  private static Footprint measure(int seconds, String mqtt, List<String> d3sync, Children children)
      throws IOException, InterruptedException {
    long launchedNanos = System.nanoTime();
    Node node = Node.launch("measured", mqtt, d3sync, children);
    node.awaitLog("listening as");
    long listeningNanos = System.nanoTime() - launchedNanos;
    node.awaitLog("connected to the MQTT broker");
    node.awaitLog("joined");
    long cpuBeforeNanos = node.cpuNanos();
    TimeUnit.SECONDS.sleep(seconds);
    return new Footprint(
        listeningNanos,
        node.status("VmHWM") * 1024,
        (double) (node.cpuNanos() - cpuBeforeNanos) / (seconds * 1e9),
        (int) node.status("Threads"));
  }

  private record Node(Process process, Path log) {
    static Node launch(String name, String more, List<String> d3sync, Children children)
        throws IOException {
      String text =
          """
          node = { name = '%1$s', socket = '%1$s.sock', data_dir = '%1$s' }
          network = { slots = 100, slot = '10ms', key_file = 'network.key' }
          radio = { board = 'sim-nrf24', air = 'air' }
          """
              .formatted(name);
      List<String> command = new ArrayList<>(d3sync);
      command.addAll(
          List.of("run", "--config", children.write(name + ".toml", text + more).toString()));
      Path log = children.folder.resolve(name + ".log");
      return new Node(children.start(command, log), log);
    }

    void awaitLog(String words) throws IOException, InterruptedException {
      long startNanos = System.nanoTime();
      while (!Files.readString(log, StandardCharsets.ISO_8859_1).contains(words)) {
        if (!process.isAlive() || System.nanoTime() - startNanos > PATIENCE_NANOS) {
          throw new IOException("a node did not log \"" + words + "\": " + Files.readString(log));
        }
        Thread.sleep(POLL_MILLIS);
      }
    }

    long cpuNanos() throws IOException {
      return process
          .info()
          .totalCpuDuration()
          .orElseThrow(() -> new IOException("the node has ended"))
          .toNanos();
    }

    /** Returns a number from the kernel's account of the process. */
    long status(String key) throws IOException {
      for (String line : Files.readAllLines(Path.of("/proc/" + process.pid() + "/status"))) {
        if (line.startsWith(key + ":")) {
          return Long.parseLong(line.replaceAll("\\D", ""));
        }
      }
      throw new IOException("the kernel gives no " + key);
    }
  }
}
