package org.d3sync.internal.sim;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * One direction between two nodes.
 *
 * @param pdr the packet delivery ratio: the chance that a packet arrives, above 0 and up to 1
 * @param rssiDbm how strong it arrives, if that is known
 * @param byFrequencyHz what was measured on each channel, if that is known
 */
public record RadioLink(
    int from,
    int to,
    double pdr,
    OptionalDouble rssiDbm,
    NavigableMap<Long, Quality> byFrequencyHz) {
  /** How well a link works on one channel. The ratio may be 0. */
  public record Quality(double pdr, OptionalDouble rssiDbm) {}

  private static final double STEADY_PDR = 0.5;

  /** A measurement speaks for the frequencies up to the next channel of 802.15.4. */
  private static final long NEAR_HZ = 5_000_000;

  public RadioLink {
    if (from == to || !(pdr > 0 && pdr <= 1)) {
      throw new IllegalArgumentException("no link: " + from + " to " + to + " with pdr " + pdr);
    }
  }

  /** Describes a link that is the same on all frequencies. */
  public RadioLink(int from, int to, double pdr, OptionalDouble rssiDbm) {
    this(from, to, pdr, rssiDbm, Collections.emptyNavigableMap());
  }

  /** Returns a link on which every packet arrives. */
  public static RadioLink perfect(int from, int to) {
    return new RadioLink(from, to, 1, OptionalDouble.empty());
  }

  public RadioLink reversed() {
    return new RadioLink(to, from, pdr, rssiDbm, byFrequencyHz);
  }

  /** Returns whether so much arrives that the receiver always knows of the sender. */
  public boolean isSteady() {
    return pdr >= STEADY_PDR;
  }

  /** Returns what was measured on the nearest channel, or the link's own values if none is near. */
  public Quality qualityAt(long frequencyHz) {
    Map.Entry<Long, Quality> below = byFrequencyHz.floorEntry(frequencyHz);
    Map.Entry<Long, Quality> above = byFrequencyHz.higherEntry(frequencyHz);
    Map.Entry<Long, Quality> nearest =
        below == null
                || (above != null && above.getKey() - frequencyHz < frequencyHz - below.getKey())
            ? above
            : below;
    return nearest != null && Math.abs(nearest.getKey() - frequencyHz) <= NEAR_HZ
        ? nearest.getValue()
        : new Quality(pdr, rssiDbm);
  }

  /** Returns this link with the mean ratio of these frequencies, if any packet arrives on them. */
  public Optional<RadioLink> on(List<Long> frequenciesHz) {
    double mean =
        frequenciesHz.stream().mapToDouble(each -> qualityAt(each).pdr()).average().orElse(pdr);
    return mean > 0
        ? Optional.of(new RadioLink(from, to, mean, rssiDbm, byFrequencyHz))
        : Optional.empty();
  }
}
