package org.d3sync.internal.lab.air;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.d3sync.internal.control.AgentUnavailableException;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.lab.network.SimNode;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.traffic.DeferredAudit;
import org.d3sync.internal.lab.traffic.Flow;
import org.d3sync.internal.lab.traffic.FlowProgram;
import org.d3sync.internal.lab.traffic.FlowSchedule;
import org.d3sync.internal.lab.traffic.Ledger;
import org.d3sync.internal.mailbox.Arrival;
import org.jspecify.annotations.Nullable;

/**
 * Plays the flows of a trial through the sockets of agent processes. It belongs to the thread that
 * plays the scenario, and so does its ledger.
 */
final class ProcessUsers implements AutoCloseable {
  private final List<Flow> flows;
  private final Consumer<String> violations;
  private final RealTimeLoop loop = new RealTimeLoop();
  private final DeferredAudit audit;
  private final FlowSchedule schedule;
  private final Map<AgentProcess, User> users = new HashMap<>();
  private final Map<Integer, User> latestByNode = new HashMap<>();

  ProcessUsers(TrialSpec spec, Ledger.Listener listener, Consumer<String> violations) {
    this.violations = violations;
    flows = spec.workload().flows();
    audit = new DeferredAudit(flows, loop::nowNanos, spec.network().frameNanos(), listener);
    schedule = new FlowSchedule(flows, spec.network().frameNanos(), loop);
  }

  Ledger ledger() {
    return audit.ledger();
  }

  /** Connects to a process that is still held before its radio, so that no message comes first. */
  void attach(AgentProcess life) {
    User user = new User(life);
    users.put(life, user);
    try {
      user.client.attach(life.node, flows);
    } catch (AgentUnavailableException e) {
      throw new HardwareException(
          life.badEnd().orElse("node " + life.node + " takes no traffic: " + e.getMessage()), e);
    }
  }

  /** Says at which {@link System#nanoTime} frame 0 began. */
  void begin(long machineNanos, SplittableRandom random) {
    loop.start(machineNanos);
    schedule.begin(random);
  }

  /** Starts the program of a process that has just been let onto the air. */
  void onStart(AgentProcess life) {
    User user = userOf(life);
    user.program = new FlowProgram(life.node, life.id, ledger(), SimNode::idOf, user.client);
    latestByNode.put(life.node, user);
    schedule.add(life.node, user.program);
  }

  /** Gives a node no more messages. What its process has written already is still read. */
  void onEnding(int node) {
    schedule.remove(node, program -> {});
  }

  /** Notes that a process has sent its first packet. Any thread may call it. */
  void onFirstPacket(AgentProcess life) {
    loop.execute(() -> userOf(life).onSignOfLife());
  }

  /** Notes that a process is stopped or continued. Any thread may call it. */
  void onStall(AgentProcess life, boolean stalled) {
    loop.execute(() -> userOf(life).setStalled(stalled));
  }

  private User userOf(AgentProcess life) {
    return Objects.requireNonNull(users.get(life));
  }

  /** Sends and reads until this true time, or until {@code goOn} says no. */
  void runTo(long trueNanos, BooleanSupplier goOn) {
    loop.runTo(trueNanos, goOn);
  }

  /**
   * Ends the flows, waits for the messages that have been confirmed but not yet read, and returns
   * the promises that were broken. No process may be stalled any longer.
   */
  List<String> conclude() {
    long endNanos = loop.nowNanos();
    latestByNode.keySet().forEach(this::onEnding);
    users.values().forEach(user -> user.setStalled(false));
    loop.runTo(Long.MAX_VALUE, () -> audit.awaitsArrivals(endNanos));
    audit.conclude();
    return ledger().violations();
  }

  @Override
  public void close() {
    users.values().forEach(user -> user.client.close());
  }

  /** The program on one life of a node. */
  private final class User implements AgentClient.Listener {
    final AgentProcess life;
    final AgentClient client;
    @Nullable FlowProgram program;
    private @Nullable Long stalledSinceNanos;
    private boolean isUp;

    User(AgentProcess life) {
      this.life = life;
      client = new AgentClient(life.control(), loop, this);
    }

    /** Returns the node whose ID it runs with, and whose messages it gets. */
    private int identity() {
      return life.id - SimNode.idOf(0);
    }

    /** On a busy machine a process takes frames to start, and owes no gaps for those. */
    void onSignOfLife() {
      if (!isUp && program != null) {
        isUp = true;
        program.onUp();
      }
    }

    void setStalled(boolean stalled) {
      if (stalledSinceNanos != null) {
        audit.onStallEnded(identity(), stalledSinceNanos);
      }
      stalledSinceNanos = stalled ? loop.nowNanos() : null;
    }

    @Override
    public void onArrival(Arrival arrival) {
      onSignOfLife();
      Objects.requireNonNull(program, "a held process has no radio").onArrival(arrival);
    }

    @Override
    public void onBadLine(String line) {
      violations.accept("node " + life.node + " answered a message with " + line);
    }

    @Override
    public void onHungUp() {
      if (equals(latestByNode.get(life.node))) {
        onEnding(life.node);
      }
      if (program != null) {
        program.end();
        setStalled(false);
        audit.onEnded(identity());
      }
      if (!life.isEnding()) {
        violations.accept("node " + life.node + " hung up on its program");
      }
    }
  }
}
