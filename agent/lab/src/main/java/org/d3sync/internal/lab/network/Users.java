package org.d3sync.internal.lab.network;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.LongSupplier;
import org.d3sync.internal.lab.traffic.Flow;
import org.d3sync.internal.lab.traffic.FlowProgram;
import org.d3sync.internal.lab.traffic.FlowSchedule;
import org.d3sync.internal.lab.traffic.Ledger;
import org.d3sync.internal.mailbox.Subscription;
import org.d3sync.internal.sim.Crystal;

/** Plays the flows of a trial on its nodes, each of which gets a mailbox as a real one does. */
public final class Users {
  private final TrialSpec spec;
  private final SimNetwork network;
  private final Ledger ledger;
  private final FlowSchedule schedule;

  /** For each running node, what makes its program read all that waits. */
  private final Map<Integer, Runnable> readers = new HashMap<>();

  private final Set<Integer> notReading = new HashSet<>();

  /** The network needs to have its simulation and its judge, but no nodes yet. */
  Users(TrialSpec spec, SimNetwork network) {
    this.spec = spec;
    this.network = network;
    ledger =
        new Ledger(
            spec.workload().flows(),
            network.simulation()::nowNanos,
            spec.network().frameNanos(),
            network.judge());
    schedule =
        new FlowSchedule(
            spec.workload().flows(), spec.network().frameNanos(), network.simulation()::at);
  }

  /** Starts the program on a node that has just booted. */
  void onStart(int node) {
    Crystal crystal = network.nodes().get(node).station().crystal();
    LongSupplier clock = () -> crystal.toLocalNanos(network.simulation().nowNanos());
    VirtualHost host = new VirtualHost(network, node, spec, clock, (timeout, isDone) -> {});
    host.mailbox().setGateway(spec.workload().gateways().contains(node));
    FlowProgram program =
        new FlowProgram(node, host.id(), ledger, SimNode::idOf, new MailboxSender(host.mailbox()));
    program.setFrameNanos(network.nodes().get(node).frameNanos());
    List<Runnable> ports =
        spec.workload().flows().stream()
            .map(Flow::port)
            .distinct()
            .map(port -> read(node, host.mailbox().subscribe(port), program))
            .toList();
    boolean hasOwnId = host.id() == SimNode.idOf(node);
    Runnable readAll =
        () -> {
          ports.forEach(Runnable::run);
          if (hasOwnId && !notReading.contains(node)) {
            ledger.onReaderBack(node);
          }
        };
    readers.put(node, readAll);
    readAll.run();
    program.followKept();
    schedule.add(node, program);
  }

  /** Ends the program of a node whose run is over. */
  void onEnd(int node) {
    readers.remove(node);
    schedule.remove(node, FlowProgram::end);
  }

  /** Has a node's programs leave what arrives in the inbox, in its later runs too. */
  public void stopReading(int node) {
    notReading.add(node);
    ledger.onReaderAway(node);
  }

  public void resumeReading(int node) {
    if (notReading.remove(node)) {
      readers.getOrDefault(node, () -> {}).run();
    }
  }

  private Runnable read(int node, Subscription inbox, FlowProgram program) {
    Runnable readAll =
        () -> {
          while (!notReading.contains(node) && inbox.hasArrival()) {
            program.onArrival(Objects.requireNonNull(inbox.pollNow()));
          }
        };
    inbox.onArrival(readAll);
    return readAll;
  }

  void schedule(SplittableRandom random) {
    schedule.begin(random);
  }

  public Ledger ledger() {
    return ledger;
  }
}
