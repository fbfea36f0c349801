package org.d3sync.internal.lab.network;

import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import org.d3sync.internal.lab.traffic.Flow;
import org.d3sync.internal.lab.traffic.FlowProgram;
import org.d3sync.internal.lab.traffic.FlowSchedule;
import org.d3sync.internal.lab.traffic.Ledger;
import org.d3sync.internal.mailbox.Arrival;
import org.d3sync.internal.mailbox.Fate;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.Outgoing;
import org.d3sync.internal.mailbox.Subscription;
import org.d3sync.internal.sim.Crystal;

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
    host.mailbox().setGateway(spec.workload().gateways().contains(node));
    FlowProgram program =
        new FlowProgram(
            node,
            host.id(),
            ledger,
            SimNode::idOf,
            (flow, to, content) -> offer(host.mailbox(), flow, to, content));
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

  /** A saturated flow waits for room, as a program that sends a file does. */
  private static Optional<CompletableFuture<Fate>> offer(
      Mailbox mailbox, Flow flow, int receiverId, byte[] content) {
    Outgoing message = flow.terms().applyTo(Outgoing.of(flow.delivery(), receiverId, content));
    return flow.everyNanos() == Flow.SATURATED && !mailbox.hasRoomFor(message)
        ? Optional.empty()
        : mailbox.offer(message);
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
