package org.d3sync.internal.lab.experiment;

import com.google.gson.Gson;
import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.TomlFile;
import org.d3sync.internal.config.syntax.VaryTable;
import org.d3sync.internal.config.syntax.Version;
import org.d3sync.internal.lab.network.SimTable;
import org.d3sync.internal.lab.scenario.Scenario;

/**
 * What it takes to repeat an experiment.
 *
 * @param source the experiment's file
 * @param testbed {@code virtual}, {@code processes} or {@code live}
 * @param otherInputs files that flags name
 * @param command the words that repeat the run
 */
public record Provenance(
    Path source, TomlFile file, String testbed, List<Path> otherInputs, List<String> command) {
  /** The member that holds all that must be the same for two runs to share a folder. */
  static final String IDENTITY = "identity";

  private static final Gson GSON = new Gson();

  /** Returns the content of {@code experiment.json}. */
  JsonObject json(Experiment experiment) {
    JsonObject document = new JsonObject();
    document.addProperty("schema", 1);
    document.addProperty("version", Version.current());
    document.add("command", GSON.toJsonTree(command));
    document.addProperty("java", System.getProperty("java.version"));
    document.add(IDENTITY, identity(experiment));
    JsonArray combinations = new JsonArray();
    experiment.combinations().forEach(each -> combinations.add(json(experiment, each)));
    document.add("combinations", combinations);
    return document;
  }

  /** Leaves out the seeds and the varied values, so that a grid may grow. */
  private JsonObject identity(Experiment experiment) {
    Map<String, List<Map<String, Object>>> tables = file.plainTables();
    JsonObject identity = new JsonObject();
    identity.addProperty("version", Version.current());
    identity.addProperty("testbed", testbed);
    identity.add("varied", GSON.toJsonTree(experiment.keys()));
    identity.add("input_sha256", GSON.toJsonTree(inputDigests(tables)));
    tables.remove(VaryTable.TABLE);
    for (Map<String, Object> sim : tables.getOrDefault(SimTable.TABLE, List.of())) {
      sim.remove(SimTable.SEED.key());
      sim.remove(SimTable.TRIALS.key());
    }
    tables.values().removeIf(sections -> sections.stream().allMatch(Map::isEmpty));
    identity.add("settings", GSON.toJsonTree(tables));
    return identity;
  }

  /** Takes every text of the file that names a file beside it for an input. */
  private Map<String, String> inputDigests(Map<String, List<Map<String, Object>>> tables) {
    Map<String, String> digests = new TreeMap<>();
    tables.values().stream()
        .flatMap(List::stream)
        .flatMap(section -> section.values().stream())
        .flatMap(Provenance::texts)
        .forEach(text -> fileNamed(text).ifPresent(input -> digests.put(text, sha256(input))));
    otherInputs.forEach(input -> digests.put(String.valueOf(input.getFileName()), sha256(input)));
    return digests;
  }

  private static Stream<String> texts(Object value) {
    if (value instanceof List<?> items) {
      return items.stream().flatMap(Provenance::texts);
    }
    return value instanceof String text ? Stream.of(text) : Stream.empty();
  }

  private Optional<Path> fileNamed(String text) {
    try {
      return Optional.of(source.resolveSibling(text))
          .filter(Files::isRegularFile)
          .filter(Files::isReadable);
    } catch (InvalidPathException noPath) {
      return Optional.empty();
    }
  }

  private static String sha256(Path input) {
    try (InputStream in = Files.newInputStream(input)) {
      MessageDigest digest = MessageDigest.getInstance("SHA-256");
      new DigestInputStream(in, digest).transferTo(OutputStream.nullOutputStream());
      return HexFormat.of().formatHex(digest.digest());
    } catch (IOException e) {
      throw new InputException("cannot read " + input + ": " + e.getMessage(), e);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  private static JsonObject json(Experiment experiment, Experiment.Combination combination) {
    Scenario scenario = combination.scenario();
    JsonObject values = new JsonObject();
    for (int i = 0; i < experiment.keys().size(); i++) {
      values.addProperty(experiment.keys().get(i), combination.values().get(i));
    }
    JsonObject entry = new JsonObject();
    entry.add("values", values);
    entry.addProperty("first_seed", scenario.seed());
    entry.addProperty("trials", scenario.trials());
    entry.addProperty("nodes", scenario.spec().nodes());
    entry.addProperty("radio", scenario.spec().radio().key());
    entry.add("network", GSON.toJsonTree(scenario.spec().networkFields()));
    entry.addProperty("max_frames", scenario.spec().frames());
    entry.addProperty("hold_frames", combination.holdFrames());
    return entry;
  }
}
