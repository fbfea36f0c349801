package org.d3sync.internal.node;

import org.d3sync.internal.hal.Reception;
import org.d3sync.internal.link.Link;
import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.link.Sealed;
import org.d3sync.internal.mac.Alarm;
import org.d3sync.internal.mac.Mac;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mac.ring.Beacon;
import org.d3sync.internal.mac.ring.BeaconFormat;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;

/**
 * The filter of a node without a key. It takes its network's sealed beacons for those of other
 * settings, and so gives way to them.
 */
final class OpenPacketFilter implements PacketFilter {
  private static final int MEMORY_FRAMES = 24;

  private final Link link;
  private final Alarm alarm;
  private int framesLeft;

  OpenPacketFilter(Link link, Reporter reporter) {
    this.link = link;
    alarm = new Alarm(reporter);
  }

  @Override
  public boolean admits(Reception packet, Mac mac, NetworkSettings network) {
    byte[] bytes = packet.bytes();
    if (packet.length() == 0 || !Sealed.isSealed(bytes[0])) {
      return true;
    }
    if (Sealed.plainKind(bytes[0]) != PacketKind.BEACON
        || packet.length() <= Beacon.LENGTH_BYTES
        || !link.isOwnBeacon(bytes)) {
      return framesLeft == 0;
    }
    framesLeft = MEMORY_FRAMES;
    alarm.raise(EventKind.KEY_MISSING, BeaconFormat.senderId(bytes));
    packet.set(
        bytes,
        0,
        link.finish(bytes, BeaconFormat.rewriteAsStrangers(bytes)),
        packet.startNanos(),
        packet.rssiDbm());
    return true;
  }

  @Override
  public void onTurn(Phase phase) {
    framesLeft = Math.max(0, framesLeft - 1);
    if (framesLeft == 0) {
      alarm.clear();
    }
  }

  @Override
  public Alarm alarm() {
    return alarm;
  }
}
