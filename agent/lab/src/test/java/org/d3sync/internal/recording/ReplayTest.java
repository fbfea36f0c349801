package org.d3sync.internal.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.d3sync.internal.recording.SimRecording.replay;
import static org.mockito.AdditionalAnswers.delegatesTo;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.ArgumentMatchers.anyInt;
import static org.mockito.ArgumentMatchers.anyLong;
import static org.mockito.Mockito.doNothing;
import static org.mockito.Mockito.doReturn;
import static org.mockito.Mockito.doThrow;
import static org.mockito.Mockito.mock;

import java.io.ByteArrayOutputStream;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.d3sync.internal.node.Agent;
import org.d3sync.internal.node.AgentIo;
import org.d3sync.internal.node.AgentSetup;
import org.d3sync.internal.node.Command;
import org.d3sync.internal.node.CommandPort;
import org.d3sync.internal.node.NodeFactory;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.routing.DataPort;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReplayTest {
  private final SimRecording sim = new SimRecording();

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aNodeOnABadAirReplaysIdentically(long seed) {
    sim.frames = 150;
    byte[] file = sim.record(seed);
    AtomicReference<Agent> replayed = new AtomicReference<>();
    ReplayResult result =
        replay(file, played -> replayed.updateAndGet(none -> NodeFactory.create(played)));

    assertThat(result.difference()).isNull();
    assertThat(result.ending()).isEqualTo(Ending.CLOSED);
    assertThat(result.failure()).isNull();
    assertThat(replayed.get().status()).isEqualTo(sim.agent.status());
    assertThat(Stream.of(Counter.RADIO_RESETS, Counter.BEACONS_SKIPPED, Counter.BEACONS_HEARD))
        .allMatch(counter -> sim.agent.status().counters().get(counter) > 0);
    assertThat(sim.warnings).isEmpty();
  }

  @Test
  void aSteeredNodeReplaysIdenticallyAndOnlyWithItsCommands() {
    Queue<Command> commands =
        new ArrayDeque<>(
            List.of(
                new Command.InjectLoss(0.4),
                Command.Plain.PAUSE,
                Command.Plain.RESUME,
                Command.Plain.REJOIN,
                Command.Plain.PAUSE,
                new Command.UseSettings(
                    new NetworkSettings("lab", 20, 12_345_678, 0.5, Rule.SWEEP)),
                Command.Plain.REJOIN,
                Command.Plain.RESTORE));
    sim.frames = 120;
    sim.below =
        real ->
            withCommands(
                real,
                () -> {
                  boolean due = sim.agent.status().frame() >= 100 - 11 * commands.size();
                  return due ? commands.poll() : null;
                });
    byte[] file = sim.record(1);
    assertThat(commands).isEmpty();

    AtomicReference<Agent> replayed = new AtomicReference<>();
    ReplayResult result =
        replay(file, played -> replayed.updateAndGet(none -> NodeFactory.create(played)));
    assertThat(result.difference()).isNull();
    assertThat(result.ending()).isEqualTo(Ending.CLOSED);
    assertThat(replayed.get().status()).isEqualTo(sim.agent.status());
    assertThat(
            replay(file, played -> NodeFactory.create(withCommands(played, CommandPort.NONE)))
                .isIdentical())
        .isFalse();
  }

  @Test
  void deliveriesGapsAndFatesAreComparedToo() {
    sim.frames = 20;
    sim.ports = id -> new Talker();
    byte[] file = sim.record(1);
    assertThat(replay(file).isIdentical()).isTrue();

    assertThat(differenceWith(file, port -> doReturn(true).when(port).deliver(any())))
        .startsWith("delivers broadcast message");
    assertThat(
            differenceWith(
                file,
                port ->
                    doNothing().when(port).missed(anyInt(), anyInt(), any(), anyInt(), anyInt())))
        .matches("reports as missed \\d+ broadcast messages of node [234], from number \\d+");
    assertThat(differenceWith(file, port -> doNothing().when(port).finished(anyLong(), any())))
        .isEqualTo("ends its message 0 as sent");
  }

  /** Returns what a replay misses first if the agent does not make one of its port's calls. */
  private static String differenceWith(byte[] file, Consumer<DataPort> fault) {
    ReplayResult result =
        replay(
            file,
            played -> {
              DataPort port = mock(DataPort.class, delegatesTo(played.port()));
              fault.accept(port);
              return NodeFactory.create(
                  new AgentIo(played.setup(), played.timer(), played.radio(), port, played.stop()));
            });
    return result.difference().recorded();
  }

  private static final class Talker implements DataPort {
    private boolean isWaiting;

    @Override
    public boolean poll(Message into) {
      into.set(Delivery.BROADCAST, NodeId.NONE, new byte[] {1, 2, 0}, 3);
      boolean isNew = !isWaiting;
      isWaiting = true;
      return isNew;
    }

    @Override
    public void finished(long number, Outcome outcome) {
      isWaiting = false;
    }

    @Override
    public boolean deliver(Message message) {
      return true;
    }
  }

  private static AgentIo withCommands(AgentIo old, CommandPort commands) {
    return new AgentIo(old.setup(), old.timer(), old.radio(), old.port(), commands, old.stop());
  }

  @Test
  void recordingChangesNothingThatTheAgentDoes() {
    sim.record(1);
    NodeStatus recorded = sim.agent.status();
    AtomicReference<AgentIo> bare = new AtomicReference<>();
    sim.below = real -> bare.updateAndGet(none -> real);
    sim.agents = unused -> NodeFactory.create(bare.get());
    sim.record(1);
    assertThat(sim.agent.status()).isEqualTo(recorded);
  }

  @Test
  void aChangedRuleIsNamedInTheFrameInWhichItFirstActs() {
    AtomicLong changedFrame = new AtomicLong(-1);
    AtomicReference<Agent> agent = new AtomicReference<>();
    UpdateRule changed =
        (before, after, ring, random) -> {
          int usual = UpdateRule.of(SimRecording.NETWORK).nextBefore(before, after, ring, random);
          long frame = agent.get().status().frame();
          if (frame < 20) {
            return usual;
          }
          changedFrame.compareAndSet(-1, frame);
          return usual + 1;
        };
    ReplayResult result =
        replay(
            sim.record(1),
            played -> agent.updateAndGet(none -> NodeFactory.create(played, network -> changed)));

    assertThat(result.isIdentical()).isFalse();
    assertThat(result.frame()).isEqualTo(changedFrame.get());
    assertThat(result.difference().recorded()).matches("waits for an event until [0-9.]+ s");
    assertThat(result.difference().now()).isNotEqualTo(result.difference().recorded());
    assertThat(result.difference().lastPacket()).matches("receives a beacon of node [234] .* s");
  }

  @Test
  void aChangedSeedDiffersBeforeTheFirstBeacon() {
    ReplayResult result =
        replay(sim.record(1), played -> NodeFactory.create(changed(played, 1, 1)));
    assertThat(result.difference()).isNotNull();
    assertThat(result.frame()).isZero();
  }

  @Test
  void aChangedBeaconIsDecoded() {
    ReplayResult result =
        replay(sim.record(1), played -> NodeFactory.create(changed(played, 77, 0)));
    assertThat(result.difference().recorded()).startsWith("loads a beacon of node 1 (slot counter");
    assertThat(result.difference().now()).startsWith("loads a beacon of node 77 (slot counter");
  }

  private static AgentIo changed(AgentIo played, int id, long seedChange) {
    AgentSetup old = played.setup();
    AgentSetup setup =
        new AgentSetup(
            old.network(), id, old.budget(), old.packets(), old.airtime(), old.seed() + seedChange);
    return new AgentIo(setup, played.timer(), played.radio(), played.port(), played.stop());
  }

  /** An agent that also reads the clock, and asks twice, whenever it looks at the stop flag. */
  private static Agent inquisitive(AgentIo usual) {
    BooleanSupplier stop =
        () -> {
          usual.timer().nowNanos();
          usual.radio().isSending();
          boolean first = usual.stop().getAsBoolean();
          return first || usual.stop().getAsBoolean();
        };
    return NodeFactory.create(
        new AgentIo(usual.setup(), usual.timer(), usual.radio(), usual.port(), stop));
  }

  @Test
  void anAgentMayReadItsInputsMoreOrLessOften() {
    assertThat(replay(sim.record(1), ReplayTest::inquisitive).ending()).isEqualTo(Ending.CLOSED);
    sim.agents = ReplayTest::inquisitive;
    assertThat(replay(sim.record(1)).ending()).isEqualTo(Ending.CLOSED);
  }

  @Test
  void aCrashOfTheAgentHappensAgainAndItsRepairDiffers() {
    UpdateRule broken =
        (before, after, ring, random) -> {
          throw new IllegalStateException("broken rule");
        };
    sim.agents = io -> NodeFactory.create(io, network -> broken);
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    assertThatThrownBy(() -> sim.record(1, file::writeBytes)).hasStackTraceContaining("broken");

    ReplayResult again = replay(file.toByteArray(), sim.agents);
    assertThat(again.isIdentical()).isTrue();
    assertThat(again.failureText()).contains("broken rule");
    assertThat(replay(file.toByteArray()).difference().recorded()).isEqualTo("stops the radio");
    ReplayResult newlyBroken = replay(new SimRecording().record(1), sim.agents);
    assertThat(newlyBroken.difference().now()).isEqualTo("fails");
  }

  @Test
  void aCrashOfTheDriverEndsTheRecording() {
    sim.below =
        real -> {
          Radio radio = mock(Radio.class, delegatesTo(real.radio()));
          doThrow(new IllegalStateException("broken driver")).when(radio).transmit();
          return new AgentIo(real.setup(), real.timer(), radio, real.port(), real.stop());
        };
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    assertThatThrownBy(() -> sim.record(1, file::writeBytes)).hasStackTraceContaining("broken");
    assertThat(replay(file.toByteArray()).ending()).isEqualTo(Ending.DRIVER_CRASH);
  }

  @Test
  void tenNodesTakeAFewMegabytesAnHour() {
    sim.network = new NetworkSettings("lab", 100, 10_000_000, 0.2, Rule.D3SYNC);
    sim.nodes = 10;
    sim.frames = 120;
    sim.faults = false;
    long bytesPerHour = sim.record(1).length * 30L;
    System.out.println("bytes an hour, 10 nodes, 1 s frames: " + bytesPerHour);
    assertThat(bytesPerHour).isBetween(1_000_000L, 4_000_000L);
  }
}
