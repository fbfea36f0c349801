package org.d3sync.internal.lab.dashboard;

import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.d3sync.internal.lab.store.RunLog;
import org.d3sync.internal.lab.store.RunWriter;
import org.d3sync.internal.lab.store.Stored;
import org.d3sync.internal.schema.State;
import org.jspecify.annotations.Nullable;

/** Holds the run that a network is stored in. A network that never reports gets none. */
final class RunRecorder {
  private final String network;
  private final @Nullable RunWriter writer;
  private final Stored.@Nullable Run earlier;

  /** The nodes whose settings are in this run. */
  private final Set<String> described = new HashSet<>();

  private @Nullable RunLog log;
  private @Nullable MapRecorder map;

  /** Takes the run whose count of frames this one carries on, if any. */
  RunRecorder(String network, @Nullable RunWriter writer, Stored.@Nullable Run earlier) {
    this.network = network;
    this.writer = writer;
    this.earlier = earlier;
  }

  Optional<FrameClock.Earlier> earlierCount(long unixMillis) {
    return Optional.ofNullable(earlier)
        .map(run -> new FrameClock.Earlier(run.lastFrame(), unixMillis - run.endedUnixMs()));
  }

  /** Begins a run unless one is under way. A node's first state in it brings its settings. */
  void onState(TrackedNode node, State state, long unixMillis) {
    if (log == null && writer != null) {
      log = writer.begin(network, unixMillis);
      map = new MapRecorder(log);
      described.clear();
    }
    if (log != null && described.add(node.name())) {
      log.info(node.networkFrame(), node.name(), node.info());
    }
    log().state(node.networkFrame(), unixMillis, node.name(), state);
  }

  void forget(String node) {
    described.remove(node);
  }

  void onInfo(long frame, TrackedNode node) {
    if (log != null) {
      described.add(node.name());
      log.info(frame, node.name(), node.info());
    }
  }

  void onFrame(Snapshot network, Set<String> culprits) {
    if (map != null) {
      map.take(network, culprits);
    }
  }

  RunLog log() {
    return log == null ? RunLog.NONE : log;
  }

  void end() {
    if (log != null) {
      log.end();
      log = null;
      map = null;
    }
  }
}
