package org.d3sync.internal.recording;

import java.nio.ByteBuffer;
import java.util.Objects;
import org.d3sync.internal.mac.SettingsFormat;
import org.d3sync.internal.node.AgentSetup;
import org.d3sync.internal.node.Command;
import org.d3sync.internal.node.CommandPort;
import org.jspecify.annotations.Nullable;

/** A command port that gives what the recorded one gave. */
record PlayedCommands(Playback playback, AgentSetup setup) implements CommandPort {
  /** A command that no recorder writes is left out, and then shows as a difference. */
  @Override
  public @Nullable Command poll() {
    Entry entry = playback.arrival(Kind.COMMAND);
    if (entry == null) {
      return null;
    }
    ByteBuffer values = ByteBuffer.wrap(Objects.requireNonNull(entry.bytes()));
    long number = entry.number();
    if (number == RecordedCommands.LOSS && values.remaining() == Double.BYTES) {
      return new Command.InjectLoss(values.getDouble());
    }
    if (number == RecordedCommands.SETTINGS) {
      return settings(values.array());
    }
    return number >= 0 && number < RecordedCommands.PLAIN.size()
        ? RecordedCommands.PLAIN.get((int) number)
        : null;
  }

  private @Nullable Command settings(byte[] bytes) {
    return SettingsFormat.read(setup.network(), bytes)
        .filter(
            network ->
                network.slotNanos() >= setup.budget().under(network.rule()).shortestSlotNanos())
        .map(Command.UseSettings::new)
        .orElse(null);
  }
}
