package org.d3sync.junit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.OutputFiles;
import org.d3sync.internal.lab.network.Capture;
import org.d3sync.internal.lab.network.Seeds;
import org.d3sync.internal.lab.network.SimTable;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioFiles;
import org.d3sync.internal.lab.scenario.ScenarioRun;
import org.d3sync.internal.lab.scenario.TrialRunner;
import org.d3sync.internal.lab.scenario.Verdict;
import org.d3sync.internal.recording.Replay;
import org.d3sync.internal.recording.ReplayResult;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.DynamicTest;
import org.opentest4j.AssertionFailedError;

/**
 * One test's bench, which {@link D3syncExtension} passes as a parameter. Use it from one thread.
 *
 * <p>Here and in {@link Network}, an expectation that is not met throws {@link AssertionError}, and
 * a wrong key, value or file throws {@link IllegalArgumentException}.
 */
public final class Lab {
  private final TestSeed seed;
  private final List<Network> networks = new ArrayList<>();
  private final List<Air> airs = new ArrayList<>();
  private @Nullable Path captureFile;
  private boolean seedUsed;

  Lab(TestSeed seed) {
    this.seed = seed;
  }

  /**
   * Returns this test's seed. It derives from the test's name, so it is the same in every run and
   * differs between repetitions. The system property or JUnit configuration parameter {@code
   * d3sync.seed} replaces it: a number, or {@code random}.
   */
  public long seed() {
    seedUsed = true;
    return seed.value();
  }

  /**
   * Builds a network at frame 0. It has this test's seed, unless it sets {@code [sim] seed}.
   *
   * @param toml a scenario file's text, whole or line by line, but with no {@code frames}, {@code
   *     trials} or {@code [[expect]]}. Its {@code [[event]]} tables happen when their time comes.
   */
  public Network network(String... toml) {
    Network network = Input.checked(() -> new Network(String.join("\n", toml), this::seed));
    networks.add(network);
    if (captureFile != null) {
      network.keepPackets();
    }
    return network;
  }

  /**
   * Runs a scenario file in virtual time as {@code d3sync test} does, with the file's own seed and
   * trials. If {@code d3sync.seed} is set, it runs one trial with that seed.
   */
  public void runScenario(Path file) {
    Scenario scenario = Input.checked(() -> Scenario.load(file));
    if (scenario.expectations().isEmpty()) {
      throw new IllegalArgumentException(file + " expects nothing. Add an [[expect]] table");
    }
    List<Verdict.Trial> trials =
        Seeds.map(
            seed.forced() ? seed.value() : scenario.seed(),
            seed.forced() ? 1 : scenario.trials(),
            each -> new Verdict.Trial(each, ScenarioRun.virtual(scenario, each)));
    List<Verdict.Trial> failed = trials.stream().filter(trial -> !trial.passed()).toList();
    if (!failed.isEmpty()) {
      Verdict.Trial first = failed.get(0);
      AssertionFailedError failure =
          new AssertionFailedError(
              "%s failed in %s of %s trials\n%s\n%s"
                  .formatted(
                      file,
                      failed.size(),
                      trials.size(),
                      Network.describeFailures(first.checks()),
                      TestSeed.howToRepeat(first.seed())));
      if (captureFile != null) {
        try {
          capture(scenario, first.seed(), captureFile);
        } catch (InputException e) {
          failure.addSuppressed(e);
        }
      }
      throw failure;
    }
  }

  /**
   * Returns a test for each {@code *.toml} file in a folder and below it, for a {@code
   * TestFactory}. Each calls {@link #runScenario}. A folder with no such file is refused.
   */
  public Stream<DynamicTest> scenarios(Path folder) {
    if (!Files.isDirectory(folder)) {
      throw new IllegalArgumentException(
          folder.toAbsolutePath() + " is not a folder. Name a folder of scenarios");
    }
    return Input.checked(() -> ScenarioFiles.find(List.of(folder))).stream()
        .map(
            file ->
                DynamicTest.dynamicTest(
                    folder.relativize(file).toString(), file.toUri(), () -> runScenario(file)));
  }

  /**
   * Has this test, if it fails, leave the packets of its scenario, or the last 100,000 of each
   * network that it builds from now on, in a pcap file.
   */
  public void captureOnFailure(Path file) {
    captureFile = file;
  }

  private static Capture openCapture(Path file) {
    try {
      Files.createDirectories(file.toAbsolutePath().resolveSibling(""));
    } catch (IOException e) {
      throw OutputFiles.cannotWrite(file, e);
    }
    return new Capture(file);
  }

  /** Runs the trial again, which its seed makes the same. */
  private static void capture(Scenario scenario, long seed, Path file) {
    try (Capture capture = openCapture(file)) {
      TrialRunner.VIRTUAL.run(
          scenario,
          seed,
          bed -> {
            bed.observe(packet -> capture.add(0, packet));
            return ScenarioRun.measure(scenario, seed, bed);
          });
    }
  }

  /**
   * Starts an air in real time, on which each receiver loses this share of the packets. It lasts
   * until the end of the test.
   */
  public Air air(double loss) throws IOException {
    Air air = new Air(Input.checked(() -> SimTable.LOSS.checkFlag(loss)), seed());
    airs.add(air);
    return air;
  }

  /**
   * Replays a recording of {@code d3sync run --record}, and fails unless this release decides the
   * same.
   *
   * @throws IllegalArgumentException if it is damaged or of another protocol; the message then
   *     names the release that can replay it
   */
  public void replay(Path recording) {
    ReplayResult result = Input.checked(() -> Replay.of(recording));
    ReplayResult.Difference difference = result.difference();
    if (difference != null) {
      throw new AssertionFailedError(
          recording + " differs in frame " + result.frame(),
          difference.recorded(),
          difference.now());
    }
    if (!result.isIdentical()) {
      throw new IllegalArgumentException(recording + " is damaged: " + result.damage());
    }
  }

  /** Leaves the capture, if one was asked for, and adds the seed. */
  Throwable onFailure(Throwable failure) {
    if (captureFile != null && !networks.isEmpty()) {
      try (Capture capture = openCapture(captureFile)) {
        IntStream.range(0, networks.size())
            .forEach(index -> networks.get(index).writeCapture(capture, index));
      } catch (InputException e) {
        failure.addSuppressed(e);
      }
    }
    return seedUsed ? seed.addTo(failure) : failure;
  }

  void close() {
    networks.forEach(Network::close);
    airs.forEach(Air::close);
  }
}
