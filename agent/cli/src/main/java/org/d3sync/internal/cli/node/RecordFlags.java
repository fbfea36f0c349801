package org.d3sync.internal.cli.node;

import java.nio.file.Path;
import org.d3sync.internal.cli.options.SizeConverter;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.recording.Recorder;
import org.d3sync.internal.runtime.NodeRuntime.Recording;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags with which {@code run} records its agent. */
final class RecordFlags {
  private static final long DEFAULT_LIMIT_BYTES = 100_000_000;

  @Option(
      names = "--record",
      paramLabel = "FILE",
      description =
          "Record the agent's inputs and decisions for d3sync replay. An existing FILE is kept,"
              + " and the new one gets a number.")
  private @Nullable Path file;

  @Option(
      names = "--record-limit",
      paramLabel = "SIZE",
      converter = SizeConverter.class,
      description = "Stop recording at this size, such as 500kB or 2GiB. Default: 100MB.")
  private @Nullable Long limitBytes;

  /** Refuses flags that make no sense together. */
  void check() {
    if (file == null && limitBytes != null) {
      throw new InputException("--record-limit has nothing to limit. Add --record FILE");
    }
    if (limitBytes != null && limitBytes < Recorder.MIN_LIMIT_BYTES) {
      throw new InputException(
          "--record-limit is too small for a recording. Give %dkB or more, with its unit"
              .formatted(Recorder.MIN_LIMIT_BYTES / 1000));
    }
  }

  /** Returns the recording that was asked for, if any. */
  @Nullable Recording wish() {
    return file == null
        ? null
        : new Recording(file, limitBytes == null ? DEFAULT_LIMIT_BYTES : limitBytes);
  }
}
