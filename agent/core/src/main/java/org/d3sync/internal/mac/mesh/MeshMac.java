package org.d3sync.internal.mac.mesh;

import java.util.random.RandomGenerator;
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
import org.d3sync.internal.mac.SettingsFormat;
import org.d3sync.internal.mac.Weight;
import org.d3sync.internal.mac.ring.RulePort;

/**
 * The MAC for nodes that do not all hear each other. A node's window runs from its firing to the
 * next firing of any node within two hops, so nodes that are further apart share slots.
 */
public final class MeshMac implements Mac {
  /** After a change of edges, data waits until the neighbours have had time to follow. */
  private static final int HOLD_FRAMES = 2;

  private final int slots;
  private final Link link;
  private final RandomGenerator random;
  private final boolean reportFitsBeacon;
  private final MeshClock clock;
  private final Numbering numbering;
  private final TwoHopTable table;
  private final Reports reports;
  private final MeshJoin join;
  private final MeshStatus status;
  private final MeshListener listener;
  private final ConflictSurvey survey;
  private final MeshUpdate move;
  private final Weight weight;
  private final MeshBeacon beacon = new MeshBeacon();
  private final Report report = new Report();

  private long framesBefore;

  /** The slot of the next turn, and how many slots after it the beacon goes. */
  private long turnSlot;

  private int scatterSlots;

  /** Whether the next turn listens, for want of a second slot to scatter its beacon to. */
  private boolean listens;

  private boolean planned;
  private int moveSlots;
  private int plannedWindowSlots;
  private boolean hasWindow;
  private long windowEndSlot;
  private int holdFrames;
  private long changedSlot;
  private boolean owesReport;

  /**
   * Starts to listen at {@code nowNanos}.
   *
   * @param weight as {@link Weight} takes it
   * @param edgeErrorNanos how far a neighbour's beacon may be from this node's edges, drift aside
   */
  public MeshMac(
      MacContext node,
      NetworkSettings network,
      RulePort plugin,
      int weight,
      long edgeErrorNanos,
      long nowNanos) {
    slots = network.slots();
    link = node.link();
    random = node.random();
    reportFitsBeacon =
        link.mtuBytes() + ChecksumLink.CHECKSUM_BYTES >= MeshFormat.LONG_BEACON_BYTES;
    MeshParts parts = new MeshParts(node, network, edgeErrorNanos, nowNanos);
    clock = parts.clock;
    numbering = parts.numbering;
    table = parts.table;
    reports = parts.reports;
    join = parts.join;
    status = parts.status;
    listener = new MeshListener(node, network, parts);
    survey = new ConflictSurvey(slots, table);
    move =
        network.rule() instanceof PluginRule rule
            ? new PluginMove(network, rule, table, plugin, node.reporter())
            : new ForwardOnlyUpdate(network, random);
    this.weight = new Weight(weight);
    beacon.id = node.id();
    beacon.digest = SettingsFormat.digest(network);
    beacon.weight = this.weight.value();
    turnSlot = slots + (long) random.nextInt(2 * slots);
  }

  @Override
  public void placeAt(long edgeNanos) {
    turnSlot = clock.alignTo(edgeNanos);
    changedSlot = turnSlot;
    join.claim();
  }

  @Override
  public void takeOver(long frames, Rejoin rejoin) {
    framesBefore = frames;
    if (rejoin == Rejoin.NONE) {
      join.pause();
      turnSlot = slots;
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
  public long nextEdgeNanos() {
    return clock.edgeNanos(turnSlot + scatterSlots);
  }

  @Override
  public boolean hasWindow() {
    return hasWindow;
  }

  @Override
  public long windowEndNanos() {
    return clock.edgeNanos(windowEndSlot);
  }

  @Override
  public void onWindowUsed(double share) {
    weight.onWindowUsed(share);
  }

  @Override
  public int prepare(byte[] packet, boolean goodbye, boolean wantsWindow) {
    join.weighStrangers(table.frame(), 1 + status.conflicts());
    if (!phase().fires()) {
      return 0;
    }
    plan();
    beacon.goodbye = goodbye || !phase().fires();
    if (listens && !beacon.goodbye) {
      return 0;
    }
    long slot = turnSlot + scatterSlots;
    beacon.joined = join.isJoined();
    beacon.established = numbering.isEstablished();
    beacon.renumbered = numbering.isNews();
    beacon.frameNumber = clock.frameNumber(slot);
    beacon.slotInFrame = clock.commonPosition(slot);
    beacon.scatterSlots = scatterSlots;
    beacon.windowSlots = plannedWindowSlots;
    beacon.nextPosition = clock.commonPosition(turnSlot + moveSlots);
    beacon.ageFrames = clock.ageFrames(changedSlot, slot);
    beacon.degree = table.degree();
    reports.fill(report, slot);
    owesReport = !reportFitsBeacon && report.size() > 0 && !beacon.goodbye;
    int length = MeshFormat.write(beacon, packet);
    return link.finish(packet, reportFitsBeacon ? MeshFormat.append(report, packet) : length);
  }

  /** Decides on this turn's window, and on where to fire next. */
  private void plan() {
    planned = true;
    int position = Math.floorMod(turnSlot, slots);
    survey.survey(position, weight.value());
    join.onTurn(survey, table.degree() == 0);
    plannedWindowSlots = join.isJoined() ? survey.after : 0;
    int resolved = join.resolve(survey, position);
    if (resolved != MeshJoin.STAYS) {
      moveSlots = Math.floorMod(resolved - position, slots);
    } else if (join.isJoined()) {
      moveSlots = move.slots(survey, weight.value(), table.unchangedFrames());
    }
    if (weight.value() != beacon.weight) {
      table.markChanged();
    }
    if (moveSlots != 0 || weight.value() != beacon.weight) {
      changedSlot = turnSlot + scatterSlots;
    }
    beacon.weight = weight.value();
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
    boolean sent = outcome == Firing.SENT || outcome == Firing.LATE;
    owesReport &= sent;
    windowEndSlot = Math.min(turnSlot + plannedWindowSlots, clock.quietFromSlot(turnSlot));
    hasWindow =
        sent && !beacon.goodbye && holdFrames == 0 && windowEndSlot > turnSlot + scatterSlots;
    holdFrames = Math.max(0, holdFrames - 1);
    table.onFrame();
    clock.onFrame();
    numbering.onFrame(join.isJoined(), table.degree() == 0);
    status.endFrame(phase(), turnSlot, moveSlots, beacon.weight, survey);
    chooseNextTurn();
    planned = false;
    moveSlots = 0;
    plannedWindowSlots = 0;
  }

  private void chooseNextTurn() {
    long lastSlot = turnSlot + scatterSlots;
    int position = phase().fires() ? MeshJoin.STAYS : join.seek();
    if (position != MeshJoin.STAYS) {
      turnSlot = lastSlot + 1 + Math.floorMod(position - lastSlot - 1, slots);
      changedSlot = turnSlot;
    } else {
      boolean jumpsBack = planned && moveSlots >= survey.after && moveSlots > slots / 2;
      turnSlot += jumpsBack ? moveSlots : slots + moveSlots;
    }
    scatter();
  }

  /**
   * Two nodes that fire together cannot be told apart by anybody. So in a quiet frame, and while it
   * joins or nobody names it, a node sends every other beacon from a random slot of its gap.
   */
  private void scatter() {
    scatterSlots = 0;
    listens = false;
    boolean isJoining = phase() == Phase.JOINING && !status.isLonely();
    if (!phase().fires() || !(isJoining || status.isNamedByNone() || clock.isQuiet(turnSlot))) {
      return;
    }
    survey.survey(Math.floorMod(turnSlot, slots), weight.value());
    if (survey.after == 1) {
      // The slot may hold many that nobody can make out, so one that goes unnamed mostly listens.
      listens = random.nextInt(4) < (survey.isUnnamed && !isJoining ? 3 : 1);
    } else if (random.nextBoolean()) {
      // Never the frame's last slot, which would leave no time before the turn after it.
      scatterSlots = random.nextInt(Math.min(survey.after, Math.max(1, slots - 1)));
    }
  }

  @Override
  public void onPacket(byte[] packet, int rssiDbm, long startNanos, long readyNanos) {
    long edgeNanos = nextEdgeNanos();
    if (listener.onPacket(packet, rssiDbm, startNanos)
        && !clock.isWithinTolerance(nextEdgeNanos() - edgeNanos)) {
      hasWindow = false;
      holdFrames = HOLD_FRAMES;
    }
  }

  @Override
  public void onUntimedPacket(byte[] packet, long nowNanos) {
    listener.onUntimedPacket(packet, nowNanos);
  }
}
