package org.d3sync.internal.sim;

import java.util.ArrayList;
import java.util.List;

/**
 * How far a host may run ahead under a topology. Only a neighbour's packet can reach it, and a
 * neighbour sends only after an event of its own or an arrival. In a large network some node always
 * has an event soon, and waiting for that would cost a change of thread at most firings.
 */
final class Horizon {
  /** Each hop that is looked at gains the shortest packet's airtime, and multiplies the work. */
  private static final int HOPS = 2;

  /**
   * On a site each station has dozens of faint links, and a second hop costs more than it gains.
   */
  private static final int HOPS_ON_SITE = 1;

  private final Scheduler scheduler;
  private final Links links;
  private final MultiHopPropagation propagation;
  private final List<Station> stations = new ArrayList<>();
  private int lastStation = -1;
  private long lastNanos;

  Horizon(Scheduler scheduler, Links links, MultiHopPropagation propagation) {
    this.scheduler = scheduler;
    this.links = links;
    this.propagation = propagation;
  }

  /** Stations are added in order of index. */
  void add(Station station) {
    stations.add(station);
  }

  /** Returns whether no packet can end before this time at a station whose host is running. */
  boolean isClearUntil(int station, long trueNanos) {
    if (trueNanos >= propagation.nextArrivalNanos(station)) {
      return false;
    }
    if (trueNanos < scheduler.horizonNanos()) {
      return true;
    }
    long sharedNanos = scheduler.nextSharedNanos();
    if (trueNanos >= sharedNanos) {
      return false;
    }
    if (station != lastStation || trueNanos >= lastNanos) {
      lastStation = station;
      int hops = links.site().isPresent() ? HOPS_ON_SITE : HOPS;
      lastNanos = Math.min(sharedNanos, firstNewArrivalNanos(station, station, hops));
    }
    return trueNanos < lastNanos;
  }

  /** Returns the earliest end, at a station, of any packet that has yet to start. */
  private long firstNewArrivalNanos(int station, int running, int hops) {
    if (hops == 0) {
      return scheduler.horizonNanos();
    }
    long startNanos = Long.MAX_VALUE - scheduler.lookaheadNanos();
    List<RadioLink> incoming = links.to(station);
    for (int i = 0; i < incoming.size(); i++) {
      int sender = incoming.get(i).from();
      if (sender == running) {
        startNanos = Math.min(startNanos, stations.get(sender).nowNanos());
      } else if (sender < stations.size()) {
        startNanos = Math.min(startNanos, firstStartNanos(sender, running, hops));
      }
    }
    return startNanos + scheduler.lookaheadNanos();
  }

  private long firstStartNanos(int sender, int running, int hops) {
    long arrivalNanos =
        Math.min(
            propagation.nextArrivalNanos(sender), firstNewArrivalNanos(sender, running, hops - 1));
    return Math.min(stations.get(sender).nextEventNanos(), arrivalNanos);
  }
}
