package org.d3sync.internal.sim;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.d3sync.internal.sim.physics.Site;
import org.jspecify.annotations.Nullable;

/** Who hears whom, and how well. At first everybody hears everybody, without loss. */
public final class Links {
  /** A packet survives another that is at least this much weaker. */
  static final int CAPTURE_DB = 10;

  /** How strong a packet arrives where no link says otherwise. */
  static final int USUAL_RSSI_DBM = -60;

  /** One direction between two stations: good or bad for a run of packets at a time. */
  private static final class Link {
    double loss;
    double burstPackets;
    boolean bad;
  }

  /** What is special about one station. */
  private static final class End {
    int side;
    int gainDb;
    boolean deaf;
    double corruptShare;
    long jamStartNanos;
    long jamNanos;
    long jamEveryNanos;
    final List<WifiNetwork> wifi = new ArrayList<>();
    final Map<Integer, Link> linksFrom = new HashMap<>();
  }

  private final SplittableRandom random;
  private final List<End> ends = new ArrayList<>();
  private double loss;
  private int sides;
  private @Nullable Topology topology;
  private final Medium graph = new GraphMedium(this);
  private @Nullable SiteMedium onSite;

  Links(SplittableRandom random) {
    this.random = random;
  }

  void addStation() {
    ends.add(new End());
  }

  int stations() {
    return ends.size();
  }

  /**
   * Limits who hears whom from now on. Its nodes are the stations, of which some may be yet to
   * come; a station beyond them hears nobody. Every other kind of loss comes on top.
   */
  public void setTopology(Topology topology) {
    this.topology = topology;
  }

  /**
   * Lets physics decide who hears whom. The topology then follows from the site, with the delivery
   * ratios of these frequencies.
   */
  public void setSite(Site site, List<Long> frequenciesHz) {
    onSite = new SiteMedium(site, frequenciesHz, this, random.split());
    topology = onSite.topology();
  }

  /** Returns the site, if there is one. After changing it, call {@link #resurvey}. */
  public Optional<Site> site() {
    return Optional.ofNullable(onSite).map(medium -> medium.site);
  }

  /** Works out the links of these stations anew, if there is a site. */
  public void resurvey(Collection<Integer> stations) {
    if (onSite != null) {
      stations.forEach(onSite::resurvey);
      topology = onSite.topology();
    }
  }

  /** Returns how many other stations a packet of this one can disturb, under a topology. */
  public int disturbedBy(int station) {
    return onSite == null ? from(station).size() : onSite.disturbedBy(station);
  }

  Medium medium() {
    return onSite == null ? graph : onSite;
  }

  public boolean hasTopology() {
    return topology != null;
  }

  /** Returns the topology as it was set, or else one in which all stations hear each other. */
  public Topology topology() {
    return topology == null ? Topology.complete(ends.size()) : topology;
  }

  /** Returns who hears whom now: the topology, less what a partition cuts. Keep the answer. */
  public Topology inRange() {
    return topology().without(link -> sideOf(link.from()) != sideOf(link.to()));
  }

  /** Returns for each of the first nodes a number that it shares with all it is connected to. */
  public int[] components(int nodes) {
    int[] components = hasTopology() ? inRange().components() : new int[0];
    return IntStream.range(0, nodes)
        .map(
            node ->
                !hasTopology() ? sideOf(node) : node < components.length ? components[node] : node)
        .toArray();
  }

  /** Returns a station's links in the topology, if there is one. */
  public List<RadioLink> from(int station) {
    return topology == null || station >= topology.nodes()
        ? List.of()
        : topology.linksFrom(station);
  }

  /** Returns the links to a station in the topology, if there is one. */
  List<RadioLink> to(int station) {
    return topology == null || station >= topology.nodes() ? List.of() : topology.linksTo(station);
  }

  /**
   * Sets the chance that a packet is lost, for each receiver, on links without one of their own.
   */
  public void setLoss(double loss) {
    this.loss = loss;
  }

  /**
   * Gives one direction a loss of its own.
   *
   * @param burstPackets the mean length of a run of losses; 1 or less for independent ones
   */
  public void setLoss(int from, int to, double loss, double burstPackets) {
    Link link = new Link();
    link.loss = loss;
    link.burstPackets = burstPackets;
    ends.get(to).linksFrom.put(from, link);
  }

  public void setDeaf(int station) {
    ends.get(station).deaf = true;
  }

  /** Makes a station's packets this much stronger at every receiver. */
  public void setGainDb(int station, int gainDb) {
    if (ends.get(station).gainDb != gainDb) {
      ends.get(station).gainDb = gainDb;
      resurvey(List.of(station));
    }
  }

  /**
   * Flips a bit, past the radio's checksum, in this share of the packets that a station receives.
   */
  public void setCorruptShare(int station, double share) {
    ends.get(station).corruptShare = share;
  }

  /** Drowns what a station receives for a while; again and again unless the period is 0. */
  public void jam(int station, long startNanos, long jamNanos, long everyNanos) {
    End end = ends.get(station);
    end.jamStartNanos = startNanos;
    end.jamNanos = jamNanos;
    end.jamEveryNanos = everyNanos;
  }

  /**
   * Puts one Wi-Fi network near these stations, in place of any on that channel. They lose every
   * packet that one of its bursts overlaps.
   */
  public void setWifi(Collection<Integer> stations, int channel, double share) {
    WifiNetwork network = new WifiNetwork(channel, share, random.nextLong());
    for (int station : stations) {
      ends.get(station).wifi.removeIf(other -> other.channel() == channel);
      ends.get(station).wifi.add(network);
    }
  }

  /** Puts these stations out of range of all others. */
  public void partition(Collection<Integer> stations) {
    sides++;
    stations.forEach(station -> ends.get(station).side = sides);
  }

  public void heal() {
    ends.forEach(end -> end.side = 0);
  }

  /** Ends all that was set for a station and its links, but for a partition. */
  public void mend(int station) {
    setGainDb(station, 0);
    End fresh = new End();
    fresh.side = ends.get(station).side;
    ends.set(station, fresh);
    ends.forEach(end -> end.linksFrom.remove(station));
  }

  /** Returns whether no partition lies between two stations. */
  public boolean onSameSide(int from, int to) {
    return from == Transmission.NOBODY || sideOf(from) == sideOf(to);
  }

  private int sideOf(int station) {
    return station < ends.size() ? ends.get(station).side : 0;
  }

  int gainDb(int from) {
    return from == Transmission.NOBODY || from >= ends.size() ? 0 : ends.get(from).gainDb;
  }

  /** Returns how strong a packet is at a station, or how strong it is taken to be. */
  double rssiDbm(Presence presence) {
    return Double.isNaN(presence.rssiDbm)
        ? USUAL_RSSI_DBM + gainDb(presence.packet.sender())
        : presence.rssiDbm;
  }

  /** Returns whether the receiver exists, and no partition lies between the two. */
  boolean isOpen(int from, int to) {
    return to < ends.size() && onSameSide(from, to);
  }

  /**
   * Returns whether a direction has been set to lose everything, so that its packets only disturb.
   */
  public boolean losesAll(int from, int to) {
    Link link =
        to >= ends.size() || ends.get(to).linksFrom.isEmpty()
            ? null
            : ends.get(to).linksFrom.get(from);
    return link != null && link.loss == 1;
  }

  boolean draw(double chance) {
    return chance == 1 || random.nextDouble() < chance;
  }

  /** Draws whether a packet that has arrived and is not spoilt is lost all the same. */
  boolean drawLoss(Transmission packet, int to) {
    End end = ends.get(to);
    if (end.deaf || (end.jamNanos > 0 && isJammed(end, packet))) {
      return true;
    }
    for (int i = 0; i < end.wifi.size(); i++) {
      if (end.wifi.get(i).overlaps(packet)) {
        return true;
      }
    }
    Link link = end.linksFrom.isEmpty() ? null : end.linksFrom.get(packet.sender());
    if (link == null) {
      return loss > 0 && random.nextDouble() < loss;
    }
    // A burst cannot be shorter than independent losses make it.
    double recovery = Math.min(1 / link.burstPackets, 1 - link.loss);
    double onset = link.loss == 1 ? 1 : recovery * link.loss / (1 - link.loss);
    link.bad = random.nextDouble() < (link.bad ? 1 - recovery : onset);
    return link.bad;
  }

  private static boolean isJammed(End end, Transmission packet) {
    long sinceNanos = packet.endNanos() - end.jamStartNanos;
    long intoPeriodNanos = end.jamEveryNanos == 0 ? sinceNanos : sinceNanos % end.jamEveryNanos;
    return sinceNanos > 0
        && intoPeriodNanos < end.jamNanos + packet.endNanos() - packet.startNanos();
  }

  /** Returns the payload as it arrives. */
  byte[] drawCorruption(byte[] payload, int to) {
    double share = ends.get(to).corruptShare;
    if (share == 0 || payload.length == 0 || random.nextDouble() >= share) {
      return payload;
    }
    byte[] damaged = payload.clone();
    int index = random.nextInt(damaged.length);
    damaged[index] = (byte) (damaged[index] ^ (1 << random.nextInt(Byte.SIZE)));
    return damaged;
  }
}
