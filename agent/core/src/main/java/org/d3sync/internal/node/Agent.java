package org.d3sync.internal.node;

import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.RadioTiming;
import org.d3sync.internal.hal.Reception;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.link.Link;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.Mac;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mac.Rejoin;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.routing.DataPath;
import org.jspecify.annotations.Nullable;

/**
 * The loop that steps a node's layers, on a radio and a timer. One thread calls {@link #step}; any
 * may read the monitor or ask it to stop.
 */
public final class Agent implements NodeMonitor {
  /** What {@link #step} returns once the agent has stopped. */
  public static final long STOPPED = Long.MIN_VALUE;

  private static final long DOZE_NANOS = 50_000_000;

  /** A node whose next turn is further off than this stops without a goodbye. */
  private static final long MAX_GOODBYE_WAIT_NANOS = 10_000_000_000L;

  private final EventQueue log;
  private final Link link;
  private final DataPath data;
  private final Function<AgentIo, Mac.Factory> macs;
  private final AtomicReference<@Nullable Supplier<AgentIo>> successor = new AtomicReference<>();

  // These follow from the settings, and are replaced with them.
  private AgentSetup setup;
  private SlotTimer timer;
  private Radio radio;
  private BooleanSupplier stopRequested;
  private PacketFilter filter;
  private RadioSupervisor supervisor;
  private volatile StatusBoard board;
  private AirtimeBudget airtime;
  private TurnExecutor turns;
  private CommandHandler commands;

  private final Reception reception = new Reception();
  private final AtomicLong steps = new AtomicLong();

  private OptionalLong firstEdgeNanos = OptionalLong.empty();

  private long goodbyeByNanos = SlotTimer.NEVER;
  private long emptyNanos;
  private long shownFrame = -1;
  private Phase shownPhase = Phase.LISTENING;

  Agent(AgentIo io, Link link, Function<AgentIo, Mac.Factory> macs, DataPath data, EventQueue log) {
    this.link = link;
    this.data = data;
    this.log = log;
    this.macs = macs;
    assemble(io);
    board = newBoard();
  }

  private StatusBoard newBoard() {
    return new StatusBoard(
        setup.id(),
        setup.network(),
        new DataRoom(setup.budget(), setup.packets().get(0)),
        setup.hops());
  }

  private void assemble(AgentIo io) {
    setup = io.setup();
    timer = io.timer();
    radio = io.radio();
    stopRequested = io.stop();
    supervisor = new RadioSupervisor(radio, timer, log);

    long packetNanos = setup.largestPacket().airtimeNanos() + setup.budget().helloAirtimeNanos();
    airtime =
        new AirtimeBudget(
            setup.airtime(),
            setup.budget().firingAirtimeNanos(),
            setup.network().frameNanos(),
            packetNanos);

    commands = new CommandHandler(setup, macs.apply(io), io.commands(), timer, log, airtime);
    filter =
        setup.budget().isSealed()
            ? new SealedPacketFilter(setup.id(), setup.hops(), link, log)
            : new OpenPacketFilter(link, log);
    turns = new TurnExecutor(io, commands, data, filter, airtime, log);
  }

  /**
   * Has the agent go on with other settings, as after a start but with its messages. Any thread may
   * call it, and must then wake the timer.
   *
   * @param next is called on the timing thread, once the old radio has stopped
   */
  public void continueWith(Supplier<AgentIo> next) {
    successor.set(next);
  }

  private void changeOver(Supplier<AgentIo> next) {
    long frame = commands.mac().frame();
    commands.abandon();
    radio.stop();
    assemble(next.get());
    emptyNanos = timer.nowNanos();
    airtime.start(emptyNanos);
    commands.start().takeOver(frame, Rejoin.USUAL);
    StatusBoard fresh = newBoard();
    fresh.takeOver(frame, log.counts);
    board = fresh;
    shownFrame = -1;
    try {
      supervisor.start();
    } catch (HardwareException e) {
      onRadioFault(String.valueOf(e.getMessage()));
    }
  }

  /** Before the first step: skips the listening and first fires on this edge of the timer. */
  public void placeAt(long edgeNanos) {
    firstEdgeNanos = OptionalLong.of(edgeNanos);
  }

  /** Steps until the agent has stopped. */
  public void run() {
    try {
      for (long deadlineNanos = step(); deadlineNanos != STOPPED; deadlineNanos = step()) {
        steps.incrementAndGet();
        timer.awaitEvent(deadlineNanos);
      }
    } catch (RuntimeException | Error e) {
      radio.stop();
      throw e;
    }
  }

  /** Returns how many steps {@link #run} has finished. Any thread may ask. */
  public long steps() {
    return steps.get();
  }

  /**
   * Does all that is due.
   *
   * @return when the next step is due if the timer has no event before, or {@link #STOPPED}
   */
  public long step() {
    start();
    Supplier<AgentIo> next = successor.get() == null ? null : successor.getAndSet(null);
    if (next != null) {
      changeOver(next);
    }
    boolean stopping = stopRequested.getAsBoolean();
    if (!supervisor.works() && stopping) {
      return stop();
    }
    commands.poll();
    if (!supervisor.works()) {
      obeyOffAir();
    }
    if (!supervisor.works() && timer.nowNanos() < supervisor.retryAtNanos()) {
      // Input from a radio that nobody reads ends every wait at once, and must not make a busy
      // loop.
      timer.sleepUntil(Math.min(supervisor.retryAtNanos(), timer.nowNanos() + DOZE_NANOS));
      return supervisor.retryAtNanos();
    }
    try {
      if (!supervisor.works()) {
        supervisor.restart(commands.network().frameNanos());
        turns.onRadioStarted();
      }
      return work(stopping);
    } catch (HardwareException e) {
      return onRadioFault(String.valueOf(e.getMessage()));
    }
  }

  /**
   * Starts the radio and listens, unless that is done. The first step does so too.
   *
   * @throws HardwareException if the radio does not start; faults after that are mended
   */
  public void start() {
    if (commands.hasStarted()) {
      return;
    }
    supervisor.start();
    emptyNanos = timer.nowNanos();
    airtime.start(emptyNanos);
    Mac mac = commands.start();
    firstEdgeNanos.ifPresent(mac::placeAt);
  }

  private long work(boolean stopping) {
    Mac mac = commands.mac();
    long nowNanos = timer.nowNanos();
    log.advance(mac.frame(), nowNanos);
    airtime.advance(nowNanos);
    data.advance(nowNanos);
    supervisor.advance(nowNanos);
    // Packets that waited out a stall belong to the frames before it, which end first.
    turns.catchUp(nowNanos, supervisor.fault() != null);
    while (radio.poll(reception)) {
      if (filter.admits(reception, mac, commands.network()) && !commands.dropsPacket()) {
        receive(mac);
      }
    }
    log.add(Counter.RADIO_OVERFLOWS, reception.takeOverflows());
    emptyNanos = nowNanos;
    nowNanos = timer.nowNanos();
    data.advance(nowNanos);
    mac.poll(readyNanos(nowNanos));
    boolean isLeaving = stopping || commands.wantsSilence();
    goodbyeByNanos =
        isLeaving ? Math.min(goodbyeByNanos, nowNanos + MAX_GOODBYE_WAIT_NANOS) : SlotTimer.NEVER;
    boolean goodbyeDue = mac.phase().fires() && mac.nextTurn().startNanos() < goodbyeByNanos;
    if (stopping && (turns.hasSaidGoodbye() ? !radio.isSending() : !goodbyeDue)) {
      return stop();
    }
    if (commands.wantsSilence() && (turns.hasSaidGoodbye() || !goodbyeDue) && !radio.isSending()) {
      onSilent();
    }
    long nextNanos =
        turns.play(nowNanos, stopping || commands.wantsSilence(), supervisor.fault() != null);
    show(commands.mac());
    return Math.min(nextNanos, radio.pollDeadlineNanos());
  }

  private void onSilent() {
    commands.onSilent();
    turns.startOver();
  }

  /** A node without a radio is silent already, and must still answer. */
  private void obeyOffAir() {
    if (commands.wantsSilence()) {
      onSilent();
    }
    if (commands.isReportDue()) {
      board.writeOffAir(Phase.RADIO_FAULT, log.counts, supervisor.fault(), commands.overrides());
      commands.onShown();
    }
  }

  private void show(Mac mac) {
    boolean due = mac.frame() != shownFrame || mac.phase() != shownPhase || commands.isReportDue();
    if (due
        && board.tryWrite(
            mac,
            log.counts,
            turns.latenessNanos(),
            data,
            turns.dataAlarm(),
            filter.alarm(),
            supervisor.fault(),
            airtime,
            commands.overrides())) {
      shownFrame = mac.frame();
      shownPhase = mac.phase();
      commands.onShown();
    }
  }

  private void receive(Mac mac) {
    Link.Destination destination = link.check(reception.bytes(), reception.length());
    if (destination == Link.Destination.TRANSPORT) {
      // Without a stamp, it came after the radio was last found empty.
      boolean isTimed = reception.startNanos() != Reception.UNTIMED;
      data.onPacket(
          reception.bytes(),
          isTimed ? reception.startNanos() : emptyNanos - setup.largestPacket().passageNanos());
      return;
    }
    long nowNanos = timer.nowNanos();
    if (destination == Link.Destination.NOBODY) {
      return;
    }
    if (reception.startNanos() == Reception.UNTIMED) {
      mac.onUntimedPacket(reception.bytes(), nowNanos);
    } else {

      mac.onPacket(
          reception.bytes(), reception.rssiDbm(), reception.startNanos(), readyNanos(nowNanos));
    }
  }

  /** Returns the earliest time at which a beacon could be on the air. */
  private long readyNanos(long nowNanos) {
    RadioTiming timing = commands.budget().beacon();
    return nowNanos + timing.loadNanos() + timing.sendLagNanos();
  }

  private long onRadioFault(String message) {
    supervisor.onFault(message);
    board.writeOffAir(Phase.RADIO_FAULT, log.counts, message, commands.overrides());
    shownPhase = Phase.RADIO_FAULT;

    return supervisor.retryAtNanos();
  }

  private long stop() {
    radio.stop();
    log.event(EventKind.STOPPED, NodeId.NONE);
    board.writeOffAir(Phase.STOPPED, log.counts, null, commands.overrides());
    return STOPPED;
  }

  @Override
  public NodeStatus status() {
    return board.read();
  }

  @Override
  public @Nullable NodeEvent pollEvent() {
    return log.poll();
  }
}
