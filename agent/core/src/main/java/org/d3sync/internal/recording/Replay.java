package org.d3sync.internal.recording;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.function.Function;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.link.Protocol;
import org.d3sync.internal.node.Agent;
import org.d3sync.internal.node.AgentIo;
import org.d3sync.internal.node.AgentSetup;
import org.d3sync.internal.node.NodeFactory;
import org.jspecify.annotations.Nullable;

/** Feeds a recording to a fresh agent and compares its decisions. It needs no hardware. */
public final class Replay {
  private Replay() {}

  /**
   * Replays a file on this release's agent.
   *
   * @throws InputException if the file is no recording, or of another protocol
   */
  public static ReplayResult of(Path file) {
    return RecordingFile.read(file, in -> of(in, NodeFactory::create));
  }

  static ReplayResult of(InputStream in, Function<AgentIo, Agent> agents) throws IOException {
    BlockReader blocks = new BlockReader(in);
    Header header = blocks.readHeader();
    Playback playback = new Playback(blocks, header.frameNanos());
    AgentIo played = standIn(header.setup(), playback);
    Agent agent = agents.apply(played);
    RuntimeException failure = null;
    try {
      playback.advance();
      failure = run(agent, played.timer());
      playback.end(failure != null);
    } catch (Playback.Over over) {
      // The playback knows why.
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
    ReplayResult.Difference difference = difference(playback, failure != null);
    return new ReplayResult(
        header,
        playback.decisions(),
        agent.status().frame(),
        playback.elapsedNanos(),
        difference,
        difference == null ? blocks.ending() : null,
        difference == null ? blocks.damage() : null,
        failure);
  }

  private static AgentIo standIn(AgentSetup setup, Playback playback) {
    return new AgentIo(
        setup,
        new PlayedTimer(playback),
        new PlayedRadio(playback),
        new PlayedPort(playback),
        new PlayedCommands(playback, setup),
        new PlayedRule(playback),
        () -> playback.reading(Kind.STOP_REQUESTED) != 0);
  }

  /** As {@link Agent#run}, but returns what the agent throws. */
  private static @Nullable RuntimeException run(Agent agent, SlotTimer timer) {
    try {
      for (long nanos = agent.step(); nanos != Agent.STOPPED; nanos = agent.step()) {
        timer.awaitEvent(nanos);
      }
      return null;
    } catch (Playback.Over | Unreadable | UncheckedIOException e) {
      throw e;
    } catch (RuntimeException e) {
      return e;
    }
  }

  private static ReplayResult.@Nullable Difference difference(Playback playback, boolean failed) {
    Playback.Mismatch mismatch = playback.mismatch();
    if (mismatch == null) {
      return null;
    }
    long originNanos = playback.originNanos();
    Entry now = mismatch.now();
    Entry packet = playback.lastPacket();
    return new ReplayResult.Difference(
        EntryWording.of(mismatch.recorded(), originNanos, Protocol.NUMBER),
        now != null
            ? EntryWording.of(now, originNanos, Protocol.NUMBER)
            : failed ? "fails" : "goes no further",
        packet == null ? null : EntryWording.of(packet, originNanos, Protocol.NUMBER));
  }
}
