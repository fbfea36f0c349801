package org.d3sync.internal.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.d3sync.internal.sim.physics.LinkBudget;
import org.d3sync.internal.sim.physics.Site;
import org.jspecify.annotations.Nullable;

/**
 * Stations with positions. A packet is audible where it is above the sensitivity, and disturbs much
 * further. Each station has a list of those that it can disturb, which is all that its packets
 * cost.
 */
final class SiteMedium implements Medium {
  /** A sender is left out where it stays this far under the receiver's own noise. */
  private static final double NEGLIGIBLE_DB = 10;

  /** A link that is hardly ever heard still is one, since its packets can wake the receiver. */
  private static final double LEAST_PDR = 1e-6;

  /** One direction between two stations, with a link if its packets can ever be audible. */
  private static final class Path {
    final int to;
    final double meanRssiDbm;
    final @Nullable RadioLink link;

    /** Kept from the last packet, since the next one mostly has the same frequency. */
    long frequencyHz = -1;

    double lastingFadingDb;

    Path(int to, double meanRssiDbm, @Nullable RadioLink link) {
      this.to = to;
      this.meanRssiDbm = meanRssiDbm;
      this.link = link;
    }
  }

  final Site site;
  private final Links links;
  private final SplittableRandom random;
  private final List<NavigableMap<Integer, Path>> pathsFrom = new ArrayList<>();
  private final List<Long> frequenciesHz;

  /** The links' delivery ratios are means over these frequencies, for senders that use one. */
  SiteMedium(Site site, List<Long> frequenciesHz, Links links, SplittableRandom random) {
    this.site = site;
    this.frequenciesHz = frequenciesHz;
    this.links = links;
    this.random = random;
    for (int from = 0; from < site.stations(); from++) {
      pathsFrom.add(new TreeMap<>());
      for (int to = 0; to < site.stations(); to++) {
        survey(from, to);
      }
    }
  }

  /** Must follow each change of a station's position, budget or gain. */
  void resurvey(int station) {
    for (int other = 0; station < site.stations() && other < site.stations(); other++) {
      survey(station, other);
      survey(other, station);
    }
  }

  private void survey(int from, int to) {
    LinkBudget receiver = site.budgetOf(to);
    double meanRssiDbm = site.meanRssiDbm(from, to) + links.gainDb(from);
    boolean isEverAudible = meanRssiDbm + site.maxFadingDb() >= receiver.sensitivityDbm();
    boolean disturbs =
        meanRssiDbm >= receiver.sensitivityDbm() - receiver.captureDb() - NEGLIGIBLE_DB;
    if (from != to && (isEverAudible || disturbs)) {
      pathsFrom
          .get(from)
          .put(to, new Path(to, meanRssiDbm, isEverAudible ? linkOf(from, to, meanRssiDbm) : null));
    } else {
      pathsFrom.get(from).remove(to);
    }
  }

  private RadioLink linkOf(int from, int to, double meanRssiDbm) {
    long ownHz = site.budgetOf(from).frequencyHz();
    double pdr =
        (frequenciesHz.contains(ownHz) ? frequenciesHz : List.of(ownHz))
            .stream()
                .mapToDouble(frequencyHz -> site.deliveryRatio(from, to, meanRssiDbm, frequencyHz))
                .average()
                .orElseThrow();
    return new RadioLink(from, to, Math.max(LEAST_PDR, pdr), OptionalDouble.of(meanRssiDbm));
  }

  /** Returns every link on which a packet can be audible. */
  Topology topology() {
    return new Topology(
        site.stations(),
        pathsFrom.stream()
            .flatMap(paths -> paths.values().stream())
            .map(path -> path.link)
            .filter(Objects::nonNull)
            .toList());
  }

  /** Returns at how many stations a packet of this one is present. */
  int disturbedBy(int station) {
    return pathsFrom.get(station).size();
  }

  @Override
  public void spread(Transmission packet, Consumer<Presence> present) {
    int from = packet.sender();
    if (from >= site.stations()) {
      return;
    }
    for (Path path : pathsFrom.get(from).values()) {
      if (links.isOpen(from, path.to)) {
        if (path.frequencyHz != packet.frequencyHz()) {
          path.frequencyHz = packet.frequencyHz();
          path.lastingFadingDb = site.lastingFadingDb(from, path.to, path.frequencyHz);
        }
        double rssiDbm = path.meanRssiDbm + site.drawFadingDb(path.lastingFadingDb, random);
        boolean isAudible = rssiDbm >= site.budgetOf(path.to).sensitivityDbm();
        present.accept(
            new Presence(
                packet, path.to, isAudible, path.link != null && path.link.isSteady(), rssiDbm));
      }
    }
  }

  /** The interference is greatest at the start of the packet or of some rival. */
  @Override
  public boolean survives(Presence wanted, List<Presence> rivals) {
    double[] milliwatts =
        rivals.stream().mapToDouble(rival -> LinkBudget.milliwatts(links.rssiDbm(rival))).toArray();
    double peakMilliwatts = 0;
    for (Presence starting : rivals) {
      long atNanos = Math.max(wanted.packet.startNanos(), starting.packet.startNanos());
      double sumMilliwatts = 0;
      for (int i = 0; i < milliwatts.length; i++) {
        sumMilliwatts += rivals.get(i).packet.isOnAir(atNanos) ? milliwatts[i] : 0;
      }
      peakMilliwatts = Math.max(peakMilliwatts, sumMilliwatts);
    }
    return site.budgetOf(wanted.station).receives(links.rssiDbm(wanted), peakMilliwatts);
  }
}
