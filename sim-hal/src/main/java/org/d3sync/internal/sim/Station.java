package org.d3sync.internal.sim;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import org.d3sync.internal.hal.SpiPort;
import org.jspecify.annotations.Nullable;

/**
 * One place in the testbed: a crystal, a pin header, a radio and its antenna. It outlives reboots.
 */
public final class Station implements ChipClock {
  private static final long MAX_UPTIME_NANOS = 1_000_000_000_000_000L;

  final Scheduler scheduler;
  final SplittableRandom random;
  private final int index;
  private final Air air;
  private final Antenna antenna;
  private final Crystal crystal;
  private final HostFaults faults;
  private final Map<Integer, Wire> pins = new HashMap<>();
  private final Map<String, SpiTarget> spiTargets = new HashMap<>();
  private final Event wandering = new Event(this::wanderOn, false);
  private double wanderStepPpm;
  private double wanderBoundPpm;
  private Event[] alarms = new Event[0];
  private @Nullable SimHost host;
  private @Nullable Chip chip;
  private @Nullable Uart uart;
  private String uartDevice = "";

  /** How far the host has taken this board, which may be ahead of the scheduler. */
  private long reachedNanos = Long.MIN_VALUE;

  Station(int index, Scheduler scheduler, Air air, SplittableRandom random) {
    this.index = index;
    this.scheduler = scheduler;
    this.air = air;
    antenna = air.addAntenna(this);
    this.random = random;
    crystal = new Crystal(MAX_UPTIME_NANOS / 10 + random.nextLong(MAX_UPTIME_NANOS));
    faults = new HostFaults(random.split());
  }

  /** Returns the station's number in the air, counted from 0. */
  public int index() {
    return index;
  }

  public Antenna antenna() {
    return antenna;
  }

  public Crystal crystal() {
    return crystal;
  }

  public HostFaults faults() {
    return faults;
  }

  /**
   * Lets the crystal's rate take a random step of about this size each second, within ± a bound.
   */
  public void wander(double stepPpm, double boundPpm) {
    wanderStepPpm = stepPpm;
    wanderBoundPpm = boundPpm;
    wanderOn();
  }

  private void wanderOn() {
    if (wanderStepPpm > 0) {
      double ppm = crystal.driftPpm() + wanderStepPpm * random.nextGaussian();
      crystal.setDriftPpm(Math.max(-wanderBoundPpm, Math.min(wanderBoundPpm, ppm)), nowNanos());
      scheduler.putShared(wandering, nowNanos() + 1_000_000_000);
    }
  }

  /** Returns the wire on this BCM pin. */
  public Wire pin(int bcm) {
    return pins.computeIfAbsent(bcm, unused -> new Wire());
  }

  /** Connects a chip to an SPI port. A port without one reads zeros. */
  public void attach(SpiPort port, SpiTarget target) {
    spiTargets.put(port.device(), target);
  }

  /** Returns what answers on this port. */
  public SpiTarget spiTarget(SpiPort port) {
    return spiTargets.getOrDefault(
        port.device(),
        (buffer, length, selectedNanos, hz) -> Arrays.fill(buffer, 0, length, (byte) 0));
  }

  /** Gives the station its one serial link, which the host opens by this name. */
  public Uart attachUart(String device) {
    uartDevice = device;
    uart = new Uart(this, random.split());
    return uart;
  }

  /** Returns the serial link of this name, if there is one. */
  public @Nullable Uart uart(String device) {
    return device.equals(uartDevice) ? uart : null;
  }

  public boolean hasUart() {
    return uart != null;
  }

  /** Returns the serial link of a station that has one. */
  public Uart uart() {
    return Objects.requireNonNull(uart, "the station has no serial link");
  }

  /** Returns a generator of its own for a part of the station. */
  public SplittableRandom splitRandom() {
    return random.split();
  }

  /** Tells the station that its host's program is gone, and another may follow. */
  public void hostLeft() {
    if (uart != null) {
      uart.abandon();
    }
  }

  /** Names the radio chip, for {@link #chip}. */
  public void setChip(Chip chip) {
    this.chip = chip;
  }

  public Chip chip() {
    return Objects.requireNonNull(chip, "the station has no radio");
  }

  /** Starts the host afresh. The one before must have been killed or have ended. */
  public SimBoard boot(HostCosts costs) {
    hostLeft();
    SimBoard board = new SimBoard(this, costs);
    host = board.host;
    return board;
  }

  /** Returns when its chip or its host, which is not running, will next act of itself. */
  long nextEventNanos() {
    long firstNanos = host == null ? Long.MAX_VALUE : host.nextEventNanos();
    for (Event alarm : alarms) {
      firstNanos = Math.min(firstNanos, alarm.dueNanos());
    }
    return firstNanos;
  }

  @Override
  public long nowNanos() {
    return Math.max(reachedNanos, scheduler.nowNanos());
  }

  @Override
  public Alarm newAlarm(Runnable action) {
    Event event = new Event(action, false);
    alarms = Arrays.copyOf(alarms, alarms.length + 1);
    alarms[alarms.length - 1] = event;
    return new Alarm() {
      @Override
      public void setAt(long trueNanos) {
        scheduler.putLocal(event, Math.max(trueNanos, reachedNanos));
      }

      @Override
      public void cancel() {
        scheduler.removeLocal(event);
      }
    };
  }

  /**
   * Takes this board alone to a later time, running its alarms on the way.
   *
   * @return false if other boards might affect it before then; it has then gone part of the way
   */
  boolean runAheadTo(long trueNanos) {
    while (air.isUndisturbedUntil(index, trueNanos)) {
      Event due = null;
      for (Event alarm : alarms) {
        if (alarm.isQueued()
            && alarm.timeNanos <= trueNanos
            && (due == null || alarm.isBefore(due))) {
          due = alarm;
        }
      }
      if (due == null) {
        reachedNanos = trueNanos;
        return true;
      }
      scheduler.removeLocal(due);
      reachedNanos = due.timeNanos;
      due.action.run();
    }
    return false;
  }
}
