package org.d3sync.internal.lab.network;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.d3sync.internal.lab.traffic.Flow;
import org.d3sync.internal.lab.traffic.FlowPort;
import org.d3sync.internal.lab.traffic.Ledger;
import org.d3sync.internal.routing.DataPort;
import org.d3sync.internal.sim.Simulation;

/** Plays the flows of a trial on its nodes. */
public final class Users {
  private final Simulation simulation;
  private final List<SimNode> nodes;
  private final long frameNanos;
  private final Ledger ledger;
  private final Map<Integer, FlowPort> ports = new HashMap<>();

  /** The list of nodes may still be filled after this, until the simulation runs. */
  Users(TrialSpec spec, Simulation simulation, Judge judge, List<SimNode> nodes) {
    this.simulation = simulation;
    this.nodes = nodes;
    frameNanos = spec.network().frameNanos();
    ledger =
        new Ledger(
            spec.workload().flows(),
            simulation::nowNanos,
            frameNanos,
            new Ledger.Listener() {
              @Override
              public void onOffered(Flow flow) {
                judge.onOffered(flow.from(), flow.to() == Flow.EVERYONE);
              }

              @Override
              public void onDelivered(Flow flow) {
                judge.onDelivered(flow.from());
              }
            });
  }

  /** Returns the user for a new run of a node. */
  DataPort newPort(int node, int id) {
    FlowPort port = new FlowPort(node, id, ledger, SimNode::idOf);
    ports.put(node, port);
    return port;
  }

  /** Each periodic flow begins at a random point of its first period. */
  void schedule(List<Flow> flows, SplittableRandom random) {
    for (Flow flow : flows) {
      if (flow.everyNanos() != Flow.SATURATED) {
        offerAt(flow, flow.startFrame() * frameNanos + random.nextLong(flow.everyNanos()));
      }
    }
  }

  private void offerAt(Flow flow, long trueNanos) {
    if (trueNanos / frameNanos >= flow.stopFrame()) {
      return;
    }
    simulation.at(
        trueNanos,
        () -> {
          FlowPort port = ports.get(flow.from());
          if (port != null && nodes.get(flow.from()).isRunning()) {
            port.offer(flow);
            nodes.get(flow.from()).wake();
          }
          offerAt(flow, trueNanos + flow.everyNanos());
        });
  }

  public Ledger ledger() {
    return ledger;
  }

  /**
   * Returns for how many frames one of a node's flows has had a message waiting and none finished.
   */
  public long stalledFrames(int node) {
    FlowPort port = ports.get(node);
    return port == null ? 0 : port.stalledNanos() / frameNanos;
  }

  /**
   * Returns the longest that one of a node's flows has stood still, only to have a message fail.
   */
  public long vainWaitFrames(int node) {
    FlowPort port = ports.get(node);
    return port == null ? 0 : port.vainWaitNanos() / frameNanos;
  }
}
