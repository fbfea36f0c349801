package org.d3sync.internal.node;

import java.util.List;
import java.util.stream.Stream;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.RadioTiming;
import org.d3sync.internal.link.Sealed;
import org.d3sync.internal.link.seal.SealedSettings;
import org.d3sync.internal.mac.RuleName;
import org.d3sync.internal.mac.mesh.MeshFormat;
import org.d3sync.internal.mac.ring.Beacon;
import org.jspecify.annotations.Nullable;

/**
 * What a slot must hold. Between two firings in adjacent slots a node must hear its predecessor,
 * update and start its own beacon; and after that beacon it must be listening again.
 *
 * @param ringBeacon the radio's timing for a ring's beacon
 * @param meshBeacon the same for a mesh's
 * @param meshPackets how many packets of that timing a mesh node sends in its beacon's slot
 * @param hostLatencyNanos how late the host may wake up
 * @param isMesh which of the two the budget is for
 * @param hello of the packet by which a node with a key starts its sessions; null without a key
 */
public record SlotBudget(
    RadioTiming ringBeacon,
    RadioTiming meshBeacon,
    int meshPackets,
    long hostLatencyNanos,
    boolean isMesh,
    @Nullable RadioTiming hello) {
  /** An allowance for a thread with real-time priority; not measured on a Pi. */
  public static final long DEFAULT_HOST_LATENCY_NANOS = 500_000;

  private static final long GUARD_NANOS = 250_000;
  private static final long ROUNDING_NANOS = 10_000;

  /** One part of the budget. */
  public record Item(String key, String label, long nanos) {}

  /** Describes a ring on a radio whose packets are short, and all take the same time. */
  public SlotBudget(RadioTiming beacon, long hostLatencyNanos) {
    this(beacon, beacon, 2, hostLatencyNanos, false, null);
  }

  /** Returns a ring's budget. */
  public static SlotBudget of(RadioSettings radio, long hostLatencyNanos) {
    int meshBytes = Math.min(MeshFormat.LONG_BEACON_BYTES, radio.maxPayloadBytes());
    return new SlotBudget(
        radio.timing(Beacon.LENGTH_BYTES),
        radio.timing(meshBytes),
        meshBytes < MeshFormat.LONG_BEACON_BYTES ? 2 : 1,
        hostLatencyNanos,
        false,
        null);
  }

  /** Returns a ring's budget on a sealed radio, with room for a hello. */
  public static SlotBudget sealed(SealedSettings radio, long hostLatencyNanos) {
    return of(radio, hostLatencyNanos).withHello(radio.timing(Sealed.HELLO_BYTES));
  }

  /** Returns the budget of the same radio and host under this rule. */
  public SlotBudget under(RuleName rule) {
    return new SlotBudget(
        ringBeacon, meshBeacon, meshPackets, hostLatencyNanos, rule.isMesh(), hello);
  }

  public SlotBudget withHello(RadioTiming timing) {
    return new SlotBudget(ringBeacon, meshBeacon, meshPackets, hostLatencyNanos, isMesh, timing);
  }

  public boolean isSealed() {
    return hello != null;
  }

  public RadioTiming beacon() {
    return isMesh ? meshBeacon : ringBeacon;
  }

  /** Returns how long a node is on the air in each frame without any data. */
  public long firingAirtimeNanos() {
    return (1 + followUps()) * beacon().airtimeNanos();
  }

  /** Returns how long a hello is on the air; 0 without a key. */
  public long helloAirtimeNanos() {
    return hello == null ? 0 : hello.airtimeNanos();
  }

  private int followUps() {
    return isMesh ? meshPackets - 1 : 0;
  }

  /** Returns what the packets after the beacon add to its slot. */
  long followUpNanos() {
    return followUps() * busyNanos() + (hello == null ? 0 : busyNanos(hello));
  }

  /** Returns how long after a beacon is set off the last packet of its slot is due to be loaded. */
  long lastFollowUpNanos() {
    return busyNanos() + (hello == null || followUps() == 0 ? 0 : busyNanos(hello));
  }

  /** Returns how far a neighbour's beacon may be from this node's edges and still be on them. */
  long edgeToleranceNanos() {
    return 4 * (GUARD_NANOS + 2 * beacon().uncertaintyNanos());
  }

  /** In a mesh, errors add up over two links. */
  private long edgeErrorNanos() {
    return (isMesh ? 2 : 1) * GUARD_NANOS + 2 * beacon().uncertaintyNanos();
  }

  /** Returns the parts, which add up to {@link #shortestSlotNanos} before it is rounded up. */
  public List<Item> items() {
    return Stream.of(
            new Item("airtime", "beacon on the air", beacon().airtimeNanos()),
            new Item("report_lag", "radio reports it", beacon().reportLagNanos()),
            new Item("host_latency", "host wakes up", hostLatencyNanos),
            new Item("switching", "radio is read, loaded and switched", switchingNanos(beacon())),
            new Item("follow_up", "further packets in it, likewise", followUpNanos()),
            new Item("guard", "guard for edge errors", guardNanos()))
        .filter(item -> item.nanos() > 0 || !item.key().equals("follow_up"))
        .toList();
  }

  public long shortestSlotNanos() {
    long sumNanos = busyNanos() + followUpNanos() + guardNanos();
    return (sumNanos + ROUNDING_NANOS - 1) / ROUNDING_NANOS * ROUNDING_NANOS;
  }

  private static long switchingNanos(RadioTiming packet) {
    long sendingNanos = packet.readNanos() + packet.loadNanos() + packet.sendLagNanos();
    return Math.max(sendingNanos, packet.turnaroundNanos());
  }

  private long busyNanos() {
    return busyNanos(beacon());
  }

  private long busyNanos(RadioTiming packet) {
    return packet.airtimeNanos()
        + packet.reportLagNanos()
        + hostLatencyNanos
        + switchingNanos(packet);
  }

  /** Edges differ by the stamps' uncertainty, which must also stay under a quarter of the slot. */
  private long guardNanos() {
    return Math.max(edgeErrorNanos(), 4 * beacon().uncertaintyNanos() - busyNanos());
  }

  /** Returns how late a beacon may still leave: a share of the guard and of the room to spare. */
  long toleranceNanos(long slotNanos) {
    return Math.min(
        slotNanos / 8, (GUARD_NANOS + Math.max(0, slotNanos - shortestSlotNanos())) / 2);
  }

  /** Returns how long before a turn's end its data must have been read: the successor's lead. */
  long windowTailNanos() {
    return leadNanos() + edgeErrorNanos();
  }

  /**
   * Returns how long before a turn's edge its first packet may be loaded. No packet leaves sooner
   * than a ring's beacon.
   */
  long dataLeadNanos() {
    return ringBeacon.sendLagNanos();
  }

  /**
   * Returns how long before an edge a node changes its channel, so that it hears an early beacon.
   */
  long hopLeadNanos(long tuneNanos) {
    return Math.max(leadNanos(), hostLatencyNanos + tuneNanos) + edgeErrorNanos() / 2;
  }

  /** Returns how long before its edge a node wakes to fire. */
  public long leadNanos() {
    return hostLatencyNanos + beacon().readNanos() + beacon().loadNanos() + beacon().sendLagNanos();
  }
}
