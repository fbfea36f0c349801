package org.d3sync.internal.lab.scenario;

import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.d3sync.internal.lab.network.Tally;
import org.d3sync.internal.lab.traffic.Latencies;

/** A number that a trial yields, whichever testbed it ran on. */
public enum Figure {
  SETTLED_FRAME("frames until TDM"),
  FRAMES_RUN("frames run"),
  TDM_FRAMES("frames in TDM"),
  COLLISIONS("collisions"),
  SPOILT_SHARE("share of receptions spoilt"),
  DELIVERIES("messages delivered"),
  DELIVERED_SHARE("share of messages delivered"),
  SETTLED_NS("seconds until TDM"),
  LATENCY_P50_NS("median delay in seconds"),
  LATENCY_P99_NS("99th percentile of delay in seconds"),
  BUSIEST_DUTY_CYCLE("share of the time that the busiest node sends");

  private final String label;

  Figure(String label) {
    this.label = label;
  }

  /** Returns the name in JSON and CSV. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Returns the words for an axis. */
  public String label() {
    return label;
  }

  /** Returns a value in the unit of the {@link #label}. */
  public double inLabelUnit(double value) {
    return name().endsWith("_NS") ? value / 1e9 : value;
  }

  /** Returns whether only a trial that has settled has it. */
  public boolean isOfSettling() {
    return this == SETTLED_FRAME || this == SETTLED_NS;
  }

  public boolean isDelay() {
    return this == LATENCY_P50_NS || this == LATENCY_P99_NS;
  }

  /** Returns the figures of a run, without those that it or its testbed cannot give. */
  static Map<Figure, Double> of(Scenario scenario, Testbed bed, Tally run) {
    Map<Figure, Double> figures = new EnumMap<>(Figure.class);
    long frameNanos = scenario.spec().network().frameNanos();
    figures.put(FRAMES_RUN, (double) run.frames());
    if (scenario.spec().hasSchedule()) {
      run.settledFrame().ifPresent(frame -> figures.put(SETTLED_FRAME, (double) frame));
      run.settledFrame().ifPresent(frame -> figures.put(SETTLED_NS, (double) (frame * frameNanos)));
      figures.put(TDM_FRAMES, (double) run.tdmFrames());
    }
    if (bed.seesTheAir()) {
      figures.put(COLLISIONS, (double) run.collisions());
      figures.put(SPOILT_SHARE, run.spoiltShare());
      figures.put(BUSIEST_DUTY_CYCLE, run.busiestDutyCycle(frameNanos));
    }
    if (scenario.spec().hasTraffic()) {
      figures.put(DELIVERIES, (double) run.deliveries());
      figures.put(DELIVERED_SHARE, run.deliveredShare());
    }
    if (!scenario.spec().workload().flows().isEmpty()) {
      Latencies delays = bed.ledger().latencies();
      Optional.ofNullable(delays.quantileNanos(0.5))
          .ifPresent(nanos -> figures.put(LATENCY_P50_NS, (double) nanos));
      Optional.ofNullable(delays.quantileNanos(0.99))
          .ifPresent(nanos -> figures.put(LATENCY_P99_NS, (double) nanos));
    }
    return figures;
  }

  /** Returns a value in the form in which it is written: a whole one has no decimal point. */
  public static Number plain(double value) {
    if (value == Math.rint(value)) {
      return (long) value;
    }
    return value;
  }
}
