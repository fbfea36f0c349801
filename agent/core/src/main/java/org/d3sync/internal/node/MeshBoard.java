package org.d3sync.internal.node;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.d3sync.internal.mac.HopPlan;
import org.d3sync.internal.mac.MeshView;
import org.jspecify.annotations.Nullable;

/** The mesh's part of the {@link StatusBoard}, under its lock. */
final class MeshBoard {
  private static final class Row {
    int id;
    int position;
    int weight;
    double deliveryFrom;
    double deliveryTo;
  }

  private final List<Long> frequenciesHz;
  private final long[] beaconsHeard;
  private final boolean[] isBad;
  private final double[] losses;
  private final List<Row> rows = new ArrayList<>();
  private boolean present;
  private int conflicts;
  private int frameNumber;
  private int relayQueue;
  private int position;
  private int windowSlots;
  private int weight;
  private int stillFrames;

  MeshBoard(HopPlan hops) {
    frequenciesHz = hops.hops() ? hops.frequenciesHz() : List.of();
    beaconsHeard = new long[frequenciesHz.size()];
    isBad = new boolean[frequenciesHz.size()];
    losses = new double[isBad.length];
    Arrays.fill(losses, Double.NaN);
  }

  /** Takes null for a node that is in no mesh. */
  void write(@Nullable MeshView view, int queued) {
    relayQueue = queued;
    present = view != null;
    if (view == null) {
      return;
    }
    frameNumber = view.frameNumber();
    position = view.position();
    windowSlots = view.windowSlots();
    weight = view.weight();
    stillFrames = view.stillFrames();
    for (int channel = 0; channel < isBad.length; channel++) {
      beaconsHeard[channel] = view.beaconsHeardOn(channel);
      isBad[channel] = view.isBad(channel);
      losses[channel] = view.lossOn(channel);
    }
    conflicts = view.conflicts();
    for (int i = 0; i < conflicts; i++) {
      if (i == rows.size()) {
        rows.add(new Row());
      }
      Row row = rows.get(i);
      row.id = view.conflictId(i);
      row.position = view.conflictPosition(i);
      row.weight = view.conflictWeight(i);
      row.deliveryFrom = view.deliveryFrom(i);
      row.deliveryTo = view.deliveryTo(i);
    }
  }

  @Nullable MeshState read() {
    if (!present) {
      return null;
    }
    List<MeshState.Conflict> known =
        rows.stream()
            .limit(conflicts)
            .map(
                row ->
                    new MeshState.Conflict(
                        row.id,
                        row.position,
                        row.weight,
                        row.deliveryFrom > 0 ? 1 : 2,
                        rounded(row.deliveryFrom),
                        rounded(row.deliveryTo)))
            .toList();
    List<MeshState.Channel> channels =
        IntStream.range(0, isBad.length)
            .mapToObj(
                i ->
                    new MeshState.Channel(
                        frequenciesHz.get(i),
                        beaconsHeard[i],
                        isBad[i],
                        Double.isNaN(losses[i]) ? null : rounded(losses[i])))
            .toList();
    return new MeshState(
        frameNumber,
        position,
        windowSlots,
        weight,
        stillFrames,
        relayQueue,
        known,
        channels.isEmpty() ? null : channels);
  }

  private static double rounded(double share) {
    return Math.round(share * 100) / 100.0;
  }

  /** Returns how many nodes share the frame with this one, itself included; 0 outside a mesh. */
  int competitors() {
    return present ? 1 + conflicts : 0;
  }
}
