package org.d3sync.internal.lab.traffic;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.d3sync.internal.mailbox.Arrival;
import org.d3sync.internal.mailbox.Claim;
import org.d3sync.internal.mailbox.Fate;
import org.d3sync.internal.transport.Message;
import org.jspecify.annotations.Nullable;

/** Knows every message that was offered, and watches the promises of docs/data.md. */
public final class Ledger {
  private static final int MAX_REPORTED = 5;

  /** The nodes measure an age with their crystals. */
  private static final int CLOCK_ERROR_PARTS = 5000;

  /** Told of each message that is offered, and of each first arrival. */
  public interface Listener {
    void onOffered(Flow flow);

    void onDelivered(Flow flow);
  }

  private final LongSupplier clock;
  private final long frameNanos;
  private final Listener listener;
  private final Audit audit;
  private final List<FlowAccount> accounts;
  private final List<Parcel> parcels = new ArrayList<>();
  private final Map<Integer, Integer> firstUsers = new HashMap<>();
  private final Set<Integer> sharedIds = new HashSet<>();
  private final Latencies latencies = new Latencies();
  private final List<FlowTally> tallies = new ArrayList<>();
  private final List<String> violations = new ArrayList<>();
  private final KeptParcels kept = new KeptParcels();

  /** Nodes whose programs have stopped reading, and the confirmed messages that wait for them. */
  private final Set<Integer> absentReaders = new HashSet<>();

  private final List<Parcel> unread = new ArrayList<>();
  private boolean hasHadAbsentReader;

  /** Makes a ledger that learns of everything at the moment when it happens. */
  public Ledger(List<Flow> flows, LongSupplier clock, long frameNanos, Listener listener) {
    this(flows, clock, frameNanos, listener, Audit.PROMPT);
  }

  Ledger(List<Flow> flows, LongSupplier clock, long frameNanos, Listener listener, Audit audit) {
    this.audit = audit;
    this.clock = clock;
    this.frameNanos = frameNanos;
    this.listener = listener;
    accounts = flows.stream().map(FlowAccount::new).toList();
  }

  public List<FlowResult> results() {
    return accounts.stream().map(FlowAccount::result).toList();
  }

  /** Returns the delays of all flows together. */
  public Latencies latencies() {
    return latencies;
  }

  /** Returns a tally that will cover the frames from the one up to, but without, the other. */
  public FlowTally tally(long fromFrame, long toFrame) {
    tallies.removeIf(tally -> tally.hasEnded(nowNanos()));
    FlowTally tally = new FlowTally(this, fromFrame * frameNanos, toFrame * frameNanos);
    tallies.add(tally);
    return tally;
  }

  /**
   * Returns, for each flow that is running and each of its receivers, how long ago the newest
   * message that the receiver has was offered. One that has none counts from the flow's start.
   */
  public LongStream stateAgesNanos(FlowTally.Audience audience) {
    long frame = nowNanos() / frameNanos;
    return accounts.stream()
        .filter(account -> account.flow.runsIn(frame, frame + 1))
        .flatMapToLong(
            account ->
                audience.receiversOf(account.flow).stream()
                    .mapToLong(
                        node ->
                            nowNanos()
                                - account.newestByReceiver.getOrDefault(
                                    node, account.flow.startFrame() * frameNanos)));
  }

  /** Returns the first few promises that were broken. */
  public List<String> violations() {
    return List.copyOf(violations);
  }

  List<FlowAccount> accounts() {
    return accounts;
  }

  KeptParcels kept() {
    return kept;
  }

  /** Notes that what a node confirms from now on may wait in its store. */
  public void onReaderAway(int node) {
    absentReaders.add(node);
    hasHadAbsentReader = true;
  }

  /**
   * Notes that a node's program has read all that waits, and so all that the node has confirmed.
   */
  public void onReaderBack(int node) {
    absentReaders.remove(node);
    unread.removeIf(parcel -> parcel.hasArrived() || parcel.account.flow.terms().mayVanish());
    for (Parcel parcel : List.copyOf(unread)) {
      if (!mayWaitInStore(parcel)) {
        unread.remove(parcel);
        report(node, "has lost " + parcel + ", which it had confirmed");
      }
    }
  }

  private boolean mayWaitInStore(Parcel parcel) {
    int to = parcel.account.flow.to();
    return absentReaders.contains(to) || (to == Flow.GATEWAY && !absentReaders.isEmpty());
  }

  long nowNanos() {
    return clock.getAsLong();
  }

  long frameNanos() {
    return frameNanos;
  }

  /** Notes that a node runs with this ID. Two that share one mix their numberings. */
  void onStart(int node, int id) {
    if (firstUsers.computeIfAbsent(id, unused -> node) != node) {
      sharedIds.add(id);
    }
  }

  boolean isShared(int id) {
    return sharedIds.contains(id);
  }

  Parcel offer(FlowAccount account, int receiverId) {
    Parcel parcel = new Parcel(parcels.size(), account, receiverId, nowNanos());
    parcels.add(parcel);
    return parcel;
  }

  /** Books a message that its sender's queue has taken. */
  void accept(Parcel parcel) {
    parcel.account.offered++;
    parcel.account.latestSerial = parcel.serial;
    listener.onOffered(parcel.account.flow);
    tallies.forEach(tally -> tally.onOffered(parcel));
  }

  /** A saturated flow offers only what there is room for, so it loses nothing by a refusal. */
  void refuse(Parcel parcel) {
    if (parcel.account.flow.everyNanos() != Flow.SATURATED) {
      accept(parcel);
      parcel.account.refused++;
    }
  }

  /** Books an arrival. Returns its parcel, or null if it is wrong or a repeat. */
  @Nullable Parcel arrive(int node, long startedNanos, Arrival.Received message) {
    byte[] bytes = message.bytes();
    int serial = bytes.length < Flow.MIN_BYTES ? -1 : ByteBuffer.wrap(bytes).getInt();
    Parcel parcel = serial >= 0 && serial < parcels.size() ? parcels.get(serial) : null;
    if (parcel == null
        || !Arrays.equals(parcel.content(), bytes)
        || parcel.account.flow.port() != message.port()) {
      report(node, "got a message that nobody sent");
      return null;
    }
    Claim claim = message.claim();
    if (claim != null && parcel.isRepeat(claim.serial(), startedNanos)) {
      return null;
    }
    if (!parcel.arriveAt(node)) {
      if (parcel.account.flow.to() == Flow.EVERYONE && parcel.offeredNanos < startedNanos) {
        // A flood comes by several ways, and the node has restarted between two of them.
        return null;
      }
      parcel.account.duplicates++;
      report(node, "got " + parcel + " twice");
      return null;
    }
    checkExpiry(node, parcel);
    int receiver = parcel.account.flow.bookedAt(node);
    if (receiver != node && !parcel.arriveAt(receiver)) {
      return parcel; // Another gateway has had it.
    }
    parcel.account.onArrival(parcel, node);
    parcel.arrivedNanos = Math.min(parcel.arrivedNanos, nowNanos());
    parcel.account.delivered++;
    parcel.account.latencies.add(nowNanos() - parcel.offeredNanos);
    latencies.add(nowNanos() - parcel.offeredNanos);
    parcel.completedNanos = nowNanos();
    listener.onDelivered(parcel.account.flow);
    tallies.forEach(tally -> tally.onArrival(parcel, receiver));
    return parcel;
  }

  private void checkExpiry(int node, Parcel parcel) {
    long expiryNanos = parcel.account.flow.terms().expiryNanos();
    long lateNanos = nowNanos() - parcel.offeredNanos - expiryNanos;
    if (expiryNanos != Message.FOR_EVER
        && audit.isLate(lateNanos - expiryNanos / CLOCK_ERROR_PARTS)) {
      report(node, "got " + parcel + " after its expiry");
    }
  }

  void finish(Parcel parcel, Fate fate) {
    parcel.fate = fate;
    parcel.account.fates.merge(fate, 1L, Long::sum);
    parcel.account.latestFateNanos = nowNanos();
    int sender = parcel.account.flow.from();
    if (fate == Fate.DELIVERED) {
      parcel.completedNanos = nowNanos();
      if (!parcel.hasArrived() && isShared(parcel.receiverId) && hasHadAbsentReader) {
        return; // A node that ran with the receiver's ID may have stored it.
      }
      if (!parcel.hasArrived() && mayWaitInStore(parcel)) {
        unread.add(parcel);
        return;
      }
      long toldNanos = nowNanos();
      audit.onConfirmed(parcel, toldNanos);
      check(
          sender,
          () ->
              audit.isBorneOut(parcel, toldNanos)
                  ? null
                  : "was told that " + parcel + " had arrived, and it had not");
    }
  }

  /** Has the audit look for a fault, which is dated now. */
  void check(int node, Supplier<@Nullable String> fault) {
    long nowNanos = nowNanos();
    audit.submit(
        () -> {
          String what = fault.get();
          if (what != null) {
            report(node, what, nowNanos);
          }
        });
  }

  private void report(int node, String what) {
    report(node, what, nowNanos());
  }

  private void report(int node, String what, long whenNanos) {
    if (violations.size() < MAX_REPORTED) {
      violations.add("node " + node + " " + what + " in frame " + whenNanos / frameNanos);
    }
  }
}
