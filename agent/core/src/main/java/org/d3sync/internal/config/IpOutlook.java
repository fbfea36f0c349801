package org.d3sync.internal.config;

import java.util.List;
import java.util.Locale;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.node.PacketSize;
import org.d3sync.internal.transport.Transport;

/**
 * What IP can expect of a node's radio, by calculation, where two nodes share the frame.
 *
 * @param bitsPerSecond of IP packets, from one node to its neighbour
 * @param roundTripNanos of a ping on an idle link
 */
public record IpOutlook(double bitsPerSecond, long roundTripNanos) {
  /** Below this, TCP's first timeouts are over before its first full packets have crossed. */
  private static final double LEAST_BITS_PER_SECOND = 10_000;

  private static final long LONGEST_ROUND_TRIP_NANOS = 3_000_000_000L;
  private static final double WINDOW_SHARE = 0.45;

  public static IpOutlook of(NodeConfig node) {
    List<PacketSize> sizes = PacketSize.of(node.linkRadio());
    PacketSize size = sizes.get(sizes.size() - 1);
    double burstNanos =
        (double)
            (size.loadNanos()
                + size.passageNanos()
                + (size.burstPackets() - 1) * size.airtimeNanos());
    double byTime = WINDOW_SHARE * size.burstPackets() / burstNanos;
    double spareShare =
        node.airtime().dutyShare()
            - (double) node.budget().firingAirtimeNanos() / (double) node.network().frameNanos();
    double packetsPerSecond =
        1e9 * Math.min(byTime, Math.max(0, spareShare) / (double) size.airtimeNanos());
    return new IpOutlook(
        packetsPerSecond * Byte.SIZE * Transport.fragmentBytes(size.bytes()),
        node.network().frameNanos());
  }

  public String describe() {
    return String.format(
        Locale.ROOT,
        "up to %.1f kbit/s between two nodes, less among more; a ping takes about %s a hop",
        bitsPerSecond / 1000,
        Durations.rounded(roundTripNanos));
  }

  public List<String> warnings() {
    return bitsPerSecond >= LEAST_BITS_PER_SECOND && roundTripNanos <= LONGEST_ROUND_TRIP_NANOS
        ? List.of()
        : List.of(
            "this radio and frame are too slow for TCP: "
                + describe()
                + ". Keep to ping and small UDP packets, or use an nRF24 with a frame under a second.");
  }
}
