package org.d3sync.internal.node;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;
import org.d3sync.internal.hal.Reception;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.Alarm;
import org.d3sync.internal.mac.Heard;
import org.d3sync.internal.mac.HopPlan;
import org.d3sync.internal.mac.Mac;
import org.d3sync.internal.mac.MacView;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.routing.DataPath;
import org.jspecify.annotations.Nullable;

/** The latest status, written by the timing thread without waiting or garbage. */
final class StatusBoard {
  private static final class Row {
    int id;
    int offsetSlots;
    double loss;
    int silentFrames;
    int rssiDbm;
  }

  private final int id;
  private final NetworkSettings fileNetwork;
  private final DataRoom room;
  private final ReentrantLock lock = new ReentrantLock();
  private final long[] counts = new long[Counter.values().length];
  private final List<Row> rows = new ArrayList<>();
  private final MeshBoard mesh;
  private final RouteBoard routes = new RouteBoard();
  private final DeliveryBoard delivery = new DeliveryBoard();
  private int neighbours;
  private Phase phase = Phase.LISTENING;
  private long frame;
  private int gapBefore;
  private int gapAfter;
  private boolean settled;
  private @Nullable EventKind alarmCause;
  private int alarmPeerId;
  private @Nullable EventKind keyCause;
  private @Nullable EventKind mismatch;
  private long edgeErrorNanos;
  private long latenessNanos;
  private long totalAirtimeNanos;
  private long lastHourAirtimeNanos;
  private @Nullable String radioFault;
  private Overrides overrides = Overrides.NONE;

  StatusBoard(int id, NetworkSettings fileNetwork, DataRoom room, HopPlan hops) {
    mesh = new MeshBoard(hops);
    this.id = id;
    this.fileNetwork = fileNetwork;
    this.room = room;
  }

  /**
   * Copies the ring and the counters. Returns false, having done nothing, if a reader is at work.
   */
  boolean tryWrite(
      Mac mac,
      long[] counts,
      long latenessNanos,
      DataPath data,
      Alarm dataAlarm,
      Alarm keyAlarm,
      @Nullable String radioFault,
      AirtimeBudget airtime,
      Overrides overrides) {
    if (!lock.tryLock()) {
      return false;
    }
    try {
      MacView view = mac.view();
      phase = mac.phase();
      frame = mac.frame();
      gapBefore = view.gapBefore();
      gapAfter = view.gapAfter();
      settled = view.isSettled();
      Alarm alarm = view.alarm().cause() != null ? view.alarm() : dataAlarm;
      keyCause = keyAlarm.cause();
      alarmCause = alarm.cause();
      alarmPeerId = alarm.peerId();
      mismatch = view.mismatch();
      edgeErrorNanos = view.edgeErrorNanos();
      this.radioFault = radioFault;
      this.latenessNanos = latenessNanos;
      this.overrides = overrides;
      totalAirtimeNanos = airtime.totalNanos();
      lastHourAirtimeNanos = airtime.lastHourNanos();
      System.arraycopy(counts, 0, this.counts, 0, counts.length);
      mesh.write(view.mesh(), data.relayQueue());
      routes.write(data.routes());
      delivery.write(data.delivery(), data.queued(), data.store());
      neighbours = view.neighbours();
      for (int i = 0; i < neighbours; i++) {
        if (i == rows.size()) {
          rows.add(new Row());
        }
        Row row = rows.get(i);
        Heard neighbour = view.neighbour(i);
        row.id = neighbour.id();
        row.offsetSlots = view.offsetSlots(i);
        row.loss = neighbour.lossShare();
        row.silentFrames = view.silentFrames(i);
        row.rssiDbm = neighbour.rssiDbm();
      }
      return true;
    } finally {
      lock.unlock();
    }
  }

  /** Before any reader has it: shows the counts that an earlier board had reached. */
  void takeOver(long lastFrame, long[] lastCounts) {
    frame = lastFrame;
    System.arraycopy(lastCounts, 0, counts, 0, lastCounts.length);
  }

  /** Shows a node that is off the air, which has no slot to be late for and so may wait. */
  void writeOffAir(Phase phase, long[] counts, @Nullable String radioFault, Overrides overrides) {
    lock.lock();
    try {
      this.phase = phase;
      this.overrides = overrides;
      this.radioFault = radioFault;
      System.arraycopy(counts, 0, this.counts, 0, counts.length);
      neighbours = 0;
      mesh.write(null, 0);
      routes.clear();
      gapBefore = 0;
      gapAfter = 0;
      settled = false;
    } finally {
      lock.unlock();
    }
  }

  NodeStatus read() {
    lock.lock();
    try {
      Map<Counter, Long> counters = new EnumMap<>(Counter.class);
      Counter[] names = Counter.values();
      for (int i = 0; i < names.length; i++) {
        counters.put(names[i], counts[i]);
      }
      return new NodeStatus(
          id,
          phase,
          frame,
          gapBefore,
          gapAfter,
          settled,
          alarm(),
          edgeErrorNanos,
          latenessNanos,
          rows.stream().limit(neighbours).map(StatusBoard::neighbour).toList(),
          counters,
          new NodeStatus.Airtime(totalAirtimeNanos, lastHourAirtimeNanos),
          overrides,
          mesh.read(),
          routes.read(),
          delivery.read());
    } finally {
      lock.unlock();
    }
  }

  private static NodeStatus.Neighbour neighbour(Row row) {
    return new NodeStatus.Neighbour(
        row.id,
        row.offsetSlots,
        row.loss,
        row.silentFrames,
        row.rssiDbm == Reception.NO_RSSI ? null : row.rssiDbm);
  }

  private @Nullable String alarm() {
    if (keyCause != null && radioFault == null && phase != Phase.PAUSED && phase != Phase.STOPPED) {
      return EventWording.of(keyCause, NodeId.NONE);
    }
    return switch (phase) {
      case RADIO_FAULT -> radioFault;
      case FULL -> lacksSlots() ? "silent: " + tooFewSlots() : phase.meaning();
      case DUPLICATE_ID -> phase.meaning();
      case MISMATCH ->
          mismatch == EventKind.OTHER_PROTOCOL
              ? "silent: " + EventWording.of(mismatch, NodeId.NONE)
              : phase.meaning();
      case PAUSED -> radioFault;
      case STOPPED -> null;
      case LISTENING, JOINING, JOINED -> {
        if (radioFault != null) {
          yield radioFault;
        }
        if (mismatch != null) {
          yield EventWording.of(mismatch, NodeId.NONE);
        }
        if (delivery.storeAlarm() != null
            && (alarmCause == null || alarmCause == EventKind.OVERLOADED)) {
          yield delivery.storeAlarm();
        }
        if (alarmCause == EventKind.OVERLOADED && lacksSlots()) {
          yield tooFewSlots();
        }
        if (alarmCause == EventKind.NO_ROOM_FOR_DATA) {
          yield noRoom();
        }
        yield alarmCause != null ? EventWording.of(alarmCause, alarmPeerId) : null;
      }
    };
  }

  /** With under two cells for each node of a mesh, beacons take most of the frame. */
  private boolean lacksSlots() {
    return overrides.networkOr(fileNetwork).slots() < 2 * mesh.competitors();
  }

  private String tooFewSlots() {
    return EventWording.ofTooFewSlots(overrides.networkOr(fileNetwork).slots(), mesh.competitors());
  }

  /** A share that is long enough may still hold no window, as when the successor goes unheard. */
  private String noRoom() {
    NetworkSettings network = overrides.networkOr(fileNetwork);
    long slotNanos =
        new DataRoom(room.budget().under(network.rule()), room.smallest())
            .slotNanosFor(Math.max(1, gapAfter));
    return slotNanos > network.slotNanos()
        ? EventWording.ofShortShare(slotNanos)
        : EventWording.ofUnusedShare();
  }
}
