package org.d3sync.internal.runtime;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.stream.IntStream;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.RadioTiming;
import org.d3sync.internal.hal.Reception;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.HopPlan;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.node.Agent;
import org.d3sync.internal.node.AgentIo;
import org.d3sync.internal.node.AgentSetup;
import org.d3sync.internal.node.AirtimeLimit;
import org.d3sync.internal.node.NodeFactory;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.node.PacketSize;
import org.d3sync.internal.node.SlotBudget;
import org.d3sync.internal.routing.DataPort;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;

/**
 * Lets three throw-away agents join, settle and exchange data in memory, so that the JVM has loaded
 * and compiled the timing path before a real beacon depends on it. It touches no hardware.
 */
public final class JitWarmUp {
  private static final int NODES = 3;
  private static final int SLOTS = 15;
  private static final long SLOT_NANOS = 5_000_000;
  private static final long MESH_SLOT_NANOS = 8_000_000;

  /** HotSpot compiles a method after 200 calls, and some are called once a node and frame. */
  private static final int FRAMES = 120;

  private static final List<Delivery> DELIVERIES = List.of(Delivery.values());
  private static final int MESSAGES_UNDER_WAY = 8;
  private static final int PACKET_BYTES = 32;
  private static final long AIRTIME_NANOS = 2_000_000;
  private static final RadioTiming TIMING = new RadioTiming(0, 0, AIRTIME_NANOS, 0, 0, 0, 0);

  private static final HopPlan HOPS = new HopPlan(List.of(1L, 2L), 0, HopPlan.ANY_DWELL);

  private final List<MemoryNode> nodes = new ArrayList<>();

  private JitWarmUp() {}

  /** Keeps one core busy for a moment. */
  public static void run() {
    for (Rule rule : Rule.values()) {
      run(rule);
    }
  }

  /** Returns how the agents stand at the end. */
  static List<NodeStatus> run(Rule rule) {
    HopPlan hops = rule.isMesh() ? HOPS : HopPlan.NONE;
    long slotNanos = rule.isMesh() ? MESH_SLOT_NANOS : SLOT_NANOS;
    return new JitWarmUp()
        .simulate(
            new NetworkSettings("warm-up", SLOTS, slotNanos, NetworkSettings.DEFAULT_ALPHA, rule),
            hops);
  }

  private List<NodeStatus> simulate(NetworkSettings network, HopPlan hops) {
    IntStream.rangeClosed(1, NODES).forEach(id -> nodes.add(new MemoryNode(network, hops, id)));
    for (MemoryNode next = first(); next.dueNanos < FRAMES * network.frameNanos(); next = first()) {
      next.sleepUntil(next.dueNanos);
      next.dueNanos = next.agent.step();
    }
    return nodes.stream().map(node -> node.agent.status()).toList();
  }

  private MemoryNode first() {
    MemoryNode first = nodes.get(0);
    for (MemoryNode node : nodes) {
      first = node.dueNanos < first.dueNanos ? node : first;
    }
    return first;
  }

  /** An agent with all that it needs: a clock that jumps, a perfect radio and a chatty user. */
  private final class MemoryNode implements SlotTimer, Radio, DataPort {
    final Agent agent;
    long dueNanos;
    private final Queue<Reception> arrivals = new ArrayDeque<>();
    private byte[] loaded = {};
    private long nowNanos;
    private long sendEndNanos;
    private long frequencyHz;
    private final int id;
    private int polled;
    private int underWay;

    MemoryNode(NetworkSettings network, HopPlan hops, int id) {
      this.id = id;
      AgentSetup setup =
          new AgentSetup(
                  network,
                  id,
                  new SlotBudget(TIMING, SlotBudget.DEFAULT_HOST_LATENCY_NANOS),
                  List.of(new PacketSize(PACKET_BYTES, 0, AIRTIME_NANOS, AIRTIME_NANOS)),
                  AirtimeLimit.NONE,
                  id * 0x9E3779B97F4A7C15L)
              .withHops(hops);
      agent = NodeFactory.create(new AgentIo(setup, this, this, this, () -> false));
    }

    @Override
    public long nowNanos() {
      return nowNanos;
    }

    @Override
    public void sleepUntil(long deadlineNanos) {
      nowNanos = Math.max(nowNanos, deadlineNanos);
    }

    @Override
    public void awaitEvent(long deadlineNanos) {}

    @Override
    public void wake() {}

    @Override
    public void start() {}

    @Override
    public void load(byte[] packet, int length) {
      loaded = Arrays.copyOf(packet, length);
    }

    @Override
    public void transmit() {
      sendEndNanos = nowNanos + AIRTIME_NANOS;
      for (MemoryNode other : nodes) {
        if (other != this && other.frequencyHz == frequencyHz) {
          Reception arrival = new Reception();
          arrival.set(loaded, 0, loaded.length, nowNanos, Reception.NO_RSSI);
          other.arrivals.add(arrival);
          other.dueNanos = Math.min(other.dueNanos, sendEndNanos);
        }
      }
    }

    @Override
    public void cancel() {}

    @Override
    public void tune(long newFrequencyHz) {
      frequencyHz = newFrequencyHz;
    }

    @Override
    public boolean isSending() {
      return nowNanos < sendEndNanos;
    }

    @Override
    public boolean poll(Reception into) {
      Reception packet = arrivals.poll();
      if (packet != null) {
        into.set(packet.bytes(), 0, packet.length(), packet.startNanos(), Reception.NO_RSSI);
      }
      return packet != null;
    }

    @Override
    public boolean poll(Message into) {
      if (underWay == MESSAGES_UNDER_WAY) {
        return false;
      }
      underWay++;
      Delivery delivery = DELIVERIES.get(polled++ % DELIVERIES.size());
      int receiverId = delivery == Delivery.BROADCAST ? NodeId.NONE : id % NODES + 1;
      into.set(delivery, receiverId, new byte[PACKET_BYTES], polled % PACKET_BYTES);
      return true;
    }

    @Override
    public void finished(long number, Outcome outcome) {
      underWay--;
    }

    @Override
    public long pollDeadlineNanos() {
      return isSending() ? sendEndNanos : NEVER;
    }

    @Override
    public void stop() {}

    @Override
    public boolean deliver(Message message) {
      return true;
    }
  }
}
