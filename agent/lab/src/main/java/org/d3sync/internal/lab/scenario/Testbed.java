package org.d3sync.internal.lab.scenario;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.d3sync.internal.lab.network.SimDesk;
import org.d3sync.internal.lab.network.Tally;
import org.d3sync.internal.lab.traffic.Flow;
import org.d3sync.internal.lab.traffic.FlowTally;
import org.d3sync.internal.lab.traffic.Ledger;
import org.d3sync.internal.sim.Transmission;

/**
 * Where one trial of a scenario runs. It begins at frame 0, with all but the late nodes starting.
 */
public interface Testbed extends AutoCloseable {
  /** Returns a tally that will cover the frames from the one up to, but without, the other. */
  Tally tally(int fromFrame, int toFrame);

  /** Lets the network run until this many nominal frames have passed. */
  void runTo(double frame);

  /** Makes the event happen now. */
  void apply(ScenarioEvent event);

  NodeReport report(int node);

  /** Returns the account of the flows. A testbed that cannot play flows refuses them beforehand. */
  default Ledger ledger() {
    throw new UnsupportedOperationException("this testbed plays no flows");
  }

  /** As {@link FlowTally.Audience#receiversOf}, on a testbed that has a {@link #ledger}. */
  default BitSet receiversOf(Flow flow) {
    return new BitSet();
  }

  /** Returns those of the {@link #receiversOf} a flow that are within good range of its sender. */
  default BitSet goodHearersOf(Flow flow) {
    return receiversOf(flow);
  }

  /** Returns what changes the whole network, if the scenario does that. */
  default Optional<SimDesk> desk() {
    return Optional.empty();
  }

  /** Returns whether the tallies come from the air itself, and so count collisions. */
  default boolean seesTheAir() {
    return false;
  }

  /** Shows the observer every transmission from now on, if this testbed {@link #seesTheAir}. */
  default void observe(Consumer<Transmission> observer) {}

  /** Returns the rules that no node may ever break, but one did. */
  List<String> violations();

  @Override
  void close();
}
