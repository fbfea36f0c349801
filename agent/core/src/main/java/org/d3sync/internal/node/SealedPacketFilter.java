package org.d3sync.internal.node;

import java.util.Arrays;
import org.d3sync.internal.hal.Reception;
import org.d3sync.internal.link.BigEndian;
import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.Link;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.link.Sealed;
import org.d3sync.internal.mac.Alarm;
import org.d3sync.internal.mac.HopPlan;
import org.d3sync.internal.mac.Mac;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mac.SettingsFormat;
import org.d3sync.internal.mac.ring.BeaconFormat;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;
import org.jspecify.annotations.Nullable;

/**
 * The filter of a node with a key. A node that has joined acts on authentic packets alone. One that
 * has not can have no sessions yet, and must go by beacons that nobody vouches for to find a free
 * slot; but none of those can tell it to be silent.
 */
final class SealedPacketFilter implements PacketFilter {
  /** Sessions take a frame or two. A node that has none after this many is unlikely to get one. */
  private static final int ALARM_FRAMES = 12;

  /** A node that such beacons have kept from joining for so long goes without them for a while. */
  private static final int MAX_WAIT_FRAMES = 24;

  private static final int DISTRUST_FRAMES = 48;

  private final int id;
  private final HopPlan hops;
  private final Link link;
  private final Reporter reporter;
  private final Alarm alarm;
  private @Nullable NetworkSettings digested;
  private int digest;
  private boolean wantsHello;
  private boolean wasSilent;
  private long admittedStartNanos = Reception.UNTIMED;
  private @Nullable EventKind suspicion;
  private boolean heardUnproven;
  private int suspiciousFrames;
  private int quietFrames;
  private int waitedFrames;
  private int distrustFrames;

  SealedPacketFilter(int id, HopPlan hops, Link link, Reporter reporter) {
    this.hops = hops;
    this.id = id;
    this.link = link;
    this.reporter = reporter;
    alarm = new Alarm(reporter);
  }

  @Override
  public boolean admits(Reception packet, Mac mac, NetworkSettings network) {
    byte[] bytes = packet.bytes();
    if (bytes[0] == Sealed.NOTICE) {
      onNotice(bytes);
      return false;
    }
    if (Sealed.isSealed(bytes[0])) {
      return admitsUnproven(packet, mac, network);
    }
    if (bytes[0] != PacketKind.BEACON) {
      return true;
    }
    suspicion = null;
    suspiciousFrames = 0;
    // The seal gives a beacon again once it can vouch for it.
    return packet.startNanos() == Reception.UNTIMED || packet.startNanos() != admittedStartNanos;
  }

  private void onNotice(byte[] notice) {
    wantsHello = (notice[1] & Sealed.WANTS_HELLO) != 0;
    reporter.add(Counter.SEAL_FAILURES, BigEndian.get(notice, 2, 2));
    if ((notice[1] & Sealed.HEARD_OPEN) != 0) {
      suspect(EventKind.OTHERS_HAVE_NO_KEY);
    }
  }

  private void suspect(EventKind cause) {
    suspicion = cause;
    quietFrames = 0;
  }

  @SuppressWarnings("ReferenceEquality") // Only to spare the digest's allocations.
  private int digestOf(NetworkSettings network) {
    if (network != digested) {
      digested = network;
      digest = SettingsFormat.digest(network, hops);
    }
    return digest;
  }

  private boolean admitsUnproven(Reception packet, Mac mac, NetworkSettings network) {
    byte[] bytes = packet.bytes();
    bytes[0] = (byte) Sealed.plainKind(bytes[0]);
    boolean isBeacon = bytes[0] == PacketKind.BEACON;
    EventKind mismatch = isBeacon ? BeaconFormat.mismatch(bytes, digestOf(network)) : null;
    if (isBeacon) {
      suspect(mismatch == EventKind.OTHER_PROTOCOL ? mismatch : EventKind.WRONG_KEY);
    }
    if (mac.phase() == Phase.JOINED || distrustFrames > 0) {
      if (isBeacon && packet.startNanos() != Reception.UNTIMED) {
        mac.onUnprovenBeacon(bytes, packet.startNanos());
      }
      return false;
    }
    if (!isBeacon) {
      return true;
    }
    if (mismatch != null || BeaconFormat.senderId(bytes) == id || BeaconFormat.isGoodbye(bytes)) {
      return false;
    }
    heardUnproven = true;
    admittedStartNanos = packet.startNanos();
    BeaconFormat.withdrawClaims(bytes);
    link.finish(bytes, ChecksumLink.beaconContentBytes(bytes));
    return true;
  }

  @Override
  public void onTurn(Phase phase) {
    wasSilent |= !phase.fires();
    // Firing is no success yet: a made-up beacon can drive a node from each slot that it takes.
    // But with the wrong key a node never joins, and only such beacons keep it out of the way.
    boolean seemsLockedOut = suspiciousFrames == ALARM_FRAMES;
    boolean rests = phase == Phase.JOINED || (phase.fires() && seemsLockedOut);
    waitedFrames = rests ? 0 : waitedFrames + (heardUnproven ? 1 : 0);
    heardUnproven = false;
    distrustFrames = Math.max(0, distrustFrames - 1);
    if (waitedFrames == MAX_WAIT_FRAMES) {
      waitedFrames = 0;
      distrustFrames = DISTRUST_FRAMES;
    }
    suspicion = ++quietFrames > ALARM_FRAMES ? null : suspicion;
    suspiciousFrames = suspicion == null ? 0 : Math.min(suspiciousFrames + 1, ALARM_FRAMES);
    if (suspicion != null && suspiciousFrames == ALARM_FRAMES) {
      alarm.raise(suspicion, NodeId.NONE);
    } else {
      alarm.clear();
    }
  }

  @Override
  public int prepareHello(byte[] packet, int peerId) {
    if (!wantsHello && peerId == NodeId.NONE) {
      return 0;
    }
    wantsHello = false;
    Arrays.fill(packet, 0, Sealed.HELLO_BYTES, (byte) 0);
    packet[0] = Sealed.HELLO;
    packet[1] = wasSilent ? Sealed.AFTER_SILENCE : 0;
    BigEndian.put(packet, Sealed.PEER_AT, 3, peerId);
    wasSilent = false;
    return Sealed.HELLO_BYTES;
  }

  @Override
  public Alarm alarm() {
    return alarm;
  }
}
