package org.d3sync.internal.mac.mesh;

import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.Link;
import org.d3sync.internal.mac.Firing;
import org.d3sync.internal.mac.Mac;
import org.d3sync.internal.mac.MacContext;
import org.d3sync.internal.mac.MacView;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mac.PluginRule;
import org.d3sync.internal.mac.Rejoin;
import org.d3sync.internal.mac.Turn;
import org.d3sync.internal.mac.Weight;
import org.d3sync.internal.mac.ring.RulePort;
import org.jspecify.annotations.Nullable;

/**
 * The MAC for nodes that do not all hear each other. A node's window is the cells from its position
 * to the next position of any node within two hops, so nodes that are further apart share cells.
 * Each cell is a turn of one slot, and the {@link Interleaving} spreads them over the frame.
 *
 * <p>A node plans each frame at its boundary, from what it heard before. A beacon gives its
 * sender's position for the next frame, so no node goes by a move before the mover does.
 */
public final class MeshMac implements Mac {
  /** After a change of numbering, data waits until the neighbours have had time to follow. */
  private static final int HOLD_FRAMES = 2;

  /** A node that has sent no beacon for longer may have been forgotten, and sends no data. */
  private static final int MAX_FRAMES_WITHOUT_BEACON = 4;

  /**
   * From this long after a node has come or gone, the others move by one cell a frame at most. So a
   * mesh stays settled while its weights follow the load.
   */
  private static final int SETTLING_FRAMES = 32;

  private final int slots;
  private final Link link;
  private final boolean reportFitsBeacon;
  private final MeshClock clock;
  private final SlotHash hash;
  private final Numbering numbering;
  private final Greeting greeting;
  private final Hush hush;
  private final Knock knock;
  private final TwoHopTable table;
  private final Reports reports;
  private final MeshJoin join;
  private final MeshStatus status;
  private final MeshListener listener;
  private final ConflictSurvey survey;
  private final MeshUpdate update;
  private final Squeeze squeeze;
  private final Weight weight;
  private final BeaconPlan plan;
  private final BeaconAllowance allowance;
  private final DataCells dataCells;
  private final MeshBeacon beacon = new MeshBeacon();
  private final Report report = new Report();
  private final Turn turn = new Turn();

  private long framesBefore;
  private long nextFrameSlot;

  // This frame's plan, in the node's own cells and slots.
  private int position;
  private int nextPosition;
  private int windowCells;
  private long changedSlot;
  private int holdFrames;
  private int framesWithoutBeacon = MAX_FRAMES_WITHOUT_BEACON;
  private boolean owesReport;

  /** Starts to listen at {@code nowNanos}. */
  public MeshMac(
      MacContext node, NetworkSettings network, RulePort plugin, MeshSetup setup, long nowNanos) {
    slots = network.slots();
    link = node.link();
    reportFitsBeacon =
        link.mtuBytes() + ChecksumLink.CHECKSUM_BYTES >= MeshFormat.LONG_BEACON_BYTES;
    MeshParts parts = new MeshParts(node, network, setup, nowNanos);
    clock = parts.clock;
    hash = parts.hash;
    numbering = parts.numbering;
    greeting = parts.greeting;
    hush = parts.hush;
    knock = parts.knock;
    table = parts.table;
    reports = parts.reports;
    join = parts.join;
    status = parts.status;
    listener = new MeshListener(node, network, parts);
    survey = new ConflictSurvey(slots, table);
    update =
        network.rule() instanceof PluginRule rule
            ? new PluginMove(network, rule, table, plugin, node.reporter())
            : new ForwardOnlyUpdate(network, node.random());
    squeeze = new Squeeze(slots, table);
    weight = new Weight(setup.weight());
    plan = new BeaconPlan(parts, survey, node.random());
    allowance = new BeaconAllowance(slots);
    dataCells = new DataCells(clock, slots, this::carriesData);
    beacon.id = node.id();
    beacon.digest = parts.digest;
    beacon.weight = weight.value();
    nextFrameSlot = clock.nextFrameSlot(0);
  }

  @Override
  public void placeAt(long edgeNanos) {
    long beaconSlot = clock.alignTo(edgeNanos);
    plan.setBeaconSlot(beaconSlot);
    changedSlot = beaconSlot;
    nextFrameSlot = clock.nextFrameSlot(beaconSlot);
    position = clock.cells().cellOf(beaconSlot);
    nextPosition = position;
    join.claim();
  }

  @Override
  public void takeOver(long frames, Rejoin rejoin) {
    framesBefore = frames;
    if (rejoin == Rejoin.NONE) {
      join.pause();
    }
  }

  @Override
  public Phase phase() {
    return join.phase();
  }

  @Override
  public long frame() {
    return framesBefore + table.frame();
  }

  @Override
  public MacView view() {
    return status;
  }

  @Override
  public Turn nextTurn() {
    long beaconSlot = plan.beaconSlot();
    long greetingSlot = plan.greetingSlot();
    if (nextFrameSlot <= Math.min(beaconSlot, greetingSlot)) {
      return turnIn(nextFrameSlot, Turn.Kind.FRAME);
    }
    return plan.withHello(
        greetingSlot < beaconSlot
            ? turnIn(greetingSlot, Turn.Kind.EXTRA_BEACON)
            : turnIn(beaconSlot, Turn.Kind.BEACON));
  }

  private Turn turnIn(long slot, Turn.Kind kind) {
    return turn.set(kind, slot, clock.edgeNanos(slot), clock.edgeNanos(slot + 1));
  }

  @Override
  public @Nullable Turn dataTurn(long afterNanos) {
    long slot = dataCells.firstFrom(clock.slotAt(afterNanos));
    return slot == DataCells.NONE ? null : turnIn(slot, Turn.Kind.DATA);
  }

  @Override
  public long windowEndNanos() {
    return clock.edgeNanos(dataCells.endSlot());
  }

  @Override
  public int turnsBetween(int peerId, long fromSlot, long toSlot) {
    if (toSlot - fromSlot >= slots || toSlot < fromSlot) {
      return MANY;
    }
    KnownNode peer = table.find(peerId);
    int turns = 0;
    for (long slot = fromSlot + 1; peer != null && slot < toSlot; slot++) {
      if (clock.isAmong(slot, peer.link.windowStart, peer.link.windowCells) && carriesData(slot)) {
        turns++;
      }
    }
    return turns;
  }

  /** To wait for the next cell is quicker than to lose a packet on a bad channel and repeat it. */
  private boolean carriesData(long slot) {
    return !clock.isQuiet(slot) && !status.isBad(hash.channelOf(clock.numberOf(slot)));
  }

  @Override
  public void onTurnsFilled(double turns) {
    if (dataCells.isHushed()) {
      weight.onHush();
    } else if (windowCells > 0) {
      weight.onWindowUsed(turns / Math.max(1, dataCells.count()));
    }
  }

  @Override
  public int channelAt(long nanos) {
    long slot = clock.slotAt(nanos);
    int greetingChannel = plan.channelOf(slot);
    if (greetingChannel != Greeting.NO_CHANNEL) {
      return greetingChannel;
    }
    // A node that looks for a mesh stays for a frame, so that no hop cuts a stranger's beacon
    // short.
    return !phase().fires() && plan.beaconSlot() == BeaconPlan.NO_SLOT && table.degree() == 0
        ? Math.floorMod(clock.frameNumber(slot), hash.channels())
        : hash.channelOf(clock.numberOf(slot));
  }

  @Override
  public long nextHopNanos(long afterNanos) {
    long slot = clock.slotAt(afterNanos) + 1;
    int channel = channelAt(afterNanos);
    while (slot < nextFrameSlot && channelAt(clock.edgeNanos(slot)) == channel) {
      slot++;
    }
    return clock.edgeNanos(slot);
  }

  @Override
  public int prepare(byte[] packet, boolean goodbye, boolean wantsWindow) {
    long slot = nextTurn().slot();
    if (!allowance.allows(slot)) {
      return 0;
    }
    beacon.goodbye = goodbye || !phase().fires();
    beacon.joined = join.isJoined();
    beacon.established = numbering.isEstablished();
    beacon.renumbered = numbering.isNews();
    beacon.frameNumber = clock.frameNumber(slot);
    beacon.slotInFrame = clock.slotInFrame(slot);
    beacon.offsetCells = Math.floorMod(clock.cells().cellOf(slot) - position, slots);
    beacon.windowCells = windowCells;
    beacon.nextPosition = clock.commonPosition(nextPosition);
    beacon.ageFrames = clock.ageFrames(changedSlot, slot);
    beacon.degree = table.degree();
    beacon.asksForHush = hush.asks();
    reports.fill(report, slot);
    owesReport = !reportFitsBeacon && report.size() > 0 && !beacon.goodbye;
    int length = MeshFormat.write(beacon, packet);
    return link.finish(packet, reportFitsBeacon ? MeshFormat.append(report, packet) : length);
  }

  @Override
  public int prepareFollowUp(byte[] packet) {
    if (!owesReport) {
      return 0;
    }
    owesReport = false;
    return link.finish(packet, MeshFormat.write(beacon.id, report, packet));
  }

  @Override
  public void endTurn(Firing outcome) {
    Turn.Kind kind = nextTurn().kind();
    boolean sent = outcome == Firing.SENT || outcome == Firing.LATE;
    owesReport &= sent;
    allowance.onTurn(nextTurn().slot(), outcome);
    if (kind == Turn.Kind.FRAME) {
      beginFrame();
    } else if (kind == Turn.Kind.EXTRA_BEACON) {
      plan.onGreeted();
    } else {
      plan.setBeaconSlot(BeaconPlan.NO_SLOT);
      framesWithoutBeacon = sent ? 0 : framesWithoutBeacon;
      if (sent && beacon.goodbye) {
        dataCells.clear();
      }
    }
  }

  private void beginFrame() {
    long slot = nextFrameSlot;
    nextFrameSlot = slot + slots;
    table.onFrame(slot);
    clock.onFrame(slot);
    numbering.onFrame(join.isJoined(), table.degree() == 0);
    greeting.onFrame();
    hush.onFrame();
    knock.onFrame();
    join.weighStrangers(table.frame(), 1 + status.conflicts());
    int found = phase().fires() ? MeshJoin.STAYS : join.seek(slot);
    if (found != MeshJoin.STAYS) {
      nextPosition = found;
      changedSlot = slot;
    }
    position = nextPosition;
    windowCells = 0;
    plan.clear();
    if (phase().fires()) {
      planWindow(slot);
      plan.planBeacon(slot);
    }
    plan.planGreeting(slot, nextFrameSlot);
    plan.planKnock(slot, nextFrameSlot);
    boolean maySend = holdFrames == 0 && framesWithoutBeacon < MAX_FRAMES_WITHOUT_BEACON;
    dataCells.plan(
        slot, position, maySend && join.isJoined() ? windowCells : 0, hush.strideCells());
    holdFrames = Math.max(0, holdFrames - 1);
    framesWithoutBeacon = Math.min(framesWithoutBeacon + 1, MAX_FRAMES_WITHOUT_BEACON);
    dataCells.remove(plan.greetingSlot());
    status.onFrame(
        phase(),
        slot,
        position,
        Math.floorMod(nextPosition - position, slots),
        beacon.weight,
        survey);
  }

  /** Decides on this frame's window, and on where the next begins. */
  private void planWindow(long slot) {
    survey.survey(position, weight.value());
    join.onFrame(survey, table.degree() == 0);
    windowCells = join.isJoined() ? survey.after : 0;
    int resolved = join.resolve(survey, position, slot);
    if (squeeze.isTimeToLeave(survey, weight.value())
        && resolved == MeshJoin.STAYS
        && join.isJoined()) {
      resolved = join.takeGap();
    }
    if (resolved != MeshJoin.STAYS) {
      nextPosition = resolved;
    } else if (join.isJoined() && !numbering.isInFlux()) {
      // A node whose frames begin at another time would go by the move too early.
      int cells = update.slots(survey, weight.value(), table.unchangedFrames());
      boolean isSteady = table.sameNodesFrames() > SETTLING_FRAMES;
      nextPosition = (position + (isSteady ? Math.min(1, cells) : cells)) % slots;
    }
    if (weight.value() != beacon.weight) {
      table.markReweighed();
    }
    if (nextPosition != position || weight.value() != beacon.weight) {
      changedSlot = slot;
    }
    beacon.weight = weight.value();
  }

  private void planGreeting(long fromSlot) {
    plan.planGreeting(fromSlot, nextFrameSlot);
    dataCells.remove(plan.greetingSlot());
  }

  @Override
  public void onPacket(byte[] packet, int rssiDbm, long startNanos, long readyNanos) {
    if (listener.onPacket(packet, rssiDbm, startNanos)) {
      nextFrameSlot = clock.nextFrameSlot(clock.nearestSlot(startNanos));
      dataCells.clear();
      holdFrames = HOLD_FRAMES;
    }
    planGreeting(clock.slotAt(readyNanos) + 2);
  }

  @Override
  public void onUnprovenBeacon(byte[] packet, long startNanos) {
    listener.onUnprovenBeacon(packet, startNanos);
    planGreeting(clock.slotAt(startNanos) + 3);
  }

  @Override
  public void onUntimedPacket(byte[] packet, long nowNanos) {
    listener.onUntimedPacket(packet);
  }
}
