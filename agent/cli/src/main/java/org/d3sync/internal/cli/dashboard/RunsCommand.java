package org.d3sync.internal.cli.dashboard;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonFlag;
import org.d3sync.internal.cli.console.JsonOutput;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.lab.store.RunStore;
import org.d3sync.internal.lab.store.StoreException;
import org.d3sync.internal.lab.store.Stored;
import org.d3sync.internal.text.Printable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code d3sync runs}. */
@Command(
    name = "runs",
    header = "List, export and delete the runs that the dashboard has stored.",
    description = "It works whether or not the dashboard is running.",
    subcommands = {RunsCommand.ListRuns.class, RunsCommand.Export.class, RunsCommand.Delete.class})
public final class RunsCommand {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm", Locale.ROOT).withZone(ZoneId.systemDefault());

  private abstract static class OnStore implements Callable<Integer> {
    @Spec CommandSpec command;
    @Mixin private DataFlag data;

    abstract void run(RunStore store, PrintWriter out);

    @Override
    public Integer call() {
      try {
        run(data.store(), command.commandLine().getOut());
      } catch (StoreException e) {
        throw new InputException(String.valueOf(e.getMessage()), e);
      }
      return ExitCode.GOOD;
    }

    /** Makes no file where there is none. */
    static List<Stored.Run> runsOf(RunStore store) {
      return Files.notExists(store.file()) ? List.of() : store.list();
    }

    static Stored.Run find(RunStore store, long id) {
      return runsOf(store).stream()
          .filter(run -> run.id() == id)
          .findFirst()
          .orElseThrow(
              () ->
                  new InputException(
                      "there is no run %s in %s. See `d3sync runs list`, or name another folder with --data"
                          .formatted(id, store.file())));
    }
  }

  @Command(name = "list", header = "List the stored runs, newest first.")
  static final class ListRuns extends OnStore {
    private static final String ROW = "%5s  %-16s  %9s  %-12s  %s%n";

    @Mixin private JsonFlag json;

    @Override
    void run(RunStore store, PrintWriter out) {
      List<Stored.Run> runs = runsOf(store);
      if (json.isGiven()) {
        JsonArray array = new JsonArray();
        runs.forEach(run -> array.add(run.toJson()));
        JsonObject document = new JsonObject();
        document.addProperty("file", store.file().toString());
        document.add("runs", array);
        JsonOutput.print(out, document);
      } else if (runs.isEmpty()) {
        out.println(
            "No runs in "
                + store.file()
                + ". `d3sync dashboard` stores them; --data names another folder.");
      } else {
        out.printf(ROW, "ID", "Started", "Frames", "Network", "Name");
        for (Stored.Run run : runs) {
          out.printf(
              ROW,
              run.id(),
              TIME.format(Instant.ofEpochMilli(run.startedUnixMs())),
              run.lastFrame() - run.firstFrame() + 1,
              Printable.masked(run.network()),
              Printable.masked(run.name()));
        }
      }
    }
  }

  @Command(name = "export", header = "Write a run as a ZIP file of CSV tables.")
  static final class Export extends OnStore {
    @Parameters(paramLabel = "ID", description = "From `d3sync runs list`.")
    private long id;

    @Option(
        names = "--out",
        paramLabel = "FILE",
        description = "A new file (default: the run's name and date).")
    private @Nullable Path file;

    @Override
    void run(RunStore store, PrintWriter out) {
      Stored.Run run = find(store, id);
      Path target = file == null ? Path.of(run.exportName()) : file;
      try {
        write(store, run, Files.createFile(target));
      } catch (FileAlreadyExistsException e) {
        throw new InputException(target + " exists. Move it, or name another with --out", e);
      } catch (IOException e) {
        throw new InputException(
            target
                + " cannot be written. Check its folder and the room on the disk, or name another with --out",
            e);
      }
      out.println(target);
    }

    private static void write(RunStore store, Stored.Run run, Path target) throws IOException {
      try (OutputStream zip = new BufferedOutputStream(Files.newOutputStream(target))) {
        store.export(run, zip);
      } catch (IOException | StoreException e) {
        Files.delete(target);
        throw e;
      }
    }
  }

  @Command(name = "delete", header = "Delete runs for good.")
  static final class Delete extends OnStore {
    @Parameters(paramLabel = "ID", arity = "1..*", description = "From `d3sync runs list`.")
    private List<Long> ids = new ArrayList<>();

    @Override
    void run(RunStore store, PrintWriter out) {
      for (Stored.Run run : ids.stream().map(id -> find(store, id)).toList()) {
        store.delete(run.id());
        out.println("Deleted run " + run.id() + ".");
      }
    }
  }
}
