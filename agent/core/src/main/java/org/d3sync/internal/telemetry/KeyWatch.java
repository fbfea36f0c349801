package org.d3sync.internal.telemetry;

import java.util.Objects;
import org.d3sync.internal.config.key.KeyFile;
import org.d3sync.internal.config.syntax.InputException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads a node's key file again every second, so that keys change without a restart. */
final class KeyWatch {
  private static final Logger LOG = LoggerFactory.getLogger(KeyWatch.class);
  private static final long INTERVAL_NANOS = 1_000_000_000;

  private final String node;
  private final KeyFile file;
  private long readNanos;
  private @Nullable String lastFault;
  private boolean told;

  KeyWatch(String node, KeyFile file, long nowNanos) {
    this.node = node;
    this.file = file;
    readNanos = nowNanos;
  }

  /** A fault is told once it has lasted, since an editor may be half way through saving. */
  void step(long nowNanos) {
    if (nowNanos - readNanos < INTERVAL_NANOS) {
      return;
    }
    readNanos = nowNanos;
    try {
      if (file.reload()) {
        LOG.info("{}: has the keys {}, and sends with the first", node, file.get().fingerprints());
      }
      lastFault = null;
    } catch (InputException e) {
      boolean lasts = Objects.equals(lastFault, e.getMessage());
      if (lasts && !told) {
        LOG.warn(
            "{}: keeps its keys {}, since {}", node, file.get().fingerprints(), e.getMessage());
      }
      told = lasts;
      lastFault = e.getMessage();
    }
  }
}
