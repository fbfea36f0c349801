package org.d3sync.internal.lab.network;

import java.util.SplittableRandom;
import java.util.function.LongSupplier;
import org.d3sync.internal.lab.traffic.Flow;
import org.d3sync.internal.lab.traffic.FlowProgram;
import org.d3sync.internal.lab.traffic.FlowSchedule;
import org.d3sync.internal.lab.traffic.Ledger;
import org.d3sync.internal.mailbox.Arrival;
import org.d3sync.internal.mailbox.Outgoing;
import org.d3sync.internal.mailbox.Subscription;
import org.d3sync.internal.sim.Crystal;
import org.d3sync.internal.transport.Message;

/** Plays the flows of a trial on its nodes, each of which gets a mailbox as a real one does. */
public final class Users {
  private final TrialSpec spec;
  private final SimNetwork network;
  private final Ledger ledger;
  private final FlowSchedule schedule;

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
    FlowProgram program =
        new FlowProgram(
            node,
            host.id(),
            ledger,
            SimNode::idOf,
            (flow, to, content) -> host.mailbox().offer(messageOf(flow, to, content)));
    spec.workload().flows().stream()
        .map(Flow::port)
        .distinct()
        .forEach(port -> read(host.mailbox().subscribe(port), program));
    schedule.add(node, program);
  }

  /** Ends the program of a node whose run is over. */
  void onEnd(int node) {
    schedule.remove(node, FlowProgram::end);
  }

  private static Outgoing messageOf(Flow flow, int receiverId, byte[] content) {
    Outgoing message = Outgoing.of(flow.delivery(), receiverId, content).onPort(flow.port());
    if (flow.hops() != Message.ANY_HOPS) {
      message = message.withHops(flow.hops());
    }
    return flow.expiryNanos() == Flow.NEVER ? message : message.expiringAfter(flow.expiryNanos());
  }

  private static void read(Subscription inbox, FlowProgram program) {
    inbox.onArrival(
        () -> {
          for (Arrival arrival = inbox.pollNow(); arrival != null; arrival = inbox.pollNow()) {
            program.onArrival(arrival);
          }
        });
  }

  void schedule(SplittableRandom random) {
    schedule.begin(random);
  }

  public Ledger ledger() {
    return ledger;
  }
}
