package org.d3sync.internal.cli.bench;

import com.google.gson.JsonObject;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonFlag;
import org.d3sync.internal.cli.console.JsonOutput;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.lab.store.RunStore;
import org.d3sync.internal.lab.store.StoreException;
import org.d3sync.internal.lab.store.Stored;
import org.d3sync.internal.lab.store.SyntheticRun;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code d3sync bench runs}. */
@Command(
    name = "runs",
    header = "Measure the size of a long stored run, and how long it takes to open.",
    description =
        "Writes a made-up run of 20 nodes with frames of 600 ms, and leaves it there for"
            + " `d3sync dashboard --data`. A week takes about 1.2 GiB.")
final class BenchRunsCommand implements Callable<Integer> {
  private static final Setting<Integer> HOURS = Setting.integer("hours", 1, 24 * 365);
  private static final int NODES = 20;

  @Spec private CommandSpec command;

  @Option(
      names = "--data",
      required = true,
      paramLabel = "DIR",
      description = "A folder without stored runs.")
  private Path folder;

  @Option(names = "--hours", paramLabel = "H", description = "The run's length (default: 168).")
  private int hours = 7 * 24;

  @Mixin private JsonFlag json;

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
      print(
          frames,
          store.file().toFile().length(),
          window.frames().size(),
          TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos));
    } catch (StoreException e) {
      throw new InputException(String.valueOf(e.getMessage()), e);
    }
    return ExitCode.GOOD;
  }

  private void print(long frames, long bytes, int framesRead, long openMillis) {
    PrintWriter out = command.commandLine().getOut();
    if (json.isGiven()) {
      JsonObject document = new JsonObject();
      document.addProperty("schema", 1);
      document.addProperty("frames", frames);
      document.addProperty("size_bytes", bytes);
      document.addProperty("open_ms", openMillis);
      JsonOutput.print(out, document);
    } else {
      out.printf(
          Locale.ROOT,
          "%d frames of %d nodes take %d MiB. Listing the run and reading %d frames from its middle took %d ms.%n",
          frames,
          NODES,
          bytes >> 20,
          framesRead,
          openMillis);
    }
  }
}
