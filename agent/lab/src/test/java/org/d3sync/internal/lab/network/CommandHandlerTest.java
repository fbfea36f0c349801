package org.d3sync.internal.lab.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.d3sync.internal.lab.network.CommandedNetwork.ALL;
import static org.d3sync.internal.lab.network.CommandedNetwork.OF_FILE;
import static org.d3sync.internal.node.Command.Plain.PAUSE;
import static org.d3sync.internal.node.Command.Plain.REJOIN;
import static org.d3sync.internal.node.Command.Plain.RESTORE;
import static org.d3sync.internal.node.Command.Plain.RESUME;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.node.Command;
import org.d3sync.internal.node.CommandSlot.Progress;
import org.d3sync.internal.node.NodeEvent;
import org.d3sync.internal.node.Overrides;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Commands to running agents in virtual time, judged by what is on the air. */
class CommandHandlerTest {
  private static final int SEEDS = Integer.getInteger("steering.seeds", 3);
  private static final NetworkSettings LONGER =
      new NetworkSettings("lab", 47, 13_000_000, 0.3, Rule.D3SYNC);
  private static final NetworkSettings SHORTER =
      new NetworkSettings("lab", 16, 7_000_000, 0.2, Rule.SWEEP);
  private static final NetworkSettings FAR_LONGER =
      new NetworkSettings("lab", 60, 100_000_000, 0.2, Rule.D3SYNC);
  private static final int[] OTHERS = {1, 2, 3, 4};

  /** Where in a change of frame node 0 restarts. */
  enum Moment {
    BEFORE_SET,
    BEFORE_REJOIN,
    LONG_BEFORE_REJOIN,
    WHILE_JOINING,
    WHEN_SETTLED
  }

  private static CommandedNetwork ideal(long seed) {
    return new CommandedNetwork(SimRadio.IDEAL, Traffic.NONE, seed);
  }

  private static List<EventKind> newEvents(CommandedNetwork network, int node) {
    List<EventKind> kinds = new ArrayList<>();
    for (NodeEvent event; (event = network.node(node).monitor().pollEvent()) != null; ) {
      kinds.add(event.kind());
    }
    return kinds;
  }

  @ParameterizedTest
  @EnumSource(Traffic.class)
  @Tag("soak")
  void aPausedNodeSaysGoodbyeIsSilentAndComesBack(Traffic traffic) {
    try (CommandedNetwork network = new CommandedNetwork(SimRadio.NRF24, traffic, 1)) {
      newEvents(network, 0);
      newEvents(network, 1);
      long frame = network.status(0).frame();
      network.order(PAUSE, 0);
      long pausedNanos = network.nowNanos();
      assertThat(network.status(0).phase()).isEqualTo(Phase.PAUSED);
      network.order(PAUSE, 0);
      network.expectRing(OF_FILE, OTHERS);
      assertThat(network.sentSince(pausedNanos, 0)).isEmpty();
      assertThat(network.status(0).frame()).isGreaterThan(frame + 100);
      assertThat(newEvents(network, 0)).containsOnlyOnce(EventKind.PAUSED);
      assertThat(newEvents(network, 1)).contains(EventKind.NEIGHBOUR_LEFT);

      network.order(RESUME, 0);
      network.expectRing(OF_FILE, ALL);
    }
  }

  @Test
  void resumeAndRestoreLeaveARunningNodeInItsSlot() {
    try (CommandedNetwork network = ideal(1)) {
      long joins = network.status(0).counters().get(Counter.JOINS);
      network.order(RESUME, 0);
      network.order(RESTORE, 0);
      network.expectRing(OF_FILE, ALL);
      assertThat(network.status(0).counters()).containsEntry(Counter.JOINS, joins);
    }
  }

  @Test
  void aNodeRejoinsInRandomSlots() {
    try (CommandedNetwork network = ideal(1)) {
      Set<Long> places = new HashSet<>();
      for (int i = 0; i < 12; i++) {
        network.order(REJOIN, 0);
        long leftNanos = network.nowNanos();
        network.expectRing(OF_FILE, ALL);
        long awayNanos = network.sentSince(leftNanos, 0).get(0).startNanos() - leftNanos;
        assertThat(awayNanos).isGreaterThan(OF_FILE.frameNanos());
        places.add(awayNanos % OF_FILE.frameNanos() * ALL.length / OF_FILE.frameNanos());
      }
      assertThat(places).as("fifths of the ring").hasSizeGreaterThan(3);
    }
  }

  @Test
  void injectedLossDropsItsShareAtOneNodeUntilItIsRestored() {
    try (CommandedNetwork network = ideal(1)) {
      network.order(new Command.InjectLoss(0.3), 0);
      assertThat(network.status(0).overrides()).isEqualTo(new Overrides(null, 0.3));
      assertThat(heardShare(network, 0)).isBetween(0.65, 0.75);
      assertThat(heardShare(network, 1)).isGreaterThan(0.98);
      network.order(RESTORE, 0);
      assertThat(heardShare(network, 0)).isGreaterThan(0.98);
    }
  }

  private static double heardShare(CommandedNetwork network, int node) {
    long fromNanos = network.nowNanos();
    long before = network.status(node).counters().get(Counter.BEACONS_HEARD);
    network.runFrames(400, OF_FILE);
    long sent = 0;
    for (int other : ALL) {
      sent += other == node ? 0 : network.sentSince(fromNanos, other).size();
    }
    long heard = network.status(node).counters().get(Counter.BEACONS_HEARD) - before;
    return (double) heard / (double) sent;
  }

  @Test
  @Tag("soak")
  void settingsChangeOnlyInAPauseAndRestoreUndoesThem() {
    try (CommandedNetwork network = new CommandedNetwork(SimRadio.NRF24, Traffic.SATURATED, 1)) {
      Command set = new Command.UseSettings(LONGER);
      assertThat(network.give(set, 0)).containsExactly(Progress.REFUSED);
      assertThat(network.status(0).overrides()).isEqualTo(Overrides.NONE);

      network.order(PAUSE, ALL);
      network.order(set, ALL);
      assertThat(network.status(0).phase()).isEqualTo(Phase.PAUSED);
      assertThat(network.status(0).overrides().network()).isEqualTo(LONGER);
      network.order(REJOIN, ALL);
      network.expectRing(LONGER, ALL);

      network.order(RESTORE, ALL);
      assertThat(network.status(0).overrides()).isEqualTo(Overrides.NONE);
      network.expectRing(OF_FILE, ALL);
    }
  }

  static Stream<Arguments> restarts() {
    return Stream.of(LONGER, SHORTER, FAR_LONGER)
        .flatMap(frame -> Stream.of(Moment.values()).map(moment -> Arguments.of(moment, frame)));
  }

  @ParameterizedTest
  @MethodSource("restarts")
  void aNodeThatRestartsInAChangeOfFrameFallsSilentAndSaysSo(Moment moment, NetworkSettings frame) {
    for (long seed = 1; seed <= SEEDS; seed++) {
      try (CommandedNetwork network = ideal(seed)) {
        changeWithRestart(network, moment, frame);
        network.expectRing(frame, OTHERS);
        assertThat(network.status(0).phase()).as("seed %s", seed).isEqualTo(Phase.MISMATCH);
        assertThat(network.status(0).alarm()).contains("different [network] settings");
        assertThat(newEvents(network, 0)).contains(EventKind.SETTINGS_MISMATCH);
        if (moment == Moment.WHEN_SETTLED && !frame.equals(FAR_LONGER)) {
          assertThat(network.status(0).counters()).containsEntry(Counter.BEACONS_SENT, 0L);
        }

        network.order(PAUSE, 0);
        network.order(new Command.UseSettings(frame), 0);
        network.order(REJOIN, 0);
        network.expectRing(frame, ALL);
      }
    }
  }

  private static void changeWithRestart(
      CommandedNetwork network, Moment moment, NetworkSettings frame) {
    Command set = new Command.UseSettings(frame);
    network.order(PAUSE, ALL);
    if (moment == Moment.BEFORE_SET) {
      network.restart(0);
      assertThat(network.give(set, 0)).containsExactly(Progress.REFUSED);
    } else {
      network.order(set, 0);
    }
    network.order(set, OTHERS);
    if (moment == Moment.BEFORE_REJOIN || moment == Moment.LONG_BEFORE_REJOIN) {
      network.restart(0);
      network.runFrames(moment == Moment.BEFORE_REJOIN ? 0 : 50, OF_FILE);
    }
    network.order(REJOIN, moment == Moment.LONG_BEFORE_REJOIN ? OTHERS : ALL);
    if (moment == Moment.WHILE_JOINING || moment == Moment.WHEN_SETTLED) {
      network.runFrames(moment == Moment.WHILE_JOINING ? 2 : 100, frame);
      network.restart(0);
    }
  }

  @Test
  void twoNodesThatRestartInThePauseKeepTheAirAndTheRestSaySo() {
    try (CommandedNetwork network = ideal(1)) {
      network.order(PAUSE, ALL);
      network.order(new Command.UseSettings(LONGER), ALL);
      network.restart(0);
      network.restart(1);
      network.runFrames(50, OF_FILE);
      network.order(REJOIN, 2, 3, 4);
      network.expectRing(OF_FILE, 0, 1);
      assertThat(network.status(2).phase()).isEqualTo(Phase.MISMATCH);
      network.order(RESTORE, ALL);
      network.expectRing(OF_FILE, ALL);
    }
  }

  @Test
  void aNodeWhoseRadioIsAtFaultObeysAndStaysPausedWhenItIsMended() {
    try (CommandedNetwork network = new CommandedNetwork(SimRadio.NRF24, Traffic.NONE, 1)) {
      network.node(0).station().chip().brownOut();
      for (int i = 0; i < 10_000 && network.status(0).phase() != Phase.RADIO_FAULT; i++) {
        network.runFrames(0.003, OF_FILE);
      }
      assertThat(network.status(0).phase()).isEqualTo(Phase.RADIO_FAULT);
      network.order(PAUSE, 0);
      network.expectRing(OF_FILE, OTHERS);
      assertThat(network.status(0).phase()).isEqualTo(Phase.PAUSED);
    }
  }
}
