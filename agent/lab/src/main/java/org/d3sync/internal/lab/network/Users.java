package org.d3sync.internal.lab.network;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.d3sync.internal.lab.traffic.Flow;
import org.d3sync.internal.lab.traffic.FlowProgram;
import org.d3sync.internal.lab.traffic.Ledger;
import org.d3sync.internal.mailbox.Arrival;
import org.d3sync.internal.mailbox.Subscription;

/** Plays the flows of a trial on its nodes, each of which gets a mailbox as a real one does. */
public final class Users {
  private final TrialSpec spec;
  private final SimNetwork network;
  private final Ledger ledger;
  private final Map<Integer, FlowProgram> programs = new HashMap<>();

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
  }

  /** Starts the program on a node that has just booted. */
  void onStart(int node) {
    VirtualHost host = new VirtualHost(network, node, spec, (timeout, isDone) -> {});
    FlowProgram program =
        new FlowProgram(node, host.id(), ledger, SimNode::idOf, host.mailbox()::offer);
    programs.put(node, program);
    spec.workload().flows().stream()
        .map(Flow::port)
        .distinct()
        .forEach(port -> read(host.mailbox().subscribe(port), program));
    program.saturate();
  }

  /** Ends the program of a node whose run is over. */
  void onEnd(int node) {
    FlowProgram program = programs.remove(node);
    if (program != null) {
      program.end();
    }
  }

  private static void read(Subscription inbox, FlowProgram program) {
    inbox.onArrival(
        () -> {
          for (Arrival arrival = inbox.pollNow(); arrival != null; arrival = inbox.pollNow()) {
            program.onArrival(arrival);
          }
        });
  }

  /** Each periodic flow begins at a random point of its first period. */
  void schedule(SplittableRandom random) {
    List<Flow> flows = spec.workload().flows();
    for (int index = 0; index < flows.size(); index++) {
      Flow flow = flows.get(index);
      long startNanos = flow.startFrame() * spec.network().frameNanos();
      if (flow.everyNanos() == Flow.SATURATED) {
        network.simulation().at(startNanos, () -> tell(flow.from(), FlowProgram::saturate));
      } else {
        offerAt(index, startNanos + random.nextLong(flow.everyNanos()));
      }
    }
  }

  private void offerAt(int index, long trueNanos) {
    Flow flow = spec.workload().flows().get(index);
    if (trueNanos / spec.network().frameNanos() < flow.stopFrame()) {
      network
          .simulation()
          .at(
              trueNanos,
              () -> {
                tell(flow.from(), program -> program.offer(index));
                offerAt(index, trueNanos + flow.everyNanos());
              });
    }
  }

  private void tell(int node, Consumer<FlowProgram> call) {
    FlowProgram program = programs.get(node);
    if (program != null) {
      call.accept(program);
    }
  }

  public Ledger ledger() {
    return ledger;
  }
}
