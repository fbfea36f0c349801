package org.d3sync.internal.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.d3sync.internal.sim.RadioWorld.MILLISECOND;
import static org.d3sync.internal.sim.RadioWorld.SECOND;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.LongConsumer;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.RadioTiming;
import org.d3sync.internal.sim.RadioNode.Heard;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * What every driver owes to {@link Radio} and {@link RadioTiming}, tried on its emulated chip.
 * After each test, all that any node heard is held against the air's record.
 */
public abstract class RadioContract {
  /** A sweep tries an event at this many instants of a packet's life. */
  private static final int SWEEP_STEPS = 200;

  private static final long STALL_NANOS = 20 * MILLISECOND;

  protected RadioWorld world;
  protected RadioNode alice;
  protected RadioNode bob;
  protected RadioNode carol;
  private RadioTiming timing;

  protected abstract RadioSettings settings();

  /** Wires an emulated chip to the station as {@link #settings} expects it. */
  protected abstract void install(Station station);

  /** Asserts, from the chip's own state, that it neither sends nor listens. */
  protected abstract void assertIdle(Station station);

  protected int payloadBytes() {
    return 24;
  }

  /** Differs from the driver's figure only where that is a bound. */
  protected long trueAirtimeNanos() {
    return timing.airtimeNanos();
  }

  /** Returns what the driver says of a chip that has reset itself. */
  protected String resetSymptom() {
    return "lost its settings";
  }

  protected boolean noticesEveryReset() {
    return true;
  }

  /** Returns a time that covers all of {@link Radio#start}. */
  protected long startNanos() {
    return 8 * MILLISECOND;
  }

  /** Returns how much longer than planned a gap between two senders must be to be sure of one. */
  protected long sendJitterNanos() {
    return 0;
  }

  /** Returns whether a packet that is under way when the driver starts may still be heard. */
  protected boolean listensThroughStart() {
    return false;
  }

  @BeforeEach
  void startThreeRadios() {
    world = new RadioWorld(settings(), payloadBytes());
    timing = world.timing;
    alice = world.add(this::install);
    bob = world.add(this::install);
    carol = world.add(this::install);
    world.pass(SECOND);
  }

  @AfterEach
  void nothingFalseWasHeard() {
    world.close();
    world.assertNothingFalseWasHeard();
  }

  /** Calls the trial with offsets from before a packet's loading until after its reading. */
  private void sweep(LongConsumer trial) {
    long earliestNanos = -timing.loadNanos() - timing.sendLagNanos();
    for (int step = 0; step < SWEEP_STEPS; step++) {
      trial.accept(earliestNanos + world.cycleNanos() * step / SWEEP_STEPS);
    }
  }

  /** Returns an ID that no packet so far has, nor will any of the few after it. */
  private int freshId() {
    return 8 * world.sent.size() + 1;
  }

  @Test
  void everybodyElseHearsAPacketAndDatesIt() {
    world.send(alice, 1);
    assertThat(alice.heard).isEmpty();
    for (RadioNode node : List.of(bob, carol)) {
      assertThat(node.heard).singleElement().matches(Heard::isTimed);
      byte[] bytes = node.heard.get(0).bytes();
      assertThat(bytes.length).isGreaterThanOrEqualTo(payloadBytes());
      assertThat(bytes)
          .isEqualTo(Arrays.copyOf(RadioNode.payload(1, payloadBytes()), bytes.length));
    }
  }

  /** The emulators fail a driver that changes the frequency in a way that their chip ignores. */
  @Test
  void aRadioThatCanHopIsOnItsNewChannelInTheTimeThatItStates() {
    if (settings().tuneNanos().isEmpty()) {
      assertThatThrownBy(() -> alice.radio().tune(1))
          .isInstanceOf(UnsupportedOperationException.class);
      return;
    }
    long homeHz = settings().emission().frequencyHz();
    for (long frequencyHz : List.of(homeHz + 2_000_000, homeHz - 2_000_000, homeHz)) {
      int id = freshId();
      long firstBitNanos = world.soon() + 2 * world.cycleNanos();
      alice.at(world.soon(), () -> alice.radio().tune(frequencyHz));
      bob.at(
          firstBitNanos - settings().tuneNanos().getAsLong(), () -> bob.radio().tune(frequencyHz));
      alice.sendAt(firstBitNanos, id);
      world.pass(5 * world.cycleNanos());

      assertThat(world.sent.get(world.sent.size() - 1).frequencyHz())
          .isCloseTo(frequencyHz, within(100L));
      assertThat(bob.heardIds()).endsWith(id);
      assertThat(carol.heardIds().contains(id)).isEqualTo(frequencyHz == homeHz);
    }
  }

  @Test
  void firstBitLeavesAtTheSendLagAndTheLastAfterTheAirtime() {
    world.send(alice, 1);
    assertThat(world.sent).hasSize(1);
    Transmission packet = world.sent.get(0);
    assertThat(packet.startNanos() - alice.transmitCalledNanos)
        .isCloseTo(timing.sendLagNanos(), within(timing.uncertaintyNanos()));
    assertThat(packet.endNanos() - packet.startNanos())
        .isEqualTo(trueAirtimeNanos())
        .isLessThanOrEqualTo(timing.airtimeNanos());
    assertThat(bob.heard.get(0).startNanos())
        .as("stamp against the sender's intent")
        .isCloseTo(
            alice.transmitCalledNanos + timing.sendLagNanos(), within(timing.uncertaintyNanos()));
  }

  @Test
  void loadsAndReadsWithinThePromisedTimes() {
    for (int i = 0; i < 100; i++) {
      world.assertLinked(alice, bob);
      world.pass(37 * MILLISECOND);
    }
    assertThat(alice.longestLoadNanos).isBetween(1L, timing.loadNanos());
    assertThat(bob.longestReadNanos).isBetween(1L, timing.readNanos());
    assertThat(alice.faults).isEmpty();
  }

  @Test
  void hearsAgainWithinTheTurnaround() {
    // The host notices the end at a known time: when a stall that spans it is over.
    long firstBitNanos = world.soon();
    long noticedNanos = firstBitNanos + timing.airtimeNanos() + world.cycleNanos();
    alice.sendAt(firstBitNanos, 1);
    alice.station.faults().stall(firstBitNanos, noticedNanos - firstBitNanos, 0);
    bob.sendAt(noticedNanos + timing.turnaroundNanos(), 2);
    world.pass(5 * world.cycleNanos());
    assertThat(alice.sendNoticedNanos).isEqualTo(noticedNanos);
    assertThat(alice.heardIds()).containsExactly(2);
  }

  @Test
  void cancelledPacketNeverLeaves() {
    alice.at(
        world.soon(),
        () -> {
          alice.load(1);
          alice.radio().cancel();
        });
    world.pass(2 * world.cycleNanos());
    world.send(bob, 2);
    world.send(alice, 3);
    assertThat(alice.heard).singleElement().matches(Heard::isTimed);
    assertThat(carol.heardIds()).containsExactly(2, 3);
  }

  @Test
  void isDeafFromLoadingOn() {
    long loadNanos = world.soon();
    alice.at(
        loadNanos,
        () -> {
          alice.load(1);
          alice.sleepUntil(loadNanos + 3 * world.cycleNanos());
          alice.radio().transmit();
        });
    bob.sendAt(loadNanos + world.cycleNanos(), 2);
    world.pass(6 * world.cycleNanos());
    assertThat(carol.heardIds()).containsExactly(2, 1);
    assertThat(alice.heard).isEmpty();
  }

  @Test
  void lostEdgeCostsAtMostTheStamp() {
    bob.station.faults().loseEdges(1);
    alice.station.faults().loseEdges(1);
    world.send(alice, 1);
    assertThat(alice.radio().isSending()).isFalse();
    world.pass(SECOND);
    assertThat(bob.heardIds()).containsExactly(1);
    world.assertLinked(alice, bob);
  }

  @Test
  void secondPacketMayComeAtAnyPointOfReadingTheFirst() {
    sweep(
        offsetNanos -> {
          int id = freshId();
          long firstBitNanos = world.soon();
          alice.sendAt(firstBitNanos, id);
          long nextNanos = firstBitNanos + timing.airtimeNanos() + Math.abs(offsetNanos) + 1_000;
          carol.sendAt(nextNanos + sendJitterNanos(), id + 1);
          long stallNanos = timing.airtimeNanos();
          bob.station.faults().stall(firstBitNanos + timing.airtimeNanos(), stallNanos, 0);
          world.pass(5 * world.cycleNanos());
          assertThat(bob.heardIds()).contains(id);
          world.assertLinked(alice, bob);
        });
  }

  @Test
  void packetMayComeAtAnyPointOfAnIdlePoll() {
    for (int step = 0; step < SWEEP_STEPS; step++) {
      long firstBitNanos = world.soon();
      alice.sendAt(firstBitNanos, step);
      bob.at(firstBitNanos, bob::drain);
      // The stall puts the packet's end between two steps of the poll.
      long stallStartNanos = firstBitNanos + timing.readNanos() * step / SWEEP_STEPS;
      bob.station.faults().stall(stallStartNanos, world.cycleNanos(), 0);
      world.pass(4 * world.cycleNanos());
      assertThat(bob.heard).hasSize(step + 1).last().matches(Heard::isTimed);
    }
  }

  @Test
  void receiverMayStallAnywhere() {
    sweep(
        offsetNanos -> {
          int id = freshId();
          long firstBitNanos = world.soon();
          bob.station.faults().stall(firstBitNanos + offsetNanos, STALL_NANOS, 0);
          alice.sendAt(firstBitNanos, id);
          alice.sendAt(firstBitNanos + 2 * world.cycleNanos(), id + 1);
          world.pass(STALL_NANOS + 4 * world.cycleNanos());
          assertThat(bob.heardIds()).containsAnyOf(id, id + 1);
          world.assertLinked(alice, bob);
        });
  }

  @Test
  void senderMayStallAnywhere() {
    sweep(
        offsetNanos -> {
          int id = freshId();
          alice.station.faults().stall(world.soon() + offsetNanos, STALL_NANOS, 0);
          world.send(alice, id);
          world.pass(STALL_NANOS + world.cycleNanos());
          assertThat(bob.heardIds()).contains(id);
          world.assertLinked(alice, bob);
        });
  }

  @Test
  void brownOutIsNoticedAndMendedByStart() {
    bob.station.chip().brownOut();
    world.pass(2 * SECOND);
    assertThat(bob.faults).singleElement().asString().contains("supply");
    bob.at(world.soon(), bob::start);
    world.pass(SECOND);
    world.assertLinked(alice, bob);
  }

  @Test
  void brownOutMayComeAnywhereInSendingOrReceiving() {
    alice.restartOnFault();
    bob.restartOnFault();
    sweep(
        offsetNanos -> {
          for (RadioNode victim : List.of(alice, bob)) {
            victim.faults.clear();
            world.simulation.at(world.soon() + offsetNanos, victim.station.chip()::brownOut);
            world.send(alice, freshId() + (victim == alice ? 0 : 1));
            world.pass(2 * SECOND);
            assertThat(victim.faults)
                .hasSizeBetween(noticesEveryReset() ? 1 : 0, 1)
                .allMatch(fault -> fault.contains(resetSymptom()));
            world.assertLinked(alice, bob);
          }
        });
  }

  @Test
  void brownOutMayComeAnywhereInStart() {
    bob.restartOnFault();
    for (long offsetNanos = 0; offsetNanos < startNanos(); offsetNanos += startNanos() / 400) {
      bob.at(world.soon(), bob::start);
      world.simulation.at(world.soon() + offsetNanos, bob.station.chip()::brownOut);
      world.pass(2 * SECOND);
      world.assertLinked(alice, bob);
    }
    assertThat(bob.faults).allMatch(fault -> fault.contains("supply"));
  }

  @Test
  void stopLeavesItIdleAtAnyPoint() {
    sweep(
        offsetNanos -> {
          // No action can come between load and transmit, so the earliest offsets act after those.
          alice.at(world.soon() + Math.abs(offsetNanos), alice::stop);
          world.send(alice, freshId());
          world.pass(world.cycleNanos());
          assertIdle(alice.station);
          int wakeUps = alice.wakeUps;
          world.send(bob, freshId());
          assertThat(alice.wakeUps).isEqualTo(wakeUps);
          alice.at(world.soon(), alice::start);
          world.pass(SECOND);
          world.assertLinked(alice, bob);
        });
  }

  @Test
  void startsFromWhereverAKilledProgramLeftTheChip() {
    sweep(
        offsetNanos -> {
          long firstBitNanos = world.soon();
          alice.sendAt(firstBitNanos, freshId());
          world.simulation.runUntil(firstBitNanos + offsetNanos);
          alice.kill();
          bob.kill();
          world.pass(20_000); // No program comes back within the shortest pulse that a chip allows.
          alice.boot();
          bob.boot();
          int heardBefore = bob.heard.size();
          world.pass(SECOND);
          assertThat(bob.heard)
              .hasSizeBetween(heardBefore, heardBefore + (listensThroughStart() ? 1 : 0));
          world.assertLinked(alice, bob);
        });
  }

  @Test
  void survivesAllFaultsAtOnce() {
    SplittableRandom random = world.simulation.splitRandom();
    List<RadioNode> nodes = List.of(alice, bob, carol);
    nodes.forEach(RadioNode::restartOnFault);
    int packets = 10_000;
    for (int id = 1; id <= packets; id++) {
      nodes.get(random.nextInt(3)).sendAt(world.soon(), id);
      Station victim = nodes.get(random.nextInt(3)).station;
      long faultNanos = world.soon() + random.nextLong(world.cycleNanos());
      int die = random.nextInt(1_000);
      if (die < 30) {
        victim.faults().stall(faultNanos, random.nextLong(STALL_NANOS), 0);
      } else if (die < 35) {
        victim.faults().loseEdges(1);
      } else if (die < 36) {
        world.simulation.at(faultNanos, victim.chip()::brownOut);
      }
      world.pass(random.nextLong(2 * world.cycleNanos()));
    }
    world.pass(2 * SECOND);
    for (RadioNode node : nodes) {
      node.station.faults().loseEdges(0);
      assertThat(node.heard).filteredOn(Heard::isTimed).hasSizeGreaterThan(packets / 5);
      assertThat(node.faults).allMatch(fault -> fault.contains(resetSymptom()));
    }
    world.assertLinked(alice, bob);
  }
}
