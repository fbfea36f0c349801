package org.d3sync.internal.cli.options;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag that makes a command write a capture. */
public final class PcapFlag {
  @Option(
      names = "--pcap",
      paramLabel = "FILE",
      description = "Write the packets to this file, for Wireshark.")
  private @Nullable Path file;

  /** Returns null if the flag was not given. */
  public @Nullable Path file() {
    return file;
  }
}
