package org.d3sync.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.RadioTiming;
import org.d3sync.internal.hal.Reception;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.hal.nrf24.Nrf24Settings;
import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.HopPlan;
import org.d3sync.internal.mac.MacContext;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.mac.ring.RingMac;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.d3sync.internal.report.Reporter;
import org.d3sync.internal.routing.DataPath;
import org.d3sync.internal.routing.DataPort;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TurnFillerTest {
  private static final NetworkSettings LAB =
      new NetworkSettings("lab", 60, 10_000_000, 0.2, Rule.D3SYNC);
  private static final Nrf24Settings CHIP = Nrf24Settings.DEFAULT;
  private static final RadioTiming TIMING = CHIP.timing(32);
  private static final SlotBudget BUDGET = SlotBudget.of(CHIP, 0);

  /** A radio that queues packets, on a host that stalls as it sets one of them off. */
  private static final class StallingHost implements Radio, SlotTimer {
    final int stalledPacket;
    long nowNanos;
    long airEndNanos;
    int packets;

    StallingHost(int stalledPacket) {
      this.stalledPacket = stalledPacket;
    }

    @Override
    public void transmit() {
      nowNanos += ++packets == stalledPacket ? 1_000_000 : 0;
      airEndNanos = Math.max(airEndNanos, nowNanos + TIMING.sendLagNanos()) + TIMING.airtimeNanos();
    }

    @Override
    public long nowNanos() {
      return nowNanos;
    }

    @Override
    public boolean isSending() {
      return nowNanos < airEndNanos;
    }

    @Override
    public boolean poll(Reception into) {
      return false;
    }

    @Override
    public long pollDeadlineNanos() {
      return airEndNanos;
    }

    @Override
    public void load(byte[] packet, int length) {}

    @Override
    public void start() {}

    @Override
    public void cancel() {}

    @Override
    public void stop() {}

    @Override
    public void sleepUntil(long deadlineNanos) {}

    @Override
    public void awaitEvent(long deadlineNanos) {}

    @Override
    public void wake() {}
  }

  private static final class BusyUser implements DataPort {
    private int left = 2;

    @Override
    public boolean poll(Message into) {
      into.set(Delivery.BROADCAST, NodeId.NONE, new byte[500], 500);
      return left-- > 0;
    }

    @Override
    public boolean deliver(Message message) {
      return true;
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void noPacketAfterAStallOutlastsTheTurn(int stalledPacket) {
    int longestBurst = 0;
    for (long lastNanos = 1_000_000; lastNanos < 4_000_000; lastNanos += 50_000) {
      StallingHost host = new StallingHost(stalledPacket);
      senderOn(host).sendOne(lastNanos);
      if (host.packets > stalledPacket) {
        assertThat(host.airEndNanos + TIMING.reportLagNanos() + TIMING.readNanos())
            .isLessThanOrEqualTo(lastNanos);
      }
      longestBurst = Math.max(longestBurst, host.packets);
    }
    assertThat(longestBurst).isEqualTo(CHIP.burstPackets());
  }

  private static TurnFiller senderOn(StallingHost host) {
    DataPort user = new BusyUser();
    AgentSetup setup = new AgentSetup(LAB, 1, BUDGET, PacketSize.of(CHIP), AirtimeLimit.NONE, 1);
    AirtimeBudget airtime =
        new AirtimeBudget(AirtimeLimit.NONE, BUDGET.firingAirtimeNanos(), LAB.frameNanos(), 0);
    DataPath data =
        new DataPath(
            new ChecksumLink(LAB.tag(), 32, Reporter.SILENT),
            1,
            user,
            new Random(1),
            Reporter.SILENT);
    MacContext node =
        new MacContext(
            1, new ChecksumLink(LAB.tag(), 32, Reporter.SILENT), new Random(1), Reporter.SILENT);
    data.onFrame(new RingMac(node, LAB, UpdateRule.of(LAB), 0).view(), LAB.frameNanos());
    return new TurnFiller(
        new AgentIo(setup, host, host, user, () -> false),
        () -> BUDGET,
        new Transmitter(host, airtime, HopPlan.NONE),
        data,
        new DataWatch(Reporter.SILENT));
  }
}
