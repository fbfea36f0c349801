package org.d3sync.internal.cli.bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.lab.bench.Row;
import org.d3sync.internal.lab.store.RunStore;
import org.d3sync.internal.lab.store.StoreException;
import org.d3sync.internal.lab.store.Stored;
import org.d3sync.internal.lab.store.SyntheticRun;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code d3sync bench runs}. */
@Command(
    name = "runs",
    header = "Measure the size of a long stored run, and how long it takes to open.",
    description =
        "Writes a made-up run of 20 nodes with frames of 600 ms, and leaves it there for"
            + " `d3sync dashboard --data`. A week takes about 1.4 GiB.")
final class BenchRunsCommand implements Callable<Integer> {
  private static final Setting<Integer> HOURS = Setting.integer("hours", 1, 24 * 365);
  private static final int NODES = 20;

  @Option(
      names = "--data",
      required = true,
      paramLabel = "DIR",
      description = "A folder without stored runs.")
  private Path folder;

  @Option(names = "--hours", paramLabel = "H", description = "The run's length (default: 168).")
  private int hours = 7 * 24;

  @Mixin private BenchReport report;

  @Override
  public Integer call() {
    long frames = TimeUnit.HOURS.toMillis(HOURS.checkFlag(hours)) / SyntheticRun.FRAME_MILLIS;
    RunStore store = new RunStore(folder);
    if (Files.exists(store.file())) {
      throw new InputException(store.file() + " exists. Name another folder with --data");
    }
    try {
      SyntheticRun.write(store, NODES, frames);
      long startNanos = System.nanoTime();
      Stored.Window window =
          store.window(
              store.list().get(0), frames / 2, frames / 2 + RunStore.MAX_WINDOW_FRAMES - 1);
      long openMillis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos);
      report.add(
          new Row()
              .with("frames", frames)
              .with("size_bytes", store.file().toFile().length())
              .with("frames_read", window.frames().size())
              .with("open_ms", openMillis));
    } catch (StoreException e) {
      throw new InputException(String.valueOf(e.getMessage()), e);
    }
    return report.finish();
  }
}
