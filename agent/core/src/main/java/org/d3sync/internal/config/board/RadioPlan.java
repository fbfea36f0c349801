package org.d3sync.internal.config.board;

import java.util.List;
import org.d3sync.internal.band.BandUse;
import org.d3sync.internal.config.region.BandRules;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.hal.RadioSettings;

/**
 * A {@code [radio]} table, checked as in a node file, with the frame that suits its board.
 *
 * @param board the name of the real board, also where the table names its twin
 */
public record RadioPlan(
    String board, RadioSettings radio, BandUse band, int slots, long slotNanos) {
  public static final String TABLE = "radio";
  public static final List<Setting<?>> SETTINGS = BoardPreset.SETTINGS;

  public static RadioPlan read(Section table) {
    BoardPreset board = table.require(BoardPreset.BOARD);
    BandRules.Tuned tuned = BandRules.tune(table, board.radio(table));
    String name =
        board.name().substring(board.isSimulated() ? BoardPreset.TWIN_PREFIX.length() : 0);
    return new RadioPlan(name, tuned.radio(), tuned.band(), board.slots(), board.slotNanos());
  }
}
