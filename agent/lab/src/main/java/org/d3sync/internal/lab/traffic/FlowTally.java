package org.d3sync.internal.lab.traffic;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.Predicate;
import org.d3sync.internal.mailbox.Fate;

/**
 * What arrived of each flow in a stretch of frames. Only an arrival is progress: a message that
 * fails is not.
 */
public final class FlowTally {
  /** Tells which nodes a flow's messages are due at. */
  public interface Audience {
    /** Returns those that are live and connected to a live sender now. */
    BitSet receiversOf(Flow flow);
  }

  /**
   * How one flow fared.
   *
   * @param frames what was measured, or nothing if what was waited for has not happened
   * @param detail which message or receiver that was, as a clause
   */
  public record Finding(FlowResult result, OptionalLong frames, String detail) {}

  private static final long NOT_WAITING = Long.MAX_VALUE;

  private static final class Progress {
    final List<Parcel> offered = new ArrayList<>();
    final Map<Integer, Long> freshNanosByReceiver = new HashMap<>();
    final List<Long> delaysNanos = new ArrayList<>();
    long waitingSinceNanos = NOT_WAITING;
    long longestWaitNanos;
  }

  private final Ledger ledger;
  private final long fromNanos;
  private final long toNanos;
  private final Map<FlowAccount, Progress> flows = new LinkedHashMap<>();
  private boolean hasBegun;

  FlowTally(Ledger ledger, long fromNanos, long toNanos) {
    this.ledger = ledger;
    this.fromNanos = fromNanos;
    this.toNanos = toNanos;
    ledger.accounts().forEach(account -> flows.put(account, new Progress()));
  }

  /**
   * Must be called at the stretch's start. Messages that wait already have waited since now, unless
   * they have arrived and lack only their confirmation.
   */
  public void begin() {
    hasBegun = true;
    flows.forEach(
        (account, progress) -> {
          if (account.waiting() > 0 && account.latestSerial > account.arrivedSerial) {
            progress.waitingSinceNanos = fromNanos;
          }
        });
  }

  boolean hasEnded(long nowNanos) {
    return nowNanos > toNanos;
  }

  private boolean isCounting() {
    return hasBegun && !hasEnded(ledger.nowNanos());
  }

  private Progress progressOf(Parcel parcel) {
    return Objects.requireNonNull(flows.get(parcel.account));
  }

  void onOffered(Parcel parcel) {
    if (isCounting()) {
      Progress progress = progressOf(parcel);
      progress.offered.add(parcel);
      progress.waitingSinceNanos = Math.min(progress.waitingSinceNanos, parcel.offeredNanos);
    }
  }

  void onArrival(Parcel parcel, int node) {
    if (!isCounting()) {
      return;
    }
    Progress progress = progressOf(parcel);
    long nowNanos = ledger.nowNanos();
    if (parcel.offeredNanos >= fromNanos) {
      progress.freshNanosByReceiver.putIfAbsent(node, nowNanos);
      progress.delaysNanos.add(nowNanos - parcel.offeredNanos);
    }
    progress.longestWaitNanos = longestWaitNanos(progress, nowNanos);
    progress.waitingSinceNanos =
        parcel.account.latestSerial > parcel.serial ? nowNanos : NOT_WAITING;
  }

  private static long longestWaitNanos(Progress progress, long endNanos) {
    return progress.waitingSinceNanos == NOT_WAITING
        ? progress.longestWaitNanos
        : Math.max(progress.longestWaitNanos, endNanos - progress.waitingSinceNanos);
  }

  /** A flow that has stopped waits no longer than until its last message has a fate. */
  private long endOfWaitNanos(FlowAccount account) {
    long nowNanos = ledger.nowNanos();
    return account.waiting() > 0 || account.flow.stopFrame() >= framesOf(nowNanos)
        ? nowNanos
        : Math.max(account.flow.stopFrame() * ledger.frameNanos(), account.latestFateNanos);
  }

  /**
   * Returns, for each flow that has run in the stretch, how long it took until all its receivers
   * had a message that was offered in the stretch.
   */
  public List<Finding> firstArrivals(Audience audience) {
    List<Finding> findings = new ArrayList<>();
    forEachDue(
        audience,
        (account, progress, receivers) -> {
          if (account.flow.runsIn(framesOf(fromNanos), framesOf(ledger.nowNanos()))) {
            findings.add(firstArrival(account, progress, receivers));
          }
        });
    return findings;
  }

  private Finding firstArrival(FlowAccount account, Progress progress, BitSet receivers) {
    long latestNanos = fromNanos;
    for (int receiver : receivers.stream().toArray()) {
      Long arrivedNanos = progress.freshNanosByReceiver.get(receiver);
      if (arrivedNanos == null) {
        String detail =
            "none of the %d offered reached %s"
                .formatted(progress.offered.size(), account.flow.nameOf(receiver));
        return new Finding(account.result(), OptionalLong.empty(), detail);
      }
      latestNanos = Math.max(latestNanos, arrivedNanos);
    }
    return new Finding(account.result(), OptionalLong.of(framesOf(latestNanos - fromNanos)), "");
  }

  /**
   * Returns, for each flow with messages of the stretch that are at least so old, the longest that
   * one took to reach all its receivers and, if it is reliable, to be confirmed.
   */
  public List<Finding> slowestMessages(Audience audience, long minAgeFrames) {
    long lastOfferNanos = ledger.nowNanos() - minAgeFrames * ledger.frameNanos();
    List<Finding> findings = new ArrayList<>();
    forEachDue(
        audience,
        (account, progress, receivers) ->
            progress.offered.stream()
                .filter(parcel -> parcel.offeredNanos <= lastOfferNanos)
                .max(Comparator.comparingLong(parcel -> tookNanos(parcel, receivers)))
                .ifPresent(parcel -> findings.add(describe(parcel, receivers))));
    return findings;
  }

  private static long tookNanos(Parcel parcel, BitSet receivers) {
    boolean isComplete =
        receivers.stream().allMatch(parcel::hasArrivedAt)
            && (!parcel.account.flow.reliable() || parcel.fate == Fate.DELIVERED);
    return isComplete ? parcel.completedNanos - parcel.offeredNanos : Long.MAX_VALUE;
  }

  private Finding describe(Parcel parcel, BitSet receivers) {
    FlowResult result = parcel.account.result();
    String subject = "the message of frame " + parcel.offeredNanos / ledger.frameNanos();
    long tookNanos = tookNanos(parcel, receivers);
    if (tookNanos != Long.MAX_VALUE) {
      return new Finding(result, OptionalLong.of(framesOf(tookNanos)), subject);
    }
    OptionalInt lacking = receivers.stream().filter(node -> !parcel.hasArrivedAt(node)).findFirst();
    String fault =
        lacking.isPresent()
            ? " has not reached " + parcel.account.flow.nameOf(lacking.getAsInt())
            : " is not confirmed";
    return new Finding(result, OptionalLong.empty(), subject + fault);
  }

  /** Returns, for each flow, the longest that it had a message to deliver and delivered none. */
  public List<Finding> longestWaits(Audience audience) {
    List<Finding> findings = new ArrayList<>();
    forEachDue(
        audience,
        (account, progress, receivers) -> {
          long frames = framesOf(longestWaitNanos(progress, endOfWaitNanos(account)));
          findings.add(new Finding(account.result(), OptionalLong.of(frames), ""));
        });
    return findings;
  }

  /**
   * Returns, in rising order, how long each arrival of these flows' messages of the stretch took.
   */
  public long[] delaysNanos(Predicate<Flow> counts) {
    return flows.entrySet().stream()
        .filter(each -> counts.test(each.getKey().flow))
        .flatMap(each -> each.getValue().delaysNanos.stream())
        .mapToLong(Long::longValue)
        .sorted()
        .toArray();
  }

  private interface Visitor {
    void visit(FlowAccount account, Progress progress, BitSet receivers);
  }

  private void forEachDue(Audience audience, Visitor visitor) {
    flows.forEach(
        (account, progress) -> {
          BitSet receivers = audience.receiversOf(account.flow);
          if (!receivers.isEmpty()) {
            visitor.visit(account, progress, receivers);
          }
        });
  }

  /** Rounds up. */
  private long framesOf(long nanos) {
    return (nanos + ledger.frameNanos() - 1) / ledger.frameNanos();
  }
}
