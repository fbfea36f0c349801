package org.d3sync.internal.lab.traffic;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.IntUnaryOperator;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.routing.DataPort;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;

/** The user of one run of one node. Its flows take turns, and each has a bounded queue. */
public final class FlowPort implements DataPort {
  /** As many as a real node's outbox holds. Further offers are lost. */
  private static final int QUEUE_MESSAGES = 256;

  /** A saturated flow leaves the node's other buffers to the other flows. */
  private static final int SATURATED_MESSAGES = 16;

  /** A node does not report what was sent before its first frames were over. */
  private static final int STARTING_FRAMES = 4;

  private static final class Lane {
    final FlowAccount account;
    final Queue<Parcel> queued = new ArrayDeque<>();
    int underWay;
    long movedNanos;

    Lane(FlowAccount account) {
      this.account = account;
    }

    boolean isWaiting() {
      return underWay > 0 || !queued.isEmpty();
    }
  }

  private record Taken(Lane lane, Parcel parcel) {}

  private final int node;
  private final Ledger ledger;
  private final IntUnaryOperator ids;
  private final long startedNanos;
  private final List<Lane> lanes;
  private final Map<Long, Taken> taken = new HashMap<>();
  private final Map<Integer, List<Parcel>> streamsByReceiver = new HashMap<>();
  private final Map<FlowAccount, Integer> latestReliable = new HashMap<>();
  private final GapCheck gaps = new GapCheck();
  private long polled;
  private int turn;
  private long vainWaitNanos;

  /** The node runs with {@code id}; {@code ids} gives each node's own. */
  public FlowPort(int node, int id, Ledger ledger, IntUnaryOperator ids) {
    this.node = node;
    this.ledger = ledger;
    this.ids = ids;
    startedNanos = ledger.nowNanos();
    lanes =
        ledger.accounts().stream()
            .filter(account -> account.flow.from() == node)
            .map(Lane::new)
            .toList();
    ledger.onStart(node, id);
  }

  /** Queues one more message of this flow, which must be one of this node's. */
  @SuppressWarnings("ReferenceEquality") // Two tables may describe equal flows.
  public void offer(Flow flow) {
    lanes.stream().filter(lane -> lane.account.flow == flow).forEach(this::offer);
  }

  private void offer(Lane lane) {
    Parcel parcel = ledger.offer(lane.account);
    if (!lane.isWaiting()) {
      lane.movedNanos = ledger.nowNanos();
    }
    if (lane.queued.size() < QUEUE_MESSAGES) {
      lane.queued.add(parcel);
    }
  }

  /** Returns for how long the flow that has stood still longest has had a message waiting. */
  public long stalledNanos() {
    return lanes.stream()
        .filter(Lane::isWaiting)
        .mapToLong(lane -> ledger.nowNanos() - lane.movedNanos)
        .max()
        .orElse(0);
  }

  /** Returns the longest that a flow has stood still, only to have a message fail. */
  public long vainWaitNanos() {
    return vainWaitNanos;
  }

  @Override
  public boolean poll(Message into) {
    for (int i = 0; i < lanes.size(); i++) {
      Lane lane = lanes.get((turn + i) % lanes.size());
      if (wantsMore(lane)) {
        offer(lane);
      }
      Parcel parcel = lane.queued.poll();
      if (parcel != null) {
        turn = (turn + i + 1) % lanes.size();
        take(lane, parcel, into);
        return true;
      }
    }
    return false;
  }

  private boolean wantsMore(Lane lane) {
    Flow flow = lane.account.flow;
    long frame = ledger.nowNanos() / ledger.frameNanos();
    return flow.everyNanos() == Flow.SATURATED
        && lane.underWay < SATURATED_MESSAGES
        && frame >= flow.startFrame()
        && frame < flow.stopFrame();
  }

  private void take(Lane lane, Parcel parcel, Message into) {
    Flow flow = lane.account.flow;
    if (!flow.reliable()) {
      List<Parcel> stream = streamsByReceiver.computeIfAbsent(flow.to(), to -> new ArrayList<>());
      parcel.stream = stream;
      parcel.place = stream.size();
      stream.add(parcel);
    }
    lane.underWay++;
    taken.put(polled++, new Taken(lane, parcel));
    into.set(
        flow.delivery(),
        flow.to() < 0 ? NodeId.NONE : ids.applyAsInt(flow.to()),
        parcel.content(),
        flow.bytes());
    into.route(Port.DEFAULT, flow.to() == Flow.NEIGHBOURS ? 1 : Message.ANY_HOPS);
  }

  @Override
  public void finished(long number, Outcome outcome) {
    Taken ended = taken.remove(number);
    if (ended == null) {
      ledger.report(node, "was told twice what became of a message");
      return;
    }
    if (outcome != Outcome.SENT && outcome != Outcome.DELIVERED) {
      vainWaitNanos = Math.max(vainWaitNanos, ledger.nowNanos() - ended.lane.movedNanos);
    }
    ended.lane.underWay--;
    ended.lane.movedNanos = ledger.nowNanos();
    ledger.finish(ended.parcel, outcome);
  }

  @Override
  public boolean deliver(Message message) {
    Parcel parcel = ledger.arrive(node, startedNanos, message);
    if (parcel == null || ledger.isShared(message.peerId())) {
      return true;
    }
    String fault;
    if (parcel.stream != null) {
      fault =
          gaps.onArrival(
              message.peerId(),
              parcel,
              parcel.stream,
              startedNanos + STARTING_FRAMES * ledger.frameNanos());
    } else {
      Integer before = latestReliable.put(parcel.account, parcel.serial);
      fault = before != null && before > parcel.serial ? "got " + parcel + " out of order" : null;
    }
    if (fault != null) {
      ledger.report(node, fault);
    }
    return true;
  }

  @Override
  public void missed(int senderId, int onPort, Delivery delivery, int firstSequence, int count) {
    gaps.onGap(senderId, delivery, firstSequence, count);
  }
}
