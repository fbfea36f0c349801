package org.d3sync.internal.runtime;

import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.node.Command;
import org.d3sync.internal.node.CommandPort;
import org.jspecify.annotations.Nullable;

/** Passes commands on, and tells a board of the settings that they leave in force. */
final class FrameNotices implements CommandPort {
  private final CommandPort commands;
  private final NetworkSettings original;
  private final FrameListener listener;
  private @Nullable Command underWay;

  FrameNotices(CommandPort commands, NetworkSettings original, FrameListener listener) {
    this.commands = commands;
    this.original = original;
    this.listener = listener;
    listener.onFrame(original.slots(), original.slotNanos());
  }

  @Override
  public @Nullable Command poll() {
    Command command = commands.poll();
    underWay = command == null ? underWay : command;
    return command;
  }

  @Override
  public void finished(boolean obeyed) {
    if (obeyed && underWay instanceof Command.UseSettings settings) {
      listener.onFrame(settings.network().slots(), settings.network().slotNanos());
    } else if (obeyed && underWay == Command.Plain.RESTORE) {
      listener.onFrame(original.slots(), original.slotNanos());
    }
    commands.finished(obeyed);
  }
}
