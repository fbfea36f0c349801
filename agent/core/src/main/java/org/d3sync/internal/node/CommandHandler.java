package org.d3sync.internal.node;

import java.util.Objects;
import java.util.Random;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.Mac;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mac.Rejoin;
import org.d3sync.internal.report.EventKind;
import org.jspecify.annotations.Nullable;

/**
 * Obeys commands, and holds what they change: the settings, the injected loss and the MAC, which is
 * replaced whenever the node is to forget the ring.
 */
final class CommandHandler {
  private final AgentSetup setup;
  private final Mac.Factory macs;
  private final CommandPort commands;
  private final SlotTimer timer;

  private final EventQueue log;
  private final AirtimeBudget airtime;

  /** Draws apart, so that injected loss leaves the node's other choices as they are. */
  private final Random lossRandom;

  private Overrides overrides = Overrides.NONE;
  private SlotBudget budget;
  private @Nullable Mac mac;
  private @Nullable Command pending;
  private boolean reportDue;
  private boolean obeyed;

  CommandHandler(
      AgentSetup setup,
      Mac.Factory macs,
      CommandPort commands,
      SlotTimer timer,
      EventQueue log,
      AirtimeBudget airtime) {
    this.setup = setup;
    this.macs = macs;
    this.commands = commands;
    this.timer = timer;

    this.log = log;
    this.airtime = airtime;
    budget = setup.budget();
    lossRandom = new Random(~setup.seed());
  }

  /** Begins to listen, with the settings in force and no memory of the ring. */
  Mac start() {
    mac = macs.create(network(), timer.nowNanos());
    return mac;
  }

  boolean hasStarted() {
    return mac != null;
  }

  Mac mac() {
    return Objects.requireNonNull(mac);
  }

  NetworkSettings network() {
    return overrides.networkOr(setup.network());
  }

  /** Returns the budget under the rule in force. */
  SlotBudget budget() {
    return budget;
  }

  Overrides overrides() {
    return overrides;
  }

  boolean isPaused() {
    return mac().phase() == Phase.PAUSED;
  }

  /** Draws whether a received packet is to be dropped. */
  boolean dropsPacket() {
    return isPaused()
        || (overrides.injectedLoss() > 0 && lossRandom.nextDouble() < overrides.injectedLoss());
  }

  /** Takes a command if there is one, and obeys it unless the node has to leave the ring first. */
  void poll() {
    Command command = pending == null ? commands.poll() : null;
    if (command == null) {
      return;
    }
    if (command == Command.Plain.PAUSE
        || command == Command.Plain.REJOIN
        || (command == Command.Plain.RESTORE && overrides.network() != null)) {
      pending = command;
    } else {
      obey(command);
    }
  }

  /** Returns whether a command waits for {@link #onSilent}. */
  boolean wantsSilence() {
    return pending != null;
  }

  /** Says that the node has said its goodbye, or does without. */
  void onSilent() {
    Command command = Objects.requireNonNull(pending);
    pending = null;
    obey(command);
  }

  /** Returns whether a command has ended that the status does not show yet. */
  boolean isReportDue() {
    return reportDue;
  }

  /** Says that the status is up to date. */
  void onShown() {
    if (reportDue) {
      reportDue = false;
      commands.finished(obeyed);
    }
  }

  /** Ends the command under way, since the agent starts afresh with other settings. */
  void abandon() {
    if (pending != null || reportDue) {
      commands.finished(true);
    }
  }

  private void obey(Command command) {
    reportDue = true;
    obeyed = true;
    if (command instanceof Command.InjectLoss loss) {
      injectLoss(loss.share());
    } else if (command instanceof Command.UseSettings settings) {
      obeyed = isPaused();
      if (obeyed && adopt(settings.network())) {
        startOver(Rejoin.NONE);
      }
    } else if (command instanceof Command.Plain plain) {
      obeyPlain(plain);
    }
  }

  private void obeyPlain(Command.Plain command) {
    switch (command) {
      case PAUSE -> {
        if (!isPaused()) {
          startOver(Rejoin.NONE);
          log.event(EventKind.PAUSED, NodeId.NONE);
        }
      }
      case RESUME -> resume();
      case REJOIN -> {
        startOver(Rejoin.RANDOM);
        log.event(EventKind.REJOINING, NodeId.NONE);
      }
      case RESTORE -> {
        injectLoss(0);
        if (adopt(setup.network()) && !isPaused()) {
          startOver(Rejoin.USUAL);
        }
        resume();
      }
    }
  }

  private void resume() {
    if (isPaused()) {
      startOver(Rejoin.USUAL);
      log.event(EventKind.RESUMED, NodeId.NONE);
    }
  }

  private void injectLoss(double share) {
    if (share != overrides.injectedLoss()) {
      overrides = new Overrides(overrides.network(), share);
      log.event(EventKind.LOSS_CHANGED, EventWording.ofInjectedLoss(share));
    }
  }

  /** Returns whether the settings differ from those that were in force. */
  private boolean adopt(NetworkSettings network) {
    if (network.equals(network())) {
      return false;
    }
    boolean original = network.equals(setup.network());
    overrides = new Overrides(original ? null : network, overrides.injectedLoss());
    budget = budget.under(network.rule());
    airtime.reframe(network.frameNanos(), budget.firingAirtimeNanos(), timer.nowNanos());
    log.event(EventKind.SETTINGS_CHANGED, EventWording.ofSettings(network, original));
    return true;
  }

  private void startOver(Rejoin rejoin) {
    long frame = mac().frame();
    start().takeOver(frame, rejoin);
  }
}
