package org.d3sync.internal.lab.network;

import java.util.function.Consumer;
import org.d3sync.internal.sim.Transmission;

/** Runs all frames of a network to which nothing happens. */
public final class Trials {
  private Trials() {}

  public static TrialResult run(TrialSpec spec, long seed) {
    return run(spec, seed, packet -> {});
  }

  /** Shows the observer every transmission. */
  public static TrialResult run(TrialSpec spec, long seed, Consumer<Transmission> observer) {
    try (SimNetwork network = new SimNetwork(spec, seed)) {
      network.simulation().air().observe(observer);
      Tally tally = network.judge().tally(0, spec.frames());
      network.runToFrame(spec.frames());
      return TrialResult.of(network, seed, tally);
    }
  }
}
