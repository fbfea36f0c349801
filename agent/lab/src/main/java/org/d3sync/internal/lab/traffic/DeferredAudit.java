package org.d3sync.internal.lab.traffic;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;

/**
 * Keeps the ledger of programs that read sockets. Their news comes late, and in no order between
 * two sockets, so the checks wait for the end of the run.
 */
public final class DeferredAudit {
  /** How long a running agent may take to pass on a message that it has confirmed. */
  static final long HANDOVER_NANOS = 5_000_000_000L;

  /** A stall, or the end of a run, of the agent that has a node's ID. */
  private record Outage(int node, long fromNanos, long toNanos, boolean isEnd) {}

  private final Ledger ledger;
  private final List<Runnable> checks = new ArrayList<>();
  private final Map<Parcel, Long> awaitedSinceNanos = new HashMap<>();
  private final List<Outage> outages = new ArrayList<>();

  public DeferredAudit(
      List<Flow> flows, LongSupplier clock, long frameNanos, Ledger.Listener listener) {
    ledger = new Ledger(flows, clock, frameNanos, listener, new Deferral());
  }

  public Ledger ledger() {
    return ledger;
  }

  /** Notes that the agent with this node's ID has been stalled from then until now. */
  public void onStallEnded(int node, long fromNanos) {
    outages.add(new Outage(node, fromNanos, ledger.nowNanos(), false));
  }

  /** Notes that the agent with this node's ID has ended, and its inbox with it. */
  public void onEnded(int node) {
    outages.add(new Outage(node, ledger.nowNanos(), ledger.nowNanos(), true));
  }

  /** Returns whether a message that was confirmed by that time may yet be read. */
  public boolean awaitsArrivals(long confirmedByNanos) {
    return awaitedSinceNanos.entrySet().stream()
        .anyMatch(
            each ->
                each.getValue() <= confirmedByNanos
                    && isOpen(each.getKey(), each.getValue(), ledger.nowNanos()));
  }

  /** Makes the checks, which add to the ledger's violations. */
  public void conclude() {
    checks.forEach(Runnable::run);
    checks.clear();
  }

  private boolean isOpen(Parcel parcel, long toldNanos, long nowNanos) {
    long deadlineNanos = deadlineNanos(parcel, toldNanos);
    return !parcel.hasArrived() && deadlineNanos != Long.MAX_VALUE && nowNanos <= deadlineNanos;
  }

  /** Returns by when the message must be read, which is never if its receiver ended before. */
  private long deadlineNanos(Parcel parcel, long toldNanos) {
    long deadlineNanos = toldNanos + HANDOVER_NANOS;
    for (Outage outage : outages) {
      if (outage.node() == parcel.account.flow.to()
          && outage.toNanos() >= parcel.offeredNanos
          && outage.fromNanos() <= deadlineNanos) {
        if (outage.isEnd()) {
          return Long.MAX_VALUE;
        }
        deadlineNanos += outage.toNanos() - outage.fromNanos();
      }
    }
    return deadlineNanos;
  }

  private final class Deferral implements Audit {
    @Override
    public void submit(Runnable check) {
      checks.add(check);
    }

    @Override
    public void onConfirmed(Parcel parcel, long toldNanos) {
      if (!parcel.hasArrived()) {
        awaitedSinceNanos.put(parcel, toldNanos);
      }
    }

    /** A line may wait in a socket for any time, while its reader's host is busy. */
    @Override
    public boolean isLate(long lateNanos) {
      return false;
    }

    @Override
    public boolean isBorneOut(Parcel parcel, long toldNanos) {
      return Math.min(parcel.arrivedNanos, ledger.nowNanos()) <= deadlineNanos(parcel, toldNanos);
    }
  }
}
