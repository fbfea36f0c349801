package org.d3sync.internal.link.seal;

import java.util.Objects;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.d3sync.internal.link.NodeId;
import org.jspecify.annotations.Nullable;

/** The nodes whose challenges this one is to answer in its next hellos. */
final class HelloQueue {
  /** In an answer: this node lacks the other's session, and asks for an answer in turn. */
  static final int ASKS = 1;

  private static final int CAPACITY = 64;

  /** A node that has been tried so often is tried only now and then: it may be deaf, or made up. */
  private static final int EAGER_TRIES = 8;

  private static final int LAZY_TURNS = 8;
  private static final int STALE_TURNS = 2;

  private static final class Entry {
    int id = NodeId.NONE;

    /** The latest that was heard. */
    int challenge;

    final ChallengeDraw ofHellos = new ChallengeDraw();
    final ChallengeDraw ofBeacons = new ChallengeDraw();

    /** If not, the challenge came in a proved session, and is surely the true node's. */
    boolean asks;

    /** Whether a hello with a good tag has come from it, so that it is no invention. */
    boolean authentic;

    long heardTurn;
    long order;

    /** Of the last beacon that came under its ID; -1 without one. */
    long beaconOrder;

    int beaconChallenge;
    int tries;
    long triedTurn = -1;
    boolean due;
  }

  private final Entry[] entries = Stream.generate(Entry::new).limit(CAPACITY).toArray(Entry[]::new);
  private final RandomGenerator secret;
  private long turn;
  private long heard;

  /** What came before this in {@link Entry#order} is more than a frame old, as repeats show. */
  private long frameOrder;

  private int blindHellos;
  private boolean triedInTurn;
  private boolean latestFirst;
  private @Nullable Entry insisted;

  /** No outsider may be able to foretell what {@code secret} gives. */
  HelloQueue(RandomGenerator secret) {
    this.secret = secret;
  }

  /** Notes a node's latest challenge, and whether this node lacks its session. */
  void add(int id, int challenge, boolean asks, boolean authentic) {
    Entry place = entries[0];
    for (Entry entry : entries) {
      if (entry.id == id) {
        place = entry;
        break;
      }
      place = worth(entry) < worth(place) ? entry : place;
    }
    if (place.id != id) {
      place.id = id;
      place.tries = 0;
      place.triedTurn = -1;
      place.due = false;
      place.beaconOrder = -1;
      place.ofHellos.clear();
      place.ofBeacons.clear();
    }
    (authentic ? place.ofHellos : place.ofBeacons).offer(challenge, secret);
    if (!authentic) {
      frameOrder = Math.max(frameOrder, place.beaconOrder);
      place.beaconOrder = heard++;
      place.beaconChallenge = challenge;
    }
    if (asks && place.due && outranks(place, authentic)) {
      return;
    }
    place.challenge = challenge;
    place.asks = asks;
    place.authentic = authentic;
    place.heardTurn = turn;
    place.order = heard++;
    place.due = true;
  }

  /** Returns whether an entry's challenge is more likely true than one from an unproved packet. */
  private boolean outranks(Entry entry, boolean authentic) {
    return entry.asks ? !authentic && entry.authentic && entry.heardTurn == turn : isFresh(entry);
  }

  private long worth(Entry entry) {
    return entry.id == NodeId.NONE
        ? Long.MIN_VALUE
        : entry.heardTurn + (entry.authentic ? STALE_TURNS : 0);
  }

  /** Returns whether a proved node has asked for an answer, and not said that it has had one. */
  boolean wasAskedBy(int id) {
    Entry entry = find(id);
    return entry != null && !entry.asks;
  }

  /** Takes a newer challenge of a node that {@link #wasAskedBy} holds for. */
  void renew(int id, int challenge) {
    Entry entry = Objects.requireNonNull(find(id));
    if (entry.due) {
      add(id, challenge, false, true);
    } else {
      entry.challenge = challenge;
    }
  }

  /** Has the next answer be to this node's latest challenge, however often it has been tried. */
  void insistOn(int id) {
    insisted = find(id);
  }

  private @Nullable Entry find(int id) {
    for (Entry entry : entries) {
      if (entry.id == id && id != NodeId.NONE) {
        return entry;
      }
    }
    return null;
  }

  /** Notes that both sides have each other's session. */
  void remove(int id) {
    for (Entry entry : entries) {
      entry.id = entry.id == id ? NodeId.NONE : entry.id;
    }
  }

  /** Called once each beacon's slot is over. */
  void onTurn() {
    turn++;
    triedInTurn = false;
    for (Entry entry : entries) {
      entry.ofHellos.close();
      entry.ofBeacons.close();
    }
  }

  /**
   * Called before the first hello after a silence, in which no turns were counted. That hello must
   * reach the nodes next to the new slot, or they will not echo this one and it leaves again. So
   * only the last frame's beacons count, and earlier tries do not.
   */
  void onReturn() {
    blindHellos = 0;
    for (Entry entry : entries) {
      entry.due = entry.beaconOrder >= frameOrder;
      entry.challenge = entry.beaconChallenge;
      entry.order = entry.beaconOrder;
      entry.asks = true;
      entry.authentic = false;
      entry.tries = 0;
      entry.triedTurn = -1;
    }
  }

  private boolean isFresh(Entry entry) {
    return turn - entry.heardTurn <= STALE_TURNS;
  }

  private boolean isDue(Entry entry) {
    boolean eager =
        entry.authentic
            ? entry.tries < 4 * EAGER_TRIES
            : entry.tries < EAGER_TRIES && blindHellos < 4 * EAGER_TRIES;
    // A proved node that asks is always answered: two nodes' lazy turns might never meet.
    return entry.id != NodeId.NONE
        && entry.due
        && isFresh(entry)
        && (eager || !entry.asks || (turn % LAZY_TURNS == 0));
  }

  boolean hasDue() {
    for (Entry entry : entries) {
      if (isDue(entry)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Returns the next answer, or 0. The nodes that fire just after and just before this one matter
   * most, so the one that was heard longest ago and the one that was heard last come first, in
   * turn.
   */
  int take() {
    if (insisted != null) {
      Entry entry = insisted;
      insisted = null;
      // Its challenge may be forged, so an answer that is due to one that was drawn still follows.
      entry.due &= entry.asks;
      return entry.challenge | (entry.asks ? ASKS : 0);
    }
    latestFirst = !latestFirst && triedInTurn;
    triedInTurn = true;
    Entry next = null;
    for (Entry entry : entries) {
      next = isDue(entry) && (next == null || precedes(entry, next)) ? entry : next;
    }
    if (next == null) {
      return 0;
    }
    int challenge = challengeOf(next);
    next.due = false;
    next.tries++;
    next.triedTurn = turn;
    blindHellos = next.authentic ? 0 : Math.min(blindHellos + 1, 4 * EAGER_TRIES);
    return challenge | (next.asks ? ASKS : 0);
  }

  /**
   * The latest challenge may be from an old hello or a made-up beacon. So once a try has failed,
   * those that were drawn from the hellos and from the beacons take turns.
   */
  private static int challengeOf(Entry entry) {
    int ofHello = entry.ofHellos.drawn();
    int ofBeacon = entry.ofBeacons.drawn();
    boolean takesHello =
        ofBeacon == ChallengeDraw.NONE || (ofHello != ChallengeDraw.NONE && entry.tries % 2 == 1);
    int drawn = takesHello ? ofHello : ofBeacon;
    return !entry.asks || entry.tries == 0 || drawn == ChallengeDraw.NONE ? entry.challenge : drawn;
  }

  private boolean precedes(Entry one, Entry other) {
    if (one.authentic != other.authentic) {
      return one.authentic;
    }
    return one.triedTurn != other.triedTurn
        ? one.triedTurn < other.triedTurn
        : (one.order < other.order) != latestFirst;
  }
}
