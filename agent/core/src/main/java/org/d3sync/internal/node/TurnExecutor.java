package org.d3sync.internal.node;

import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.RadioTiming;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.Alarm;
import org.d3sync.internal.mac.Firing;
import org.d3sync.internal.mac.Mac;
import org.d3sync.internal.mac.MeshView;
import org.d3sync.internal.mac.PeerTurns;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mac.Turn;
import org.d3sync.internal.mac.mesh.MeshFormat;
import org.d3sync.internal.mac.ring.BeaconFormat;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.routing.DataPath;
import org.d3sync.internal.routing.DataPort;
import org.jspecify.annotations.Nullable;

/**
 * Plays the turns of any MAC on the radio. It puts each beacon on its edge, or leaves it out if
 * time or airtime do not allow; has data fill the turns for that; follows the hops; and fits the
 * radio's upkeep into time that is the node's own and unused.
 */
final class TurnExecutor {
  /** What {@link Radio#transmit} may take before its packet counts as late. */
  private static final long TRANSMIT_CALL_NANOS = 100_000;

  /** A window is still claimed this long after the last need, so that a reply finds one open. */
  private static final int LINGER_FRAMES = 4;

  /** Upkeep waits so long for unused time that holds it, and then goes before data. */
  private static final int UPKEEP_PATIENCE_FRAMES = 8;

  private static final long NO_SLOT = Long.MIN_VALUE;

  private final CommandHandler commands;
  private final SlotTimer timer;
  private final Radio radio;
  private final DataPort port;
  private final DataPath data;
  private final PacketFilter filter;
  private final EventQueue log;
  private final Transmitter transmitter;
  private final DataWatch watch;
  private final TurnFiller filler;
  private final EdgeMargin margin = new EdgeMargin();
  private final long tuneNanos;
  private final byte[] beacon = new byte[MeshFormat.LONG_BEACON_BYTES];

  /** Lets a repeat wait for a whole frame. */
  private final PeerTurns thriftyPeers = this::manyTurnsOrNone;

  private boolean saidGoodbye;
  private long latenessNanos;
  private boolean owesHello;
  private int helloPeerId;

  /** Until when a packet may still follow the last beacon in its slot. */
  private long followUpUntilNanos = Long.MIN_VALUE;

  /** When the turn of the last beacon ends. */
  private long beaconTurnEndNanos = Long.MIN_VALUE;

  private int lingerFrames;
  private boolean dataWaits;
  private long openSlot = NO_SLOT;
  private boolean windowIsOpen;
  private long upkeepNanos;
  private int upkeepFrames;

  TurnExecutor(
      AgentIo io,
      CommandHandler commands,
      DataPath data,
      PacketFilter filter,
      AirtimeBudget airtime,
      EventQueue log) {
    this.commands = commands;
    this.data = data;
    this.filter = filter;
    this.log = log;
    timer = io.timer();
    radio = io.radio();
    port = io.port();
    tuneNanos = io.setup().hops().tuneNanos();
    transmitter = new Transmitter(radio, airtime, io.setup().hops());
    watch = new DataWatch(log);
    filler = new TurnFiller(io, commands::budget, transmitter, data, watch);
  }

  /** Returns how late the host was for the last firing. */
  long latenessNanos() {
    return latenessNanos;
  }

  /** Returns what keeps messages from leaving, if anything does. */
  Alarm dataAlarm() {
    return watch.alarm();
  }

  /** Returns whether a goodbye has left. No turn is played after it, until {@link #startOver}. */
  boolean hasSaidGoodbye() {
    return saidGoodbye;
  }

  void startOver() {
    saidGoodbye = false;
  }

  /** Says that the radio has been set up afresh. */
  void onRadioStarted() {
    transmitter.onRadioStarted();
    upkeepNanos = 0;
  }

  /**
   * Ends the turns that a stall has made the node miss altogether.
   *
   * @param radioSuspect whether a fault of the radio may be to blame for lateness
   */
  void catchUp(long nowNanos, boolean radioSuspect) {
    Mac mac = commands.mac();
    while (nowNanos > mac.nextTurn().startNanos() + commands.network().slotNanos()) {
      mac.endTurn(mac.nextTurn().kind().hasBeacon() ? skip(radioSuspect) : Firing.MISSED);
    }
  }

  /**
   * Does what is due now, and returns when more is.
   *
   * @param goodbye whether the next beacon is to be the last
   */
  long play(long nowNanos, boolean goodbye, boolean radioSuspect) {
    Mac mac = commands.mac();
    SlotBudget budget = commands.budget();
    if (isDue(mac.nextTurn(), nowNanos) && !mac.nextTurn().kind().hasBeacon()) {
      beginFrame();
      mac.endTurn(Firing.SILENT);
      tellTime(mac);
    }
    long hopNanos = transmitter.follow(mac, nowNanos, budget.hopLeadNanos(tuneNanos));
    if (isDue(mac.nextTurn(), nowNanos) && mac.nextTurn().kind().hasBeacon()) {
      mac.endTurn(playBeacon(goodbye, radioSuspect));
      open(timer.nowNanos());
    } else if (!followUp(nowNanos)) {
      useOwnTime(nowNanos);
    }
    long turnNanos = mac.nextTurn().startNanos() - budget.leadNanos();
    if (saidGoodbye && turnNanos <= nowNanos) {
      // That turn is never played, and must not make a busy loop while the goodbye leaves.
      turnNanos = nowNanos + commands.network().slotNanos();
    }
    return Math.min(Math.min(turnNanos, hopNanos), nextDataNanos(nowNanos));
  }

  private boolean isDue(Turn turn, long nowNanos) {
    return !saidGoodbye && nowNanos >= turn.startNanos() - commands.budget().leadNanos();
  }

  private void beginFrame() {
    Mac mac = commands.mac();
    filter.onTurn(mac.phase());
    margin.onFrame(mac.view().edgeErrorNanos(), commands.network().slotNanos());
    windowIsOpen = false;
    // The transport's timers stand still in a pause, so that its messages wait and do not fail.
    if (commands.isPaused()) {
      return;
    }
    data.onFrame(mac.view(), commands.network().frameNanos());
    dataWaits = data.collect();
    long turnNanos = commands.network().slotNanos() - tailNanos();
    // A window of one cell is full when data takes what the beacon leaves of it.
    long filledNanos = filler.beginFrame() + commands.budget().firingAirtimeNanos();
    double filledTurns = (double) filledNanos / (double) turnNanos;
    mac.onTurnsFilled(dataWaits && !watch.hadRoom() ? Double.POSITIVE_INFINITY : filledTurns);
    watch.endFrame(dataWaits, mac.view().isSettled(), data.isOverloaded());
    lingerFrames = dataWaits || port.wantsWindows() ? LINGER_FRAMES : Math.max(0, lingerFrames - 1);
    upkeepNanos = radio.upkeepNanos();
    upkeepFrames = upkeepNanos == 0 ? 0 : upkeepFrames + 1;
  }

  /** Returns how long before a turn's end its data must have been read. */
  private long tailNanos() {
    return Math.max(commands.budget().windowTailNanos(), margin.nanos());
  }

  private void tellTime(Mac mac) {
    MeshView mesh = mac.view().mesh();
    if (mesh != null && mac.phase() == Phase.JOINED) {
      port.frameBegan(
          mesh.frameNumber(),
          commands.network().frameNanos(),
          mesh.frameStartNanos(),
          mesh.stretch(),
          mesh.epoch());
    }
  }

  private Firing playBeacon(boolean goodbye, boolean radioSuspect) {
    Mac mac = commands.mac();
    Turn turn = mac.nextTurn();
    Turn.Kind kind = turn.kind();
    long edgeNanos = turn.startNanos();
    boolean carriesHello = turn.carriesHello();
    int peerId = turn.helloPeerId();
    long endNanos = turn.endNanos();
    if (kind.beginsFrame()) {
      beginFrame();
    }
    boolean isExtra = kind == Turn.Kind.EXTRA_BEACON;
    if (isExtra
        && (goodbye
            || transmitter.availableNanos(edgeNanos)
                < 2 * commands.budget().firingAirtimeNanos())) {
      return Firing.SILENT;
    }
    int length = commands.isPaused() ? 0 : mac.prepare(beacon, goodbye, lingerFrames > 0);
    if (length == 0) {
      return Firing.SILENT;
    }
    Firing firing = fire(length, edgeNanos, radioSuspect);
    if (firing != Firing.MISSED) {
      saidGoodbye = goodbye;
      owesHello = carriesHello && !BeaconFormat.isGoodbye(beacon);
      helloPeerId = peerId;
      beaconTurnEndNanos = endNanos;
    }
    return firing;
  }

  /** Waits for the edge, and sends the beacon. */
  private Firing fire(int length, long edgeNanos, boolean radioSuspect) {
    SlotBudget budget = commands.budget();
    long toleranceNanos = budget.toleranceNanos(commands.network().slotNanos());
    long triggerNanos = edgeNanos - budget.beacon().sendLagNanos();
    latenessNanos = Math.max(0, timer.nowNanos() - triggerNanos);
    if (latenessNanos > toleranceNanos || radio.isSending()) {
      return skip(radioSuspect);
    }
    if (transmitter.availableNanos(triggerNanos) < budget.firingAirtimeNanos()) {
      log.count(Counter.BEACONS_WITHHELD);
      log.event(EventKind.AIRTIME_SPENT, NodeId.NONE);
      return Firing.MISSED;
    }
    radio.load(beacon, length);
    timer.sleepUntil(triggerNanos);
    latenessNanos = timer.nowNanos() - triggerNanos;
    if (latenessNanos > toleranceNanos) {
      radio.cancel();
      return skip(radioSuspect);
    }
    transmitter.transmit(budget.beacon().airtimeNanos(), triggerNanos);
    boolean late = timer.nowNanos() - triggerNanos > toleranceNanos + TRANSMIT_CALL_NANOS;
    log.count(Counter.BEACONS_SENT);
    if (budget.followUpNanos() > 0) {
      followUpUntilNanos = triggerNanos + budget.lastFollowUpNanos() + toleranceNanos;
    }
    if (late) {
      log.count(Counter.BEACONS_LATE);
    }
    return late ? Firing.LATE : Firing.SENT;
  }

  /** Reports a beacon that the node is too late for. */
  private Firing skip(boolean radioSuspect) {
    if (commands.mac().phase().fires()) {
      log.count(Counter.BEACONS_SKIPPED);
      if (!radioSuspect) {
        log.event(EventKind.STALLED, NodeId.NONE);
      }
    }
    return Firing.MISSED;
  }

  /**
   * Sends what follows the beacon in its slot, once that has left. Returns whether data must wait.
   */
  private boolean followUp(long nowNanos) {
    if (nowNanos > followUpUntilNanos) {
      return false;
    }
    if (radio.isSending()) {
      return true;
    }
    SlotBudget budget = commands.budget();
    RadioTiming hello = owesHello ? budget.hello() : null;
    owesHello = false;
    // A hello lives on the airtime that the beacons leave over.
    boolean affordable =
        hello != null
            && transmitter.availableNanos(nowNanos)
                >= hello.airtimeNanos() + budget.firingAirtimeNanos();
    int length = affordable ? filter.prepareHello(beacon, helloPeerId) : 0;
    RadioTiming timing = hello != null && length > 0 ? hello : budget.beacon();
    length = length > 0 ? length : commands.mac().prepareFollowUp(beacon);
    if (length == 0) {
      followUpUntilNanos = Long.MIN_VALUE;
      return false;
    }
    radio.load(beacon, length);
    if (timer.nowNanos() > followUpUntilNanos + timing.loadNanos()) {
      radio.cancel();
      return false;
    }
    transmitter.transmit(timing.airtimeNanos(), nowNanos);
    return true;
  }

  private void useOwnTime(long nowNanos) {
    Turn turn = open(nowNanos);
    long endNanos = turn == null ? beaconTurnEndNanos : turn.endNanos();
    if (nowNanos < endNanos && isTimeForUpkeep(nowNanos, endNanos, turn != null)) {
      radio.keepUp();
      upkeepNanos = 0;
    } else if (turn != null) {
      filler.sendOne(endNanos - tailNanos());
      dataWaits = false;
    }
  }

  private boolean isTimeForUpkeep(long nowNanos, long ownUntilNanos, boolean isDataTurn) {
    if (upkeepNanos == 0 || radio.isSending()) {
      return false;
    }
    long doneNanos = nowNanos + upkeepNanos + commands.budget().leadNanos();
    boolean disturbsNothing = doneNanos <= ownUntilNanos && !(isDataTurn && data.collect());
    return doneNanos <= commands.mac().nextTurn().startNanos()
        && (disturbsNothing || upkeepFrames > UPKEEP_PATIENCE_FRAMES);
  }

  /**
   * Returns the turn for data that is under way, if one is, and tells the layers above of a new
   * one.
   */
  private @Nullable Turn open(long nowNanos) {
    Mac mac = commands.mac();
    SlotBudget budget = commands.budget();
    Turn turn = mac.dataTurn(nowNanos + tailNanos());
    if (turn == null || nowNanos < turn.startNanos() - budget.dataLeadNanos()) {
      return null;
    }
    if (turn.slot() != openSlot) {
      openSlot = turn.slot();
      data.onTurn(openSlot, filler.hasAirtimeToSpare(nowNanos) ? mac : thriftyPeers);
      port.turnOpened(turn.endNanos() - tailNanos());
      if (!windowIsOpen) {
        windowIsOpen = true;
        port.windowOpened(mac.windowEndNanos() - tailNanos());
      }
    }
    return turn;
  }

  private int manyTurnsOrNone(int peerId, long fromSlot, long toSlot) {
    return commands.mac().turnsBetween(peerId, fromSlot, toSlot) == PeerTurns.MANY
        ? PeerTurns.MANY
        : 0;
  }

  /** Returns when to wake for a later turn of this frame. A node with no use for one sleeps on. */
  private long nextDataNanos(long nowNanos) {
    Mac mac = commands.mac();
    SlotBudget budget = commands.budget();
    Turn turn = mac.dataTurn(nowNanos + tailNanos());
    if (turn != null && turn.slot() == openSlot) {
      turn = mac.dataTurn(turn.endNanos());
    }
    if (turn == null) {
      return SlotTimer.NEVER;
    }
    long wakeNanos = turn.startNanos() - budget.dataLeadNanos();
    long slot = turn.slot();
    Turn next = mac.nextTurn();
    // A whole cell always holds a packet, but what a beacon leaves of one may not.
    if (!next.kind().hasBeacon() || next.slot() != slot) {
      watch.onRoom();
    }
    dataWaits = dataWaits || data.collect();
    return dataWaits || upkeepNanos > 0 || port.wantsWindows() ? wakeNanos : SlotTimer.NEVER;
  }
}
