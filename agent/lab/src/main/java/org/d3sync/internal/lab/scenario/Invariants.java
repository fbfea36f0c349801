package org.d3sync.internal.lab.scenario;

import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.lab.network.SimNetwork;
import org.d3sync.internal.lab.network.SimNode;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.ring.BeaconFormat;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.sim.Transmission;

/** What must hold whatever goes wrong. The emulators watch the datasheets' rules besides. */
final class Invariants {
  private static final int MAX_REPORTED = 5;

  /** A move shortens a frame by less than half, and a stall can delay the beacon before it. */
  private static final int MAX_BEACONS_IN_A_FRAME = 4;

  private static final class Sender {
    long frameNanos;
    long frameEndNanos;
    int beacons;
    boolean saidGoodbye;
    boolean mayReturn;
    long startedNanos = Long.MIN_VALUE;
  }

  private final SimNetwork network;
  private final long nominalFrameNanos;

  /** There a node also says goodbye when it gives up a slot, and may come back. */
  private final boolean isMesh;

  private final List<Sender> senders = new ArrayList<>();
  private final List<String> violations = new ArrayList<>();
  private boolean ruleHasThrown;

  Invariants(SimNetwork network, NetworkSettings settings) {
    this.network = network;
    nominalFrameNanos = settings.frameNanos();
    isMesh = settings.rule().isMesh();
    for (int node = 0; node < network.nodes().size(); node++) {
      senders.add(new Sender());
      senders.get(node).frameNanos = nominalFrameNanos;
    }
    network.simulation().air().observe(this::onTransmission);
  }

  void onStart(int node, NetworkSettings settings) {
    Sender sender = new Sender();
    sender.frameNanos = settings.frameNanos();
    sender.startedNanos = network.simulation().nowNanos();
    senders.set(node, sender);
  }

  /** A goodbye may still be on its way, and is then the last thing before a new start. */
  void onResume(int node) {
    senders.get(node).mayReturn = true;
  }

  private void onTransmission(Transmission packet) {
    int node = packet.sender();
    Sender sender = senders.get(node);
    if (packet.startNanos() < sender.startedNanos + sender.frameNanos / 2) {
      return; // The program before this one set it off.
    }
    if (sender.saidGoodbye && !sender.mayReturn && !isMesh) {
      report(node, "sent after its goodbye");
    }
    sender.saidGoodbye = BeaconFormat.isGoodbye(packet.content());
    if (packet.startNanos() >= sender.frameEndNanos) {
      sender.frameEndNanos = packet.startNanos() + sender.frameNanos;
      sender.beacons = 0;
    }
    if (BeaconFormat.isBeacon(packet.content()) && ++sender.beacons > MAX_BEACONS_IN_A_FRAME) {
      report(node, "sent " + sender.beacons + " beacons within a frame");
    }
  }

  /** Checks that no corrupt or phantom packet has made it into a roster. */
  void checkRosters() {
    for (int node = 0; node < senders.size(); node++) {
      SimNode running = network.nodes().get(node);
      if (running.runsAgent()) {
        NodeStatus status = running.monitor().status();
        checkRule(node, status);
        for (NodeStatus.Neighbour neighbour : status.neighbours()) {
          int index = neighbour.id() - SimNode.idOf(0);
          if (index < 0 || index >= senders.size() || neighbour.id() == status.id()) {
            report(node, "has the ID " + neighbour.id() + " as a neighbour");
          }
        }
      }
    }
  }

  private void checkRule(int node, NodeStatus status) {
    if (!ruleHasThrown && status.counters().getOrDefault(Counter.RULE_FAILURES, 0L) > 0) {
      ruleHasThrown = true;
      report(node, "has had an exception from its rule");
    }
  }

  private void report(int node, String what) {
    if (violations.size() < MAX_REPORTED) {
      long frame = network.simulation().nowNanos() / nominalFrameNanos;
      violations.add("node " + node + " " + what + " in frame " + frame);
    }
  }

  List<String> violations() {
    return List.copyOf(violations);
  }
}
