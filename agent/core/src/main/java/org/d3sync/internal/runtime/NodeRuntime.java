package org.d3sync.internal.runtime;

import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.SharedSettings;
import org.d3sync.internal.config.key.KeyFile;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.control.ControlServer;
import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.ReusedBoard;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.hal.linux.BoardModel;
import org.d3sync.internal.hal.linux.RealTimePriority;
import org.d3sync.internal.link.seal.SealWarmUp;
import org.d3sync.internal.link.seal.SealedRadio;
import org.d3sync.internal.link.seal.SealedSettings;
import org.d3sync.internal.mac.ring.RulePort;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.node.Agent;
import org.d3sync.internal.node.AgentIo;
import org.d3sync.internal.node.AgentSetup;
import org.d3sync.internal.node.CommandSlot;
import org.d3sync.internal.node.NodeFactory;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.node.PacketSize;
import org.d3sync.internal.plugin.RuleThread;
import org.d3sync.internal.recording.Recorder;
import org.d3sync.internal.steering.RemoteControl;
import org.d3sync.internal.steering.Steward;
import org.d3sync.internal.store.Store;
import org.d3sync.internal.telemetry.LinkTiming;
import org.d3sync.internal.telemetry.Telemetry;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A real node: its board, agent, recorder, store, mailbox, socket and telemetry. */
public final class NodeRuntime {
  /** Where to record the agent, and how much of it. */
  public record Recording(Path file, long limitBytes) {}

  private static final Logger LOG = LoggerFactory.getLogger(NodeRuntime.class);

  private final SlotTimer timer;
  private final Agent agent;
  private final Mailbox mailbox;

  private NodeRuntime(SlotTimer timer, Agent agent, Mailbox mailbox) {
    this.timer = timer;
    this.agent = agent;
    this.mailbox = mailbox;
  }

  /**
   * Runs a node until it has stopped and released everything. The caller becomes its timing thread.
   *
   * @param stop whoever makes it true after {@code started} was called must call {@link #wake}
   * @param started is called once the radio listens, and must return at once
   */
  public static void run(
      NodeConfig config,
      @Nullable Recording recording,
      BooleanSupplier stop,
      Consumer<NodeRuntime> started) {
    CompletableFuture<Void> warmUp =
        CompletableFuture.runAsync(
            () -> {
              JitWarmUp.run();
              if (config.keyFile() != null) {
                SealWarmUp.run();
              }
            },
            task -> new Thread(task, "d3sync-warm-up").start());
    try (Store store = new Store(Disks.open(config.storeFolder()), System::nanoTime);
        Board board = Boards.open(config);
        Mailbox mailbox = Mailbox.open(config.id(), board.timer(), store);
        Steward steward =
            new Steward(config, mailbox, System::nanoTime, new SplittableRandom(drawSeed(config)));
        RuleThread rule =
            config.plugins().byName().isEmpty()
                ? null
                : RuleThread.start(config.plugins(), drawSeed(config), board.timer()::wake)) {
      if (config.refusesData()) {
        mailbox.refuseData();
      }
      CommandSlot commands = new CommandSlot(board.timer()::wake);
      Board reused = new ReusedBoard(board);
      Function<NodeConfig, AgentIo> wiring =
          node -> {
            AgentSetup setup = setup(node);
            return new AgentIo(
                setup,
                board.timer(),
                openRadio(node, setup, reused),
                mailbox,
                board instanceof FrameListener listener
                    ? new FrameNotices(commands, node.network(), listener)
                    : commands,
                rule == null ? RulePort.NONE : rule,
                stop);
          };
      AgentIo real = wiring.apply(config.inForce());
      try (Recorder recorder =
          recording == null
              ? null
              : Recorder.start(real, recording.file(), recording.limitBytes(), Instant.now())) {
        Agent agent = NodeFactory.create(recorder == null ? real : recorder.io());
        steward.onSettings(
            node -> {
              agent.continueWith(
                  () -> {
                    if (recorder != null) {
                      recorder.endForOtherSettings();
                    }
                    return wiring.apply(node);
                  });
              board.timer().wake();
              announce(node);
            });
        new NodeRuntime(board.timer(), agent, mailbox)
            .serve(
                config,
                new RemoteControl(config, agent, commands, steward),
                steward,
                warmUp,
                started);
      }
    }
  }

  private static void announce(NodeConfig config) {
    Map<String, String> changes = config.steering().changes();
    LOG.info(
        "{}: listening as node {} of network {} ({} slots of {}){}",
        config.name(),
        config.id(),
        config.network().name(),
        config.network().slots(),
        Durations.format(config.network().slotNanos()),
        changes.isEmpty()
            ? ""
            : ", changed for the whole network to " + SharedSettings.describe(changes));
  }

  @SuppressWarnings("try") // The resources work on threads of their own.
  private void serve(
      NodeConfig config,
      RemoteControl remote,
      Steward steward,
      CompletableFuture<Void> warmUp,
      Consumer<NodeRuntime> started) {
    try (ControlServer control = ControlServer.start(config, agent, mailbox);
        IpInterface ip =
            config.ip() == null ? null : new IpInterface(config, config.ip(), mailbox);
        Telemetry telemetry =
            Telemetry.start(
                config, BoardModel.describe(), agent, remote, mailbox, LinkTiming.DEFAULT);
        StewardThread stepper = new StewardThread(steward, agent)) {
      mailbox.inherit();
      warmUp.join();
      agent.start();
      RealTimePriority.request().ifPresent(LOG::warn);
      announce(config.inForce());
      started.accept(this);
      try {
        agent.run();
      } finally {
        mailbox.close(); // Before the socket, so that its clients learn their messages' fates.
      }
    }
  }

  public NodeStatus status() {
    return agent.status();
  }

  /** Returns a count that grows while the timing thread works, and after each {@link #wake}. */
  public long steps() {
    return agent.steps();
  }

  public Mailbox mailbox() {
    return mailbox;
  }

  /** Makes the agent look whether it is to stop. Any thread may call it, at any time. */
  public void wake() {
    timer.wake();
  }

  private static Radio openRadio(NodeConfig config, AgentSetup setup, Board board) {
    Radio radio = config.radio().open(board);
    KeyFile keys = config.keyFile();
    return keys == null
        ? radio
        : new SealedRadio(
            radio,
            board.timer(),
            setup.id(),
            setup.network().name(),
            setup.network().tag(),
            new SealedSettings(config.radio()),
            keys,
            new SecureRandom());
  }

  private static AgentSetup setup(NodeConfig config) {
    return new AgentSetup(
            config.network(),
            config.id(),
            config.budget(),
            PacketSize.of(config.linkRadio()),
            config.airtime(),
            drawSeed(config))
        .withRole(config.role())
        .withHops(config.band().hops());
  }

  /** Identical images that boot together may have the same entropy, but not the same ID. */
  private static long drawSeed(NodeConfig config) {
    return new SplittableRandom(new SecureRandom().nextLong() + config.id()).nextLong();
  }
}
