package org.d3sync.internal.lab.network;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.d3sync.internal.lab.traffic.Flow;
import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.Link;
import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.link.Sealed;
import org.d3sync.internal.mac.NetworkSetting;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.Reporter;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Feeds running nodes packets of every kind that are random or damaged, but pass the checksum. */
class FuzzTest {
  @ParameterizedTest
  @CsvSource({"D3SYNC, false", "MESH, false", "D3SYNC, true", "MESH, true"})
  @Tag("soak")
  void noPacketStopsANode(Rule rule, boolean sealed) {
    Seeds.map(
        1,
        6,
        seed -> {
          TrialSpec spec = TrialSpec.of(SimRadio.IDEAL.withSeal(sealed), 4, 20, 0);
          List<Flow> flows =
              List.of(
                  new Flow(0, 3, true, 30, 200_000_000, 0, 1000),
                  new Flow(3, Flow.EVERYONE, false, 8, 300_000_000, 0, 1000),
                  new Flow(1, 2, false, 4, 200_000_000, 0, 1000));
          spec =
              spec.withNetwork(spec.network().with(NetworkSetting.RULE, rule))
                  .withWorkload(Workload.NONE.withFlows(flows));
          Link link = new ChecksumLink(spec.network().tag(), 32, Reporter.SILENT);
          SplittableRandom random = new SplittableRandom(seed);
          try (SimNetwork network = new SimNetwork(spec, seed)) {
            List<byte[]> heard = new ArrayList<>();
            network.simulation().air().observe(packet -> heard.add(packet.content()));
            network.runToFrame(30);
            for (int step = 0; step < 10_000; step++) {
              network
                  .nodes()
                  .get(random.nextInt(4))
                  .hear(damaged(heard.get(random.nextInt(heard.size())), link, random));
              network.runToFrame(30 + step / 100.0);
            }
            return assertThat(network.nodes())
                .allMatch(node -> node.isRunning() && node.monitor().status().frame() > 100);
          }
        });
  }

  /** A node that has not joined lets packets with a bad tag through its seal, to its MAC. */
  @ParameterizedTest
  @CsvSource({"D3SYNC, nrf24", "MESH, nrf24", "D3SYNC, sx126x", "MESH, sx126x"})
  void noUnprovenPacketStopsANewcomer(Rule rule, String chip) {
    SimRadio radio =
        SimRadio.all().stream().filter(each -> each.key().equals(chip)).findFirst().orElseThrow();
    TrialSpec spec = TrialSpec.of(radio.withSeal(true), 4, 20, 0);
    spec = spec.withNetwork(spec.network().with(NetworkSetting.RULE, rule));
    SplittableRandom random = new SplittableRandom(1);
    try (SimNetwork network = new SimNetwork(spec, 1)) {
      List<byte[]> heard = new ArrayList<>();
      network.simulation().air().observe(packet -> heard.add(packet.content()));
      network.runToFrame(30);
      SimNode newcomer = network.nodes().get(0);
      long failures = 0;
      for (int run = 0; run < 8; run++) {
        newcomer.start(spec.network(), newcomer.id());
        for (int step = 1; step <= 1000; step++) {
          newcomer.hear(misshapen(heard.get(random.nextInt(heard.size())), random));
          network.runToFrame(30 + 10 * run + step / 100.0);
        }
        assertThat(newcomer.isRunning()).isTrue();
        assertThat(newcomer.monitor().status().frame()).isGreaterThan(3);
        failures += newcomer.monitor().status().counters().get(Counter.SEAL_FAILURES);
      }
      assertThat(failures).isGreaterThan(2000);
    }
  }

  /** Changes above all what decides a packet's layout: its kind, its flags and its lengths. */
  private static byte[] misshapen(byte[] original, SplittableRandom random) {
    byte[] packet = Arrays.copyOf(original, 255);
    for (int changes = random.nextInt(4); changes > 0; changes--) {
      packet[random.nextInt(1, original.length)] =
          (byte) (random.nextBoolean() ? random.nextInt() : random.nextInt(-1, 2));
    }
    packet[0] = random.nextInt(8) == 0 ? (byte) random.nextInt(0x20, 0x30) : packet[0];
    if (random.nextBoolean()) {
      packet[1] = (byte) (random.nextBoolean() ? random.nextInt() : random.nextInt(32));
      packet[ChecksumLink.BEACON_BYTES] = (byte) random.nextInt(random.nextBoolean() ? 32 : 256);
    }
    return Arrays.copyOf(
        packet, random.nextBoolean() ? Math.max(32, original.length) : random.nextInt(256));
  }

  private static byte[] damaged(byte[] original, Link link, SplittableRandom random) {
    byte[] packet = Arrays.copyOf(original, 32);
    int length =
        packet[0] == PacketKind.BEACON
            ? ChecksumLink.beaconContentBytes(packet)
            : ChecksumLink.statedBytes(packet);
    for (int changes = random.nextInt(1, 4); changes > 0; changes--) {
      packet[random.nextInt(1, 32)] =
          (byte) (random.nextBoolean() ? random.nextInt() : random.nextInt(-1, 2));
    }
    packet[0] = random.nextInt(8) == 0 ? (byte) random.nextInt(0x10, 0x30) : packet[0];
    if (Sealed.isSealed(packet[0])) {
      return Arrays.copyOf(packet, random.nextInt(4) == 0 ? random.nextInt(33) : 32);
    }
    link.finish(
        packet,
        length < 2 || length > 30 || random.nextInt(8) == 0 ? random.nextInt(2, 31) : length);
    return packet;
  }
}
