package org.d3sync.internal.recording;

import java.nio.ByteBuffer;
import java.util.List;
import org.d3sync.internal.mac.SettingsFormat;
import org.d3sync.internal.node.Command;
import org.d3sync.internal.node.CommandPort;
import org.jspecify.annotations.Nullable;

/**
 * A command port that notes the commands it gives. An entry's number is the kind of command and its
 * bytes are the values.
 */
record RecordedCommands(CommandPort port, Journal journal) implements CommandPort {
  /** These have their place in the list as their number, and no bytes. */
  static final List<Command.Plain> PLAIN =
      List.of(
          Command.Plain.PAUSE, Command.Plain.RESUME, Command.Plain.REJOIN, Command.Plain.RESTORE);

  /** The bytes are the share, as a double. */
  static final int LOSS = 4;

  /** The bytes are in the {@link SettingsFormat}. */
  static final int SETTINGS = 5;

  @Override
  public @Nullable Command poll() {
    Command command = port.poll();
    if (command == null) {
      journal.noArrival(Kind.COMMAND);
    } else if (command instanceof Command.InjectLoss loss) {
      note(LOSS, ByteBuffer.allocate(Double.BYTES).putDouble(loss.share()).array());
    } else if (command instanceof Command.UseSettings settings) {
      note(SETTINGS, SettingsFormat.write(settings.network()));
    } else if (command instanceof Command.Plain plain) {
      note(PLAIN.indexOf(plain), new byte[0]);
    }
    return command;
  }

  private void note(int number, byte[] bytes) {
    journal.arrival(Kind.COMMAND, Entry.NO_TIME, number, bytes, bytes.length);
  }

  @Override
  public void finished(boolean obeyed) {
    port.finished(obeyed);
  }
}
