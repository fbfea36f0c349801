package org.d3sync.internal.lab.experiment;

import com.google.gson.Gson;
import com.google.gson.JsonParseException;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.OutputFiles;
import org.d3sync.internal.lab.experiment.Experiment.Combination;
import org.d3sync.internal.lab.scenario.Check;
import org.d3sync.internal.lab.scenario.Verdict;

/**
 * The finished trials, one line of JSON each, written as they end. An experiment resumes from it.
 * Thread-safe, and locked against other processes while it is open.
 */
public final class TrialLog implements AutoCloseable {
  static final String NAME = "trials.jsonl";
  private static final Gson GSON = new Gson();

  private record Key(List<String> values, long seed) {}

  private final Path file;
  private final FileChannel channel;
  private final Map<Key, TrialRecord> records = new HashMap<>();

  private TrialLog(Path file, FileChannel channel) {
    this.file = file;
    this.channel = channel;
  }

  /** Opens or creates the folder's log. A line that a crash left unreadable is passed over. */
  static TrialLog open(Path folder) {
    Path file = folder.resolve(NAME);
    try {
      TrialLog log =
          new TrialLog(
              file,
              FileChannel.open(
                  file,
                  StandardOpenOption.CREATE,
                  StandardOpenOption.READ,
                  StandardOpenOption.WRITE));
      if (!log.lock()) {
        log.close();
        throw new InputException(
            "another experiment is writing to " + folder + ". Let it end, or choose another --out");
      }
      log.read();
      return log;
    } catch (IOException e) {
      throw OutputFiles.cannotWrite(file, e);
    }
  }

  private boolean lock() throws IOException {
    try {
      return channel.tryLock() != null;
    } catch (OverlappingFileLockException heldInThisProcess) {
      return false;
    }
  }

  private void read() throws IOException {
    // Closing the stream would close the channel.
    InputStream in = new BufferedInputStream(Channels.newInputStream(channel));
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (int next = in.read(); next >= 0; next = in.read()) {
      line.write(next);
      if (next == '\n') {
        parse(line.toString(StandardCharsets.UTF_8)).ifPresent(this::keep);
        line.reset();
      }
    }
    channel.truncate(channel.size() - line.size());
  }

  private static Optional<TrialRecord> parse(String line) {
    try {
      return Optional.ofNullable(GSON.fromJson(line, TrialRecord.class))
          .filter(
              record ->
                  Stream.of(record.values(), record.figures(), record.failures())
                      .allMatch(Objects::nonNull));
    } catch (JsonParseException e) {
      return Optional.empty();
    }
  }

  private void keep(TrialRecord record) {
    records.put(new Key(record.values(), record.seed()), record);
  }

  synchronized boolean isEmpty() {
    return records.isEmpty();
  }

  synchronized Optional<TrialRecord> find(Combination combination, long seed) {
    return Optional.ofNullable(records.get(new Key(combination.values(), seed)));
  }

  synchronized void add(Combination combination, Verdict.Trial trial) {
    Map<String, Double> figures = new LinkedHashMap<>();
    trial.figures().forEach((figure, value) -> figures.put(figure.key(), value));
    List<String> failures =
        trial.checks().stream().filter(check -> !check.passed()).map(Check::describe).toList();
    TrialRecord record = new TrialRecord(combination.values(), trial.seed(), figures, failures);
    ByteBuffer line = StandardCharsets.UTF_8.encode(GSON.toJson(record) + "\n");
    try {
      while (line.hasRemaining()) {
        channel.write(line);
      }
    } catch (IOException e) {
      throw OutputFiles.cannotWrite(file, e);
    }
    keep(record);
  }

  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException e) {
      throw OutputFiles.cannotWrite(file, e);
    }
  }
}
