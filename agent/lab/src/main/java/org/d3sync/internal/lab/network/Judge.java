package org.d3sync.internal.lab.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.d3sync.internal.lab.traffic.Flow;
import org.d3sync.internal.lab.traffic.FlowTally;
import org.d3sync.internal.lab.traffic.Ledger;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.sim.Links;
import org.d3sync.internal.sim.RadioLink;
import org.d3sync.internal.sim.ReceptionOutcome;
import org.d3sync.internal.sim.Transmission;
import org.d3sync.internal.transport.Message;

/**
 * Watches the air frame by frame, and keeps the tallies. A frame is TDM if its {@link
 * ScheduleJudge} says so and nothing collides. With a topology, a packet collides if it is spoilt
 * at a live receiver; without one, if it overlaps another. Collisions from afar are counted, but do
 * not end TDM, since no schedule can keep apart nodes that seldom or never hear of each other.
 */
public final class Judge implements Ledger.Listener, FlowTally.Audience {
  private static final double GOOD_DELIVERY = 0.9;

  private final long frameNanos;
  private final Links links;
  private final ScheduleJudge schedule;
  private final int[] identities;
  private final int[] leavingBroadcasts;
  private final int[] leftBroadcasts;
  private final BitSet misfits = new BitSet();
  private final List<Tally> tallies = new ArrayList<>();
  private final BitSet frameSenders = new BitSet();
  private IntConsumer deliveryWatcher = sender -> {};
  private List<Integer> gateways = List.of();
  private long frame;
  private int frameCollisions;
  private boolean frameIsClear = true;
  private long frameReceptions;
  private long frameSpoilt;
  private long frameDue;
  private long frameDelivered;
  private boolean misfitHasSent;

  /** Judges the schedule that the network's rule aims at. The links must have their topology. */
  public Judge(NetworkSettings network, int nodes, Links links) {
    this(
        network,
        nodes,
        links,
        network.rule().isMesh()
            ? new MeshJudge(network, nodes, links)
            : new RingJudge(network, nodes, links));
  }

  public Judge(NetworkSettings network, int nodes, Links links, ScheduleJudge schedule) {
    this.links = links;
    this.schedule = schedule;
    frameNanos = network.frameNanos();
    identities = new int[nodes];
    leavingBroadcasts = new int[nodes];
    leftBroadcasts = new int[nodes];
    Arrays.fill(identities, ScheduleJudge.ABSENT);
  }

  /** Returns a tally that will cover the frames from the one up to, but without, the other. */
  public Tally tally(long fromFrame, long toFrame) {
    Tally tally = new Tally(fromFrame, toFrame);
    tallies.add(tally);
    return tally;
  }

  /** Says whether a node ought to have a slot from now on. It has none yet. */
  public void setLive(int node, boolean live, long nowNanos) {
    assign(node, live ? node : ScheduleJudge.ABSENT, nowNanos);
  }

  /** Says that a node runs with another's ID. One of the two ought to have a slot. */
  public void setTwin(int node, int original, long nowNanos) {
    assign(node, original, nowNanos);
  }

  /** Says that a node runs with other settings. No frame is TDM in which it sends. */
  public void setMisfit(int node, long nowNanos) {
    assign(node, ScheduleJudge.ABSENT, nowNanos);
    misfits.set(node);
  }

  private void assign(int node, int identity, long nowNanos) {
    advanceTo(nowNanos);
    identities[node] = identity;
    misfits.clear(node);
    schedule.onNodeChanged(node, identity, nowNanos);
  }

  private boolean isLive(int node) {
    return node < identities.length && identities[node] != ScheduleJudge.ABSENT;
  }

  /** Must follow each change of who hears whom. */
  public void onLinksChanged(long nowNanos) {
    advanceTo(nowNanos);
    schedule.onLinksChanged(nowNanos);
  }

  public void onTransmission(Transmission packet) {
    advanceTo(packet.startNanos());
    int spoilt = 0;
    boolean spoiltNearby = false;
    for (int i = 0; i < packet.receptions(); i++) {
      if (isLive(packet.receiver(i))) {
        frameReceptions++;
        spoilt += packet.outcome(i).isSpoilt() ? 1 : 0;
        spoiltNearby |= packet.outcome(i) == ReceptionOutcome.SPOILT;
      }
    }
    frameSpoilt += spoilt;
    boolean collided = links.hasTopology() ? spoilt > 0 : packet.collided();
    frameCollisions += collided ? 1 : 0;
    frameIsClear &= !(links.hasTopology() ? spoiltNearby : collided);
    frameSenders.set(packet.sender());
    if (packet.sender() < identities.length && packet.startNanos() >= 0) {
      for (Tally tally : tallies) {
        tally.addAirtime(frame, packet.sender(), packet.endNanos() - packet.startNanos());
      }
    }
    if (packet.sender() < identities.length) {
      advanceBroadcasts(packet.sender());
    }
    misfitHasSent |= misfits.get(packet.sender());
    schedule.onTransmission(packet);
  }

  /**
   * Notes that a node's broadcast is leaving. It is due when it first arrives, or else after the
   * packet that follows it, so that one which is under way at a stretch's end is not lost.
   */
  void onBroadcastSent(int node) {
    leavingBroadcasts[node]++;
  }

  /** Has those of a node's broadcasts that have left fall due, and the next ones leave. */
  private void advanceBroadcasts(int node) {
    for (; leftBroadcasts[node] > 0; leftBroadcasts[node]--) {
      addDueFrom(node);
    }
    leftBroadcasts[node] = leavingBroadcasts[node];
    leavingBroadcasts[node] = 0;
  }

  private void addDueFrom(int node) {
    if (links.hasTopology()) {
      for (RadioLink link : links.from(node)) {
        frameDue += isDue(node, link.to()) ? 1 : 0;
      }
    } else {
      for (int receiver = 0; receiver < identities.length; receiver++) {
        frameDue += isDue(node, receiver) ? 1 : 0;
      }
    }
  }

  /** Notes that a user has offered a message, for one node or for all others that it can reach. */
  @Override
  public void onOffered(Flow flow) {
    if (flow.to() != Flow.EVERYONE) {
      frameDue++;
    } else if (flow.hops() != Message.ANY_HOPS) {
      frameDue += receiversOf(flow).cardinality();
    } else {
      frameDue +=
          IntStream.range(0, identities.length).filter(to -> isDue(flow.from(), to)).count();
    }
  }

  @Override
  public void onDelivered(Flow flow) {
    onDelivered(flow.from());
  }

  @Override
  public BitSet receiversOf(Flow flow) {
    BitSet reached = new BitSet();
    List<Integer> front = isLive(flow.from()) ? List.of(flow.from()) : List.of();
    int maxHops = flow.hops() == Message.ANY_HOPS ? identities.length : flow.hops();
    for (int hop = 0; hop < maxHops && !front.isEmpty(); hop++) {
      List<Integer> next = new ArrayList<>();
      for (int node : front) {
        for (int hearer : hearersOf(node)) {
          if (isDue(flow.from(), hearer) && !reached.get(hearer)) {
            reached.set(hearer);
            next.add(hearer);
          }
        }
      }
      front = next;
    }
    if (flow.to() == Flow.GATEWAY) {
      boolean reachesOne = gateways.stream().anyMatch(reached::get);
      reached.clear();
      reached.set(flow.bookedAt(flow.from()), reachesOne);
    } else if (flow.to() != Flow.EVERYONE) {
      reached.clear(0, flow.to());
      reached.clear(flow.to() + 1, identities.length);
    }
    return reached;
  }

  /** Returns those of a flow's receivers that hear nine in ten of its sender's packets. */
  public BitSet goodHearersOf(Flow flow) {
    BitSet hearers = receiversOf(flow);
    if (links.hasTopology()) {
      BitSet good = new BitSet();
      links.from(flow.from()).stream()
          .filter(link -> link.pdr() >= GOOD_DELIVERY)
          .forEach(link -> good.set(link.to()));
      hearers.and(good);
    }
    return hearers;
  }

  public void setGateways(List<Integer> nodes) {
    gateways = nodes;
  }

  private int[] hearersOf(int node) {
    return links.hasTopology()
        ? links.from(node).stream().mapToInt(RadioLink::to).toArray()
        : IntStream.range(0, identities.length).toArray();
  }

  private boolean isDue(int sender, int receiver) {
    return isLive(receiver) && identities[receiver] != sender && links.onSameSide(sender, receiver);
  }

  /** Shows the watcher the sender of each message that arrives from now on. */
  public void watchDeliveries(IntConsumer watcher) {
    deliveryWatcher = watcher;
  }

  void onDelivered(int sender) {
    if (sender >= 0 && sender < identities.length) {
      advanceBroadcasts(sender);
      advanceBroadcasts(sender);
    }
    deliveryWatcher.accept(sender);
    frameDelivered++;
  }

  /** Closes the frames that have ended by this true time. */
  public void advanceTo(long nowNanos) {
    while (nowNanos >= (frame + 1) * frameNanos) {
      boolean tdm = schedule.endFrame((frame + 1) * frameNanos) && frameIsClear && !misfitHasSent;
      for (Tally tally : tallies) {
        tally.add(frame, tdm, frameCollisions, frameSenders);
        tally.addReceptions(frame, frameReceptions, frameSpoilt);
        tally.addClean(frame, frameSpoilt == 0 && schedule.hadClearWindows());
        tally.addMessages(frame, frameDue, frameDelivered);
      }
      frame++;
      tallies.removeIf(tally -> tally.endsBy(frame));
      frameCollisions = 0;
      frameIsClear = true;
      frameSenders.clear();
      frameReceptions = 0;
      frameSpoilt = 0;
      frameDue = 0;
      frameDelivered = 0;
      misfitHasSent = false;
    }
  }

  /** Returns for each node the slots from its firing to the next; 0 if it has no slot. */
  public List<Integer> gaps(long nowNanos) {
    return schedule.gaps(nowNanos);
  }

  /** Returns where in the frame a node fires, if it has a slot. */
  public OptionalInt position(int node, long nowNanos) {
    return schedule.position(node, nowNanos);
  }
}
