package org.d3sync.internal.lab.experiment;

import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.OutputFiles;
import org.d3sync.internal.config.syntax.Version;
import org.d3sync.internal.lab.scenario.Figure;

/** The folder of one experiment. It never mixes in, or overwrites, the results of another. */
public final class ResultFolder implements AutoCloseable {
  private static final String MANIFEST = "experiment.json";
  private static final String SOURCE = "experiment.toml";
  private static final String TRIALS = "trials.csv";
  private static final String SUMMARY = "summary.csv";
  private static final String VERSION = "version";

  private final Path folder;
  private final Experiment experiment;
  private final TrialLog log;
  private String version = Version.current();

  private ResultFolder(Path folder, Experiment experiment, TrialLog log) {
    this.folder = folder;
    this.experiment = experiment;
    this.log = log;
  }

  /**
   * Creates the folder, or takes up what an earlier run of this experiment left in it. Another
   * release's trials are read, but none is added to them, since its nodes behave differently.
   *
   * @throws InputException if it holds anything else under the names of the results
   */
  public static ResultFolder open(Path folder, Experiment experiment, Provenance provenance) {
    JsonObject manifest = provenance.json(experiment);
    try {
      if (Files.exists(folder) && !Files.isDirectory(folder)) {
        throw new InputException("--out must name a folder, and " + folder + " is a file");
      }
      Files.createDirectories(folder);
      Path copy = folder.resolve(SOURCE);
      boolean isOwnSource = Files.exists(copy) && Files.isSameFile(copy, provenance.source());
      if (!Files.exists(folder.resolve(TrialLog.NAME))) {
        refuseStrangers(folder, isOwnSource);
      }
      ResultFolder results = new ResultFolder(folder, experiment, TrialLog.open(folder));
      try {
        results.refuseOtherExperiment(manifest.getAsJsonObject(Provenance.IDENTITY));
        if (!results.version.equals(Version.current())) {
          results.refuseMissingTrials();
          return results;
        }
        String json =
            new GsonBuilder().setPrettyPrinting().disableHtmlEscaping().create().toJson(manifest);
        results.write(MANIFEST, json + "\n");
        if (!isOwnSource) {
          results.write(SOURCE, provenance.file().text());
        }
      } catch (RuntimeException e) {
        results.close();
        throw e;
      }
      return results;
    } catch (IOException e) {
      throw OutputFiles.cannotWrite(folder, e);
    }
  }

  private static void refuseStrangers(Path folder, boolean isOwnSource) {
    Stream.concat(
            Stream.of(MANIFEST, SOURCE, TRIALS, SUMMARY),
            Stream.of(Figure.values()).map(ResultFolder::plotName))
        .filter(name -> !(isOwnSource && name.equals(SOURCE)))
        .map(folder::resolve)
        .filter(Files::exists)
        .findFirst()
        .ifPresent(
            file -> {
              throw new InputException(file + " would be overwritten. Choose another --out");
            });
  }

  private void refuseOtherExperiment(JsonObject identity) {
    if (log.isEmpty()) {
      return;
    }
    JsonObject earlier = earlierIdentity();
    if (earlier.get(VERSION) instanceof JsonPrimitive release) {
      version = release.getAsString();
      earlier.add(VERSION, identity.get(VERSION));
    }
    for (String part : identity.keySet()) {
      // Through text, as that is where the earlier one has been.
      if (!JsonParser.parseString(identity.get(part).toString()).equals(earlier.get(part))) {
        throw new InputException(
            "%s holds the results of another experiment (\"%s\" differs in its %s). Choose another --out, or remove the folder"
                .formatted(folder, part, MANIFEST));
      }
    }
  }

  private void refuseMissingTrials() {
    boolean isComplete =
        experiment.combinations().stream()
            .allMatch(
                each -> each.seeds().stream().allMatch(seed -> log.find(each, seed).isPresent()));
    if (!isComplete) {
      throw new InputException(
          "%s holds trials of d3sync %s, and those of %s cannot be mixed with them. Run the missing trials with d3sync %s, or choose another --out"
              .formatted(folder, version, Version.current(), version));
    }
  }

  private JsonObject earlierIdentity() {
    try {
      JsonElement manifest = JsonParser.parseString(Files.readString(folder.resolve(MANIFEST)));
      if (manifest instanceof JsonObject members
          && members.get(Provenance.IDENTITY) instanceof JsonObject identity) {
        return identity;
      }
    } catch (IOException | JsonParseException e) {
      // It is as good as one without an identity.
    }
    throw new InputException(
        "%s holds trials, but no readable %s that says of what. Choose another --out, or remove the folder"
            .formatted(folder, MANIFEST));
  }

  /** Returns the release whose trials the folder holds. */
  public String version() {
    return version;
  }

  public TrialLog log() {
    return log;
  }

  /** Writes the tables and plots of the trials that have finished, and returns their summaries. */
  public List<Summary> writeResults() {
    List<Summary> summaries = Summary.of(experiment, log);
    write(TRIALS, Tables.trialsCsv(experiment, summaries));
    write(SUMMARY, Tables.summaryCsv(experiment, summaries));
    for (Figure figure : FigurePlot.figuresOf(summaries)) {
      write(plotName(figure), new FigurePlot(experiment, summaries, figure).svg());
    }
    return summaries;
  }

  private static String plotName(Figure figure) {
    return figure.key() + ".svg";
  }

  /** A reader finds the old file or the new one, whenever the process ends. */
  private void write(String name, String text) {
    Path file = folder.resolve(name);
    Path partial = folder.resolve("." + name + ".part");
    try {
      Files.writeString(partial, text);
      Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw OutputFiles.cannotWrite(file, e);
    }
  }

  @Override
  public void close() {
    log.close();
  }
}
