package org.d3sync.internal.routing;

import java.util.stream.Stream;
import org.d3sync.internal.link.NodeId;

/**
 * The way to one destination, chosen as in Babel (RFC 8966). A neighbour's offer is feasible only
 * if it is newer or shorter than the best that this node has itself announced, so routes form no
 * loop.
 *
 * <p>A node that has restarted does not know what it had announced. So it takes only offers whose
 * sequence number the destination has issued since then, which cannot lead through its earlier run.
 */
final class Route {
  static final int UNREACHABLE = Links.UNUSABLE;

  /** About four of the longest intervals between announcements. */
  static final int OFFER_FRAMES = 1100;

  /** A lost route is taken back for so long. */
  static final int RETRACTING_FRAMES = 300;

  private static final int MAX_OFFERS = 8;

  /** What a neighbour says of its way there. */
  static final class Offer {
    int neighbourId = NodeId.NONE;
    int sequence;
    int metric;
    boolean gateway;

    /** When the destination issued the sequence number, at the earliest. */
    long issuedNanos;

    long heardFrame;

    private void copy(Offer other) {
      neighbourId = other.neighbourId;
      sequence = other.sequence;
      metric = other.metric;
      gateway = other.gateway;
      issuedNanos = other.issuedNanos;
      heardFrame = other.heardFrame;
    }
  }

  final int destinationId;
  final Trickle trickle = new Trickle();
  boolean gateway;
  int nextHopId = NodeId.NONE;
  int metric = UNREACHABLE;
  int sequence;
  long issuedNanos;

  /** Whether an offer that is much shorter had to be passed over as not feasible. */
  boolean passedOverBetter;

  /** When it last had a next hop. */
  long aliveFrame;

  /** When it last found, while it had no next hop, that a neighbour may count on it. */
  long suspectedFrame = Now.LONG_AGO;

  /** When a message last took it, or waited for it. */
  long usedFrame = Now.LONG_AGO;

  private final Offer[] offers =
      Stream.generate(Offer::new).limit(MAX_OFFERS).toArray(Offer[]::new);
  private final long forgottenNanos;
  private final long forgottenFrame;
  private boolean announced;
  private int bestSequence;
  private int bestMetric;
  private int announcedMetric = UNREACHABLE;
  private int announcedSequence;

  /** Takes the last moment at which this node may have forgotten what it announced of it. */
  Route(int destinationId, long frame, long forgottenNanos, long forgottenFrame) {
    this.destinationId = destinationId;
    this.forgottenNanos = forgottenNanos;
    this.forgottenFrame = forgottenFrame;
    aliveFrame = frame;
  }

  static boolean isNewer(int sequence, int than) {
    return (short) (sequence - than) > 0;
  }

  boolean exists() {
    return nextHopId != NodeId.NONE;
  }

  /** Returns the sequence number that would make every offer feasible. */
  int nextSequence() {
    boolean isKnown = announced;
    int newest = bestSequence;
    for (Offer offer : offers) {
      if (offer.neighbourId != NodeId.NONE && (!isKnown || isNewer(offer.sequence, newest))) {
        isKnown = true;
        newest = offer.sequence;
      }
    }
    return (newest + 1) & 0xFFFF;
  }

  void onOffer(Offer heard, Links links) {
    Offer place = offers[0];
    for (Offer offer : offers) {
      if (offer.neighbourId == heard.neighbourId) {
        place = offer;
        break;
      }
      place =
          total(offer, links) > total(place, links) || (place.neighbourId == nextHopId && exists())
              ? offer
              : place;
    }
    if (place.neighbourId == heard.neighbourId || heard.metric < UNREACHABLE) {
      place.copy(heard);
    }
  }

  private static int total(Offer offer, Links links) {
    return offer.neighbourId == NodeId.NONE
        ? UNREACHABLE + 1
        : Math.min(UNREACHABLE, offer.metric + links.costOf(offer.neighbourId));
  }

  /** Chooses the next hop. The present one stays unless another is a fifth shorter. */
  void select(Links links, long frame) {
    Offer chosen = null;
    int chosenScore = UNREACHABLE;
    int shortest = UNREACHABLE;
    for (Offer offer : offers) {
      int total = frame - offer.heardFrame > OFFER_FRAMES ? UNREACHABLE : total(offer, links);
      int score = offer.neighbourId == nextHopId && total < UNREACHABLE ? total - total / 5 : total;
      shortest = Math.min(shortest, total);
      if (score < chosenScore && isFeasible(offer)) {
        chosen = offer;
        chosenScore = score;
      }
    }
    nextHopId = chosen == null ? NodeId.NONE : chosen.neighbourId;
    metric = chosen == null ? UNREACHABLE : total(chosen, links);
    passedOverBetter = chosen != null && shortest < metric - metric / 3;
    if (chosen != null) {
      sequence = chosen.sequence;
      issuedNanos = chosen.issuedNanos;
      gateway = chosen.gateway;
      aliveFrame = frame;
    }
    if (isNews()) {
      trickle.reset(frame);
    }
  }

  private boolean isFeasible(Offer offer) {
    if (offer.neighbourId == destinationId) {
      return true;
    }
    return !mayComeFromHere(offer)
        && (!announced
            || isNewer(offer.sequence, bestSequence)
            || (offer.sequence == bestSequence && offer.metric < bestMetric));
  }

  /** Returns whether an offer may rest on one that this node made and has forgotten. */
  boolean mayComeFromHere(Offer offer) {
    return offer.issuedNanos - forgottenNanos <= 0
        && offer.heardFrame - forgottenFrame <= OFFER_FRAMES;
  }

  private boolean isNews() {
    if (!exists()) {
      return announcedMetric < UNREACHABLE;
    }
    return sequence != announcedSequence
        || 3 * Math.abs(metric - announcedMetric) > announcedMetric + Links.UNIT;
  }

  /** Returns whether it has ever been announced, and so may have to be taken back. */
  boolean hasAnnounced() {
    return announced;
  }

  /** For a route that is lost: returns whether neighbours may not have heard of that yet. */
  boolean isBeingRetracted(Now now) {
    return announced && now.framesSince(aliveFrame) < RETRACTING_FRAMES;
  }

  /** Notes that the route has been announced as it stands. */
  void onAnnounced() {
    announcedMetric = metric;
    announcedSequence = sequence;
    if (exists()
        && (!announced
            || isNewer(sequence, bestSequence)
            || (sequence == bestSequence && metric < bestMetric))) {
      announced = true;
      bestSequence = sequence;
      bestMetric = metric;
    }
  }
}
