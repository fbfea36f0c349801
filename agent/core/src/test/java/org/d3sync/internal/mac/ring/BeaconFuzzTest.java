package org.d3sync.internal.mac.ring;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.Crc16;
import org.d3sync.internal.link.Link;
import org.d3sync.internal.mac.Firing;
import org.d3sync.internal.mac.MacContext;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** No packet may crash or hang the protocol. Jazzer can drive {@link #fuzzerTestOneInput} too. */
public class BeaconFuzzTest {
  private static final long SLOT_NANOS = 10_000_000;
  private static final int ME = 3;
  private static final int STEP_BYTES = 32;
  private static final int[] SLOTS = {1, 2, 3, 5, 16, 60, 300, NetworkSettings.MAX_SLOTS};
  private static final Firing[] FIRINGS = {Firing.SENT, Firing.LATE, Firing.MISSED};

  /** Takes the bytes as a script of packets, stamps and turns. */
  public static void fuzzerTestOneInput(byte[] input) {
    play(input, new HashSet<>());
  }

  private static void play(byte[] input, Set<Counter> counted) {
    ByteBuffer script = ByteBuffer.wrap(input);
    if (script.remaining() < 2) {
      return;
    }
    int slots = SLOTS[script.get() & 7];
    NetworkSettings network = new NetworkSettings("lab", slots, SLOT_NANOS, 0.2, Rule.D3SYNC);
    Reporter reporter =
        new Reporter() {
          @Override
          public void event(EventKind kind, int peerId) {}

          @Override
          public void add(Counter counter, int amount) {
            counted.add(counter);
          }
        };
    Link link = new ChecksumLink(network.tag(), 32, reporter);
    RingMac node =
        new RingMac(
            new MacContext(ME, link, new Random(script.get()), reporter),
            network,
            UpdateRule.of(network),
            0);
    BeaconFormat format = new BeaconFormat(network);
    long nowNanos = 0;
    while (script.remaining() >= STEP_BYTES) {
      ByteBuffer step = script.slice(script.position(), STEP_BYTES);
      script.position(script.position() + STEP_BYTES);
      nowNanos += network.frameNanos() * (step.get() & 0xFF) / 512;
      for (int turns = 0; node.nextTurn().startNanos() <= nowNanos; turns++) {
        check(turns <= 2 * slots + 10, "the turns do not catch up with the clock");
        boolean fires = node.prepare(new byte[Beacon.LENGTH_BYTES], false, false) > 0;
        node.endTurn(fires ? FIRINGS[Math.max(0, (step.get(1) & 15) - 13)] : Firing.SILENT);
      }
      deliver(node, link, format, step, nowNanos);
      check(
          node.nextTurn().startNanos() - nowNanos < 3 * network.frameNanos() + 3 * SLOT_NANOS,
          "the next turn is far off");
    }
  }

  private static void deliver(
      RingMac node, Link link, BeaconFormat format, ByteBuffer step, long nowNanos) {
    int mode = step.get(2) & 0xFF;
    long startNanos =
        switch (mode & 7) {
          case 0 -> step.getLong(3);
          case 1 -> nowNanos + (step.getLong(3) >> (step.get(11) & 63));
          default -> nowNanos - step.getChar(3) * 100L;
        };
    byte[] packet = new byte[Beacon.LENGTH_BYTES];
    step.get(12, packet);
    int length = packet.length;
    if (mode >= 64) {
      Beacon beacon = new Beacon();
      beacon.id = mode >= 224 ? step.getInt(12) >>> 8 : packet[0] & 15;
      beacon.echo = packet[3] & 7;
      beacon.counter = packet[4] < 0 ? packet[5] & 0xFF : (int) (startNanos / SLOT_NANOS) & 0xFF;
      beacon.confirmed = packet[6] < 0;
      beacon.goodbye = packet[7] > 110;
      link.finish(packet, format.write(beacon, packet));
      if (step.get(29) > 90) {
        packet[(step.get(30) & 0xFF) % 15] = step.get(31);
      }
    }
    if (mode >= 16) {
      ByteBuffer.wrap(packet).putShort(15, (short) Crc16.of(packet, 15));
    } else {
      length = (step.get(29) & 0xFF) % (packet.length + 1);
    }
    byte[] received = Arrays.copyOf(packet, length);
    if (link.check(received, length) != Link.Destination.MAC) {
      return;
    }
    if ((mode & 7) == 2) {
      node.onUntimedPacket(received, nowNanos);
    } else {
      node.onPacket(received, step.get(31), startNanos, nowNanos);
    }
  }

  private static void check(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalStateException(otherwise);
    }
  }

  @Test
  @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void arbitraryPacketsAndStampsLeaveTheNodeTakingItsTurns() {
    Set<Counter> counted = new HashSet<>();
    for (int seed = 0; seed < 1_000; seed++) {
      byte[] script = new byte[400 * STEP_BYTES];
      new SplittableRandom(seed).nextBytes(script);
      try {
        play(script, counted);
      } catch (RuntimeException e) {
        throw new AssertionError("seed " + seed, e);
      }
    }
    assertThat(counted)
        .contains(
            Counter.BEACONS_HEARD,
            Counter.BEACONS_CORRUPT,
            Counter.BEACONS_FOREIGN,
            Counter.BEACONS_MISMATCHED,
            Counter.JOINS,
            Counter.COLLISIONS);
  }
}
