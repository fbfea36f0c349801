package org.d3sync.internal.lab.traffic;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntUnaryOperator;
import org.d3sync.internal.mailbox.Arrival;
import org.d3sync.internal.mailbox.Fate;
import org.jspecify.annotations.Nullable;

/**
 * The user's program on one run of one node. It sends the node's flows, reads what arrives, and
 * books both in the ledger. One thread at a time may call it or complete its fates.
 */
public final class FlowProgram {
  /** Where the program hands in its messages. */
  public interface Sender {
    /** Sends in the flow's way. Returns the message's fate, or nothing if the queue is full. */
    Optional<CompletableFuture<Fate>> offer(Flow flow, int receiverId, byte[] content);

    /** As {@link #offer}, for a flow that keeps its messages. Returns the ticket to come. */
    default Optional<CompletableFuture<Long>> keep(Flow flow, int receiverId, byte[] content) {
      throw new UnsupportedOperationException("this node keeps no messages");
    }

    /** Returns nothing for a ticket that the node does not know. */
    default Optional<CompletableFuture<Fate>> fateOf(long ticket) {
      return Optional.empty();
    }
  }

  /** What a saturated flow has under way, if its node accepts as many. */
  public static final int SATURATED_MESSAGES = 16;

  /** A node does not report what was sent before its first frames were over. */
  private static final int STARTING_FRAMES = 4;

  private record StreamKey(int to, int port) {}

  private final int node;
  private final int id;
  private final Ledger ledger;
  private final IntUnaryOperator ids;
  private final Sender sender;
  private final long startedNanos;
  private final List<FlowAccount> saturated;
  private final Set<Parcel> underWay = new LinkedHashSet<>();
  private final Map<StreamKey, SentStream> streams = new HashMap<>();
  private final Map<FlowAccount, Integer> latestForGateway = new HashMap<>();
  private final GapCheck gaps = new GapCheck();
  private long frameNanos;
  private long upSinceNanos;
  private boolean hasEnded;

  /** The node runs with {@code id}; {@code ids} gives each node's own. */
  public FlowProgram(int node, int id, Ledger ledger, IntUnaryOperator ids, Sender sender) {
    this.node = node;
    this.id = id;
    this.ledger = ledger;
    this.ids = ids;
    this.sender = sender;
    startedNanos = ledger.nowNanos();
    upSinceNanos = startedNanos;
    frameNanos = ledger.frameNanos();
    saturated =
        ledger.accounts().stream()
            .filter(each -> each.flow.from() == node && each.flow.everyNanos() == Flow.SATURATED)
            .toList();
    ledger.onStart(node, id);
  }

  /** Says that the node runs with another frame than the scenario's. */
  public void setFrameNanos(long nanos) {
    frameNanos = Math.max(frameNanos, nanos);
  }

  /** Says that the node, which may have been slow to start, is certainly up by now. */
  public void onUp() {
    upSinceNanos = ledger.nowNanos();
  }

  /** Offers one more message of the flow with this index, which must be one of this node's. */
  public void offer(int flowIndex) {
    offer(ledger.accounts().get(flowIndex));
  }

  /** Gives each saturated flow that is running its fill. From then on, each fate brings another. */
  public void saturate() {
    long frame = ledger.nowNanos() / ledger.frameNanos();
    for (FlowAccount account : saturated) {
      boolean goesOn = ledger.nowNanos() >= 0 && account.flow.runsIn(frame, frame + 1);
      while (goesOn && account.waiting() < SATURATED_MESSAGES) {
        goesOn = offer(account);
      }
    }
  }

  private boolean offer(FlowAccount account) {
    Flow flow = account.flow;
    int receiverId = flow.receiverId(ids);
    if (receiverId == id) {
      return false; // The node runs with its receiver's ID, and no node can send to itself.
    }
    Parcel parcel = ledger.offer(account, receiverId);
    if (flow.terms().keeps()) {
      return keep(parcel, receiverId);
    }
    Optional<CompletableFuture<Fate>> fate = sender.offer(flow, receiverId, parcel.content());
    if (fate.isEmpty()) {
      ledger.refuse(parcel);
      return false;
    }
    ledger.accept(parcel);
    underWay.add(parcel);
    if (!flow.reliable() && flow.to() != Flow.GATEWAY) {
      streams
          .computeIfAbsent(new StreamKey(flow.to(), flow.port()), key -> new SentStream())
          .add(parcel);
    }
    var unused = fate.get().thenAccept(told -> onFate(parcel, told));
    return true;
  }

  private boolean keep(Parcel parcel, int receiverId) {
    Optional<CompletableFuture<Long>> ticket =
        sender.keep(parcel.account.flow, receiverId, parcel.content());
    if (ticket.isEmpty()) {
      ledger.refuse(parcel);
      return false;
    }
    ledger.accept(parcel);
    underWay.add(parcel);
    var unused =
        ticket
            .get()
            .thenAccept(
                number -> {
                  if (underWay.remove(parcel)) {
                    ledger.kept().add(node, id, parcel, number);
                    follow(parcel, number);
                  }
                });
    return true;
  }

  /** Asks for the fates of the messages that the node's earlier runs have kept. */
  public void followKept() {
    ledger.kept().of(node, id).forEach(this::follow);
  }

  private void follow(Parcel parcel, long ticket) {
    Optional<CompletableFuture<Fate>> fate = sender.fateOf(ticket);
    if (fate.isEmpty()) {
      ledger.check(node, () -> "has lost " + parcel + ", which it had kept");
      return;
    }
    var unused =
        fate.get()
            .thenAccept(
                told -> {
                  if (!hasEnded) {
                    String fault = ledger.kept().finish(node, id, parcel, told, ledger.nowNanos());
                    ledger.check(node, () -> fault);
                    ledger.finish(parcel, told);
                    saturate();
                  }
                });
  }

  private void onFate(Parcel parcel, Fate fate) {
    if (underWay.remove(parcel)) {
      ledger.finish(parcel, fate);
      if (fate != Fate.STOPPED) {
        saturate();
      }
    }
  }

  /**
   * Says that the node's run is over. The messages that it held have stopped with it, unless they
   * are kept.
   */
  public void end() {
    hasEnded = true;
    underWay.forEach(parcel -> ledger.finish(parcel, Fate.STOPPED));
    underWay.clear();
  }

  public void onArrival(Arrival arrival) {
    if (arrival instanceof Arrival.Gap gap) {
      ledger.check(
          node,
          () -> {
            gaps.onGap(gap);
            return null;
          });
    } else if (arrival instanceof Arrival.Received message) {
      Parcel parcel = ledger.arrive(node, startedNanos, message);
      if (parcel != null && !ledger.isShared(message.senderId())) {
        ledger.check(node, () -> checkOrder(message, parcel));
      }
    }
  }

  private @Nullable String checkOrder(Arrival.Received message, Parcel parcel) {
    if (parcel.stream != null) {
      long dueFromNanos = upSinceNanos + STARTING_FRAMES * frameNanos;
      return gaps.onArrival(message, parcel, parcel.stream, dueFromNanos);
    }
    // A reliable message keeps its place through the receiver's restarts too.
    Integer before =
        parcel.account.flow.reliable()
            ? parcel.account.latestByReceiver.put(node, parcel.serial)
            : latestForGateway.put(parcel.account, parcel.serial);
    return before != null && before > parcel.serial ? "got " + parcel + " out of order" : null;
  }
}
