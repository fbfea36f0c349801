package org.d3sync.internal.mac.mesh;

import org.d3sync.internal.mac.ConflictTable;
import org.d3sync.internal.mac.MacContext;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.SettingsFormat;

/** The state that a mesh node's sending and listening share. */
final class MeshParts {
  final int digest;
  final MeshClock clock;
  final SlotHash hash;
  final Numbering numbering = new Numbering();
  final Greeting greeting;
  final Hush hush = new Hush();
  final Knock knock = new Knock(hush);
  final ChannelCounts channels;
  final TwoHopTable table;
  final Reports reports;
  final ConflictTable strangers;
  final MeshJoin join;
  final MeshStatus status;

  MeshParts(MacContext node, NetworkSettings network, MeshSetup setup, long nowNanos) {
    int slots = network.slots();
    digest = SettingsFormat.digest(network, setup.hops());
    clock = new MeshClock(network, nowNanos, setup.edgeErrorNanos(), node.random());
    hash = new SlotHash(network, setup.hops());
    greeting = new Greeting(hash, clock.cells(), network.slotNanos(), setup.firingNanos());
    channels = new ChannelCounts(hash.channels());
    table = new TwoHopTable(slots, node.reporter());
    reports = new Reports(node.id(), slots, table, clock, node.random());
    strangers = new ConflictTable(digest);
    join =
        new MeshJoin(
            node, slots, hash.channels(), new Placement(slots, table, node.random()), strangers);
    status = new MeshStatus(slots, table, clock, strangers, channels, node.reporter());
  }
}
