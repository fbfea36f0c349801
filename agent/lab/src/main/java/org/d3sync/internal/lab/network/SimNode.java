package org.d3sync.internal.lab.network;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.d3sync.internal.config.key.KeyFile;
import org.d3sync.internal.config.plugin.Plugins;
import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.ReusedBoard;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.link.seal.KeyRing;
import org.d3sync.internal.link.seal.SealedRadio;
import org.d3sync.internal.link.seal.SealedSettings;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.node.Agent;
import org.d3sync.internal.node.AgentIo;
import org.d3sync.internal.node.AgentSetup;
import org.d3sync.internal.node.Command;
import org.d3sync.internal.node.CommandSlot;
import org.d3sync.internal.node.NodeFactory;
import org.d3sync.internal.node.NodeMonitor;
import org.d3sync.internal.node.NodeRole;
import org.d3sync.internal.node.PacketSize;
import org.d3sync.internal.plugin.InstantRule;
import org.d3sync.internal.routing.DataPort;
import org.d3sync.internal.sim.Air;
import org.d3sync.internal.sim.SimBoard;
import org.d3sync.internal.sim.Station;
import org.d3sync.internal.sim.wiring.Emulators;
import org.jspecify.annotations.Nullable;

/** A station and the agent that runs on it now. */
public final class SimNode {
  private static final int FIRST_ID = 1000;
  private static final long RELAUNCH_NANOS = 1_000_000_000;

  private final Station station;
  private final SimRadio radio;
  private final Function<NetworkSettings, UpdateRule> rules;
  private final Plugins plugins;
  private final SplittableRandom seeds;
  private final SimDisk disk;
  private @Nullable SimBoard board;
  private @Nullable Agent agent;
  private CommandSlot commands = new CommandSlot(() -> {});
  private final Queue<Command> orders = new ArrayDeque<>();
  private NodeRole role = NodeRole.PLAIN;
  private @Nullable KeyFile keys;
  private @Nullable Mailbox mailbox;
  private @Nullable Board claimed;
  private @Nullable InjectingRadio antenna;
  private SwitchedPort port = new SwitchedPort(DataPort.NONE);
  private final List<Runnable> onStart = new ArrayList<>();
  private final List<Runnable> onEnd = new ArrayList<>();
  private boolean stopRequested;
  private long lateSendNanos;
  private long frameNanos;

  SimNode(
      Station station,
      SimRadio radio,
      Function<NetworkSettings, UpdateRule> rules,
      Plugins plugins,
      SplittableRandom seeds,
      SimDisk disk) {
    this.disk = disk;
    this.station = station;
    this.radio = radio;
    this.rules = rules;
    this.plugins = plugins;
    this.seeds = seeds;
    Emulators.install(radio.settings(), station);
  }

  /** Returns the radio ID of the node with this index. */
  public static int idOf(int node) {
    return FIRST_ID + node;
  }

  public int id() {
    return idOf(station.index());
  }

  public boolean isRunning() {
    return board != null && !board.hasEnded();
  }

  /** Returns whether it is running, and with an agent rather than a {@link Baseline}. */
  public boolean runsAgent() {
    return agent != null && isRunning();
  }

  /** Returns the latest agent, which stays readable after its end. */
  public NodeMonitor monitor() {
    return Objects.requireNonNull(agent, "the node has not been started");
  }

  /** Returns where any one thread steers the latest agent. See {@link #wakeIfCommanded}. */
  public CommandSlot commands() {
    return commands;
  }

  /** Shows the agent a new command now, not at its next event. For the simulation's thread. */
  public void wakeIfCommanded() {
    if (board != null && isRunning() && commands.isWaiting()) {
      board.timer().wake();
    }
  }

  /** Gives a command as soon as the earlier ones are done. For the simulation's thread. */
  public void order(Command command) {
    orders.add(command);
    wake();
  }

  public Station station() {
    return station;
  }

  public SimDisk disk() {
    return disk;
  }

  /** Returns the frame that its latest agent was started with. */
  long frameNanos() {
    return frameNanos;
  }

  /** Names the role of the agents that start from now on. */
  public void setRole(NodeRole role) {
    this.role = role;
  }

  /** Changes what the node's key file holds, at once. That counts only if its radio is sealed. */
  public void setKeys(KeyRing ring) {
    if (keys == null) {
      keys = new KeyFile(Path.of("simulated.key"), ring);
    }
    keys.replace(ring);
  }

  /** Returns null unless its radio is sealed. */
  @Nullable KeyFile keyFile() {
    return radio.sealed() ? keys : null;
  }

  /** Gives its radio a packet that is on no air. */
  public void hear(byte[] packet) {
    if (antenna != null && isRunning()) {
      antenna.hear(packet);
      wake();
    }
  }

  /** Gives the running agent, which has had no user, this one. */
  void attach(DataPort user) {
    port.user = user;
    mailbox = user instanceof Mailbox own ? own : null;
  }

  /** Returns the running agent's mailbox, if it has been given one. */
  @Nullable Mailbox mailbox() {
    return mailbox;
  }

  SlotTimer timer() {
    return Objects.requireNonNull(board).timer();
  }

  /** Adds to what is run after each start from now on. */
  public void onStart(Runnable action) {
    onStart.add(action);
  }

  /** Adds to what is run when the agent is killed or has stopped, perhaps more than once. */
  void onEnd(Runnable action) {
    onEnd.add(action);
  }

  /** Ends the agent's wait, as a user with a new message does. */
  public void wake() {
    if (board != null && isRunning()) {
      board.timer().wake();
    }
  }

  /** Boots the host afresh. The agent takes its first step when the simulation goes on. */
  public Agent start(NetworkSettings network, int id) {
    kill();
    SimBoard booted = station.boot(radio.hostCosts());
    stopRequested = false;
    frameNanos = network.frameNanos();
    orders.clear();
    commands = new CommandSlot(() -> {});
    mailbox = null;
    port = new SwitchedPort(DataPort.NONE);
    // The ideal radio has no pins, and needs the simulator's own board.
    claimed = radio.isIdeal() ? booted : new ReusedBoard(booted);
    Agent started = NodeFactory.create(wire(network, id, radio, null), rules);
    booted.runSteps(() -> step(started, booted.timer()));
    board = booted;
    agent = started;
    List.copyOf(onStart).forEach(Runnable::run);
    return started;
  }

  /** Has the running agent go on with other settings, as a change of the whole network does. */
  void continueWith(NetworkSettings network, SimRadio retuned) {
    Agent running = Objects.requireNonNull(agent);
    int id = running.status().id();
    frameNanos = network.frameNanos();
    running.continueWith(() -> wire(network, id, retuned, radio.isIdeal() ? antenna : null));
    wake();
  }

  private AgentIo wire(
      NetworkSettings network, int id, SimRadio tuned, @Nullable InjectingRadio kept) {
    Board host = Objects.requireNonNull(claimed);
    AgentSetup setup =
        new AgentSetup(
                network,
                id,
                tuned.budget(),
                PacketSize.of(tuned.linkSettings()),
                tuned.band().airtime(),
                seeds.nextLong())
            .withRole(role)
            .withHops(tuned.band().hops());
    antenna =
        kept != null
            ? kept
            : new InjectingRadio(
                new LateSender(tuned.settings().open(host), host.timer(), this::takeLateSendNanos),
                host.timer());
    Radio driver =
        tuned.sealed()
            ? new SealedRadio(
                antenna,
                host.timer(),
                id,
                network.name(),
                network.tag(),
                new SealedSettings(tuned.settings()),
                Objects.requireNonNull(keys),
                seeds)
            : antenna;
    return new AgentIo(
        setup,
        host.timer(),
        driver,
        port,
        commands,
        new InstantRule(plugins, setup.seed()),
        () -> stopRequested);
  }

  /** Boots the host afresh, with a sender that keeps no schedule in place of the agent. */
  void start(Baseline baseline, long frameNanos, Air air) {
    kill();
    board = station.boot(radio.hostCosts());
    port = new SwitchedPort(DataPort.NONE);
    int index = station.index();
    // Others remember the numbers of this node's earlier run.
    int firstNumber = seeds.nextInt();
    Flooder packets =
        new Flooder(index, port, radio.settings().maxPayloadBytes(), baseline, firstNumber);
    CsmaSender sender =
        new CsmaSender(
            baseline, radio, frameNanos, board, () -> air.isBusyAt(index), seeds, packets);
    board.runSteps(sender::step);
    List.copyOf(onStart).forEach(Runnable::run);
  }

  private long step(Agent agent, SlotTimer timer) {
    if (!orders.isEmpty() && commands.progress() != CommandSlot.Progress.UNDER_WAY) {
      commands.give(orders.remove());
    }
    try {
      long deadlineNanos = agent.step();
      if (deadlineNanos != Agent.STOPPED) {
        return deadlineNanos;
      }
      disk.shutDown();
      onEnd.forEach(Runnable::run);
      return SimBoard.DONE;
    } catch (HardwareException radioDidNotStart) {
      // A real agent exits, and its service manager starts it again.
      return timer.nowNanos() + RELAUNCH_NANOS;
    }
  }

  /** Asks the agent to say goodbye and end. */
  public void stop() {
    stopRequested = true;
    if (board != null) {
      board.timer().wake();
    }
  }

  public void kill() {
    if (board != null) {
      board.kill();
      disk.cutPower();
      onEnd.forEach(Runnable::run);
    }
  }

  /** Stalls the host between its next lateness check and the transmission. */
  public void delayNextSend(long nanos) {
    lateSendNanos = nanos;
  }

  private long takeLateSendNanos() {
    long nanos = lateSendNanos;
    lateSendNanos = 0;
    return nanos;
  }
}
