package org.d3sync.internal.runtime;

import java.nio.file.Path;
import java.util.ServiceLoader;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.linux.LinuxBoard;
import org.d3sync.internal.hal.linux.RealTimePriority;

/** Chooses the board that a node file names. */
public final class Boards {
  private Boards() {}

  /** Returns this machine's board or, for a {@code sim-} preset, its timer on a shared air. */
  public static Board open(NodeConfig config) {
    Path air = config.air();
    if (air == null) {
      return LinuxBoard.open(config.spiDriver());
    }
    SimulatedBoards simulated =
        ServiceLoader.load(SimulatedBoards.class, Boards.class.getClassLoader())
            .findFirst()
            .orElseThrow(
                () ->
                    new InputException(
                        "board \"%s\" is simulated, and the simulator is not on the class path. Add org.d3sync:d3sync-lab, or name a real board"
                            .formatted(config.board())));
    return simulated.open(air, config, LinuxBoard.open(), Boards::prioritise);
  }

  /**
   * Returns {@link #prioritise} with its native code loaded, for a command that promises to leave
   * no process. JNA runs {@code ldconfig} as it loads, and nobody would wait for that child if a
   * helping thread started it.
   */
  public static Runnable prioritiser() {
    RealTimePriority.prepare();
    return Boards::prioritise;
  }

  /** For a helping thread. The thread that it helps warns if the system refuses. */
  public static void prioritise() {
    RealTimePriority.request();
  }
}
