package org.d3sync.internal.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.RETURNS_MOCKS;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import org.d3sync.internal.hal.nrf24.Nrf24Settings;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.Alarm;
import org.d3sync.internal.mac.HopPlan;
import org.d3sync.internal.mac.Mac;
import org.d3sync.internal.mac.MacView;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;
import org.d3sync.internal.routing.DataPath;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** The advice of the alarm that messages find no room. */
class StatusBoardTest {
  private static final DataRoom ROOM =
      DataRoom.of(Nrf24Settings.DEFAULT, SlotBudget.of(Nrf24Settings.DEFAULT, 500_000));
  private static final long ENOUGH_NANOS = ROOM.slotNanosFor(1);

  @Test
  void aShareThatIsTooShortGetsALongerSlot() {
    assertThat(alarm(ENOUGH_NANOS - 1_000_000, 1, Overrides.NONE))
        .contains("a slot of " + ENOUGH_NANOS / 1_000_000 + "ms would do");
  }

  @Test
  void aShareThatIsLongEnoughGetsNoSlot() {
    assertThat(alarm(10_000_000, 15, Overrides.NONE)).contains("get lost").doesNotContain("slot");
    assertThat(alarm(ENOUGH_NANOS, 1, Overrides.NONE)).contains("get lost").doesNotContain("slot");
  }

  @Test
  void theSlotInForceCountsAndNotThatOfTheNodeFile() {
    Overrides retuned = new Overrides(network(10_000_000), 0);
    assertThat(alarm(ENOUGH_NANOS - 1_000_000, 1, retuned)).doesNotContain("slot");
  }

  private static NetworkSettings network(long slotNanos) {
    return new NetworkSettings("lab", 60, slotNanos, 0.2, Rule.D3SYNC);
  }

  private static @Nullable String alarm(long fileSlotNanos, int gapAfter, Overrides overrides) {
    Alarm none = new Alarm(Reporter.SILENT);
    Alarm noRoom = new Alarm(Reporter.SILENT);
    noRoom.raise(EventKind.NO_ROOM_FOR_DATA, NodeId.NONE);
    MacView view = mock(MacView.class);
    when(view.alarm()).thenReturn(none);
    when(view.gapAfter()).thenReturn(gapAfter);
    Mac mac = mock(Mac.class);
    when(mac.view()).thenReturn(view);
    when(mac.phase()).thenReturn(Phase.JOINED);

    StatusBoard board = new StatusBoard(1, network(fileSlotNanos), ROOM, HopPlan.NONE);
    long[] counts = new long[Counter.values().length];
    DataPath data = mock(DataPath.class, RETURNS_MOCKS);
    board.tryWrite(mac, counts, 0, data, noRoom, none, null, mock(AirtimeBudget.class), overrides);
    return board.read().alarm();
  }
}
