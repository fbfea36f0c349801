package org.d3sync.internal.node;

import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.link.Protocol;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.routing.DataPath;

/** Events as sentences about the node, with the cure where there is one. */
final class EventWording {
  private EventWording() {}

  static String of(EventKind kind, int peerId) {
    String peer = peerId == NodeId.NONE ? "another node" : "node " + peerId;
    return switch (kind) {
      case JOINED -> "joined: " + peer + " hears it";
      case NEIGHBOUR_FOUND -> "hears " + peer;
      case NEIGHBOUR_LOST -> "no longer hears " + peer;
      case NEIGHBOUR_LEFT -> peer + " said goodbye";
      case COLLISION -> "shared its slot with " + peer + ", and looks for a new one";
      case SETTLED -> "settled: every gap on the ring is fair";
      case MESH_SETTLED -> "settled: its window is clear and has stopped moving";
      case UNSETTLED -> "no longer settled";
      case HEARS_NOBODY ->
          "hears nobody. If other nodes are running, compare their [radio] settings and"
              + " network.name, and check this node's antenna and supply";
      case HIDDEN_NODE ->
          "does not hear "
              + peer
              + ", which others hear: the two are hidden from each other, or their link is one-way. Bring them into range, or set network.rule = \"mesh\" on all nodes";
      case NOT_HEARD ->
          "hears "
              + peer
              + ", but is not heard in turn. Check this node's antenna, power and supply, and that node's receiver. If a hidden node drowns it, set network.rule = \"mesh\" on all nodes";
      case NOT_NAMED ->
          "hears "
              + peer
              + ", but no neighbour hears it in turn. Check this node's antenna, power and supply";
      case INTERFERENCE ->
          "hears "
              + peer
              + " only in quiet cells: a sender that is too far away to be heard shares that node's cells, and drowns it here. Shorten this link, send less, or lower the power of the nodes further away";
      case TOO_MANY_NODES ->
          "has more than 64 neighbours or 256 nodes within two hops, and may collide with the rest. Lower radio.power_dbm, or move some nodes to another channel";
      case TOO_MANY_ROUTES ->
          "has dropped its route to "
              + peer
              + ", which was in use: it keeps 1024. Send to fewer different nodes";
      case KEY_MISSING ->
          "hears sealed beacons of its network, and has no key. Copy the others' key file, and name it as network.key_file";
      case WRONG_KEY ->
          "hears sealed beacons of its network, and can open none. Most likely its key is not theirs: compare the fingerprints in `d3sync status`. Else they do not hear this node";
      case OTHERS_HAVE_NO_KEY ->
          "has a key, and hears only nodes of its network that have none. Give them its key file, or remove network.key_file here";
      case NO_FREE_SLOT -> Phase.FULL.meaning();
      case NO_ROOM_FOR_DATA ->
          "has messages to send, but no window that holds a packet. Unless beacons get lost,"
              + " raise network.slots or network.slot on all nodes";
      case NO_AIRTIME_FOR_DATA ->
          "has messages to send, but its beacons use up the band's duty cycle."
              + " Raise network.slots or network.slot on all nodes";
      case OVERLOADED ->
          "has turned messages away, or has had one waiting for "
              + DataPath.OVERDUE_FRAMES
              + " frames: more is sent than this node, a relay or the receiver can take."
              + " Send less, see that the receiver reads, or use a faster radio setting";
      case STORE_FAULT -> "cannot store messages";
      case SETTINGS_MISMATCH ->
          "hears "
              + peer
              + " with other slots, slot, alpha, rule or hop. Give all nodes the same [network] table and radio.hop";
      case OTHER_PROTOCOL ->
          "hears "
              + peer
              + " of a d3sync release with another protocol, and cannot work with it. This one speaks protocol "
              + Protocol.NUMBER
              + ". Install the same release on all nodes";
      case DUPLICATE_ID ->
          "hears another node with its own ID, " + peerId + ". Give one of them another node.id";
      case FOREIGN_BEACON ->
          "hears beacons of another network or format version, which can collide with its own."
              + " Check network.name, or move one network to another channel";
      case CORRUPT_BEACON ->
          "received a packet that is no beacon. If there are many, try another channel";
      case STALLED ->
          "woke too late for its slot. Give it real-time priority, lighten the host's load, or"
              + " raise node.host_latency";
      case AIRTIME_SPENT ->
          "left out a beacon to stay within the band's duty cycle. If this recurs, lengthen the frame";
      case RULE_FAILED ->
          "stayed put, as its plug-in rule threw. The node's log has the first stack trace";
      case RULE_LATE ->
          "stayed put, as its plug-in rule answered too late. Make the rule faster, or lengthen the slot";
      case RADIO_FAULT -> Phase.RADIO_FAULT.meaning();
      case RADIO_RESET -> "the radio works again";
      case PAUSED -> "paused by remote control";
      case RESUMED -> "resumed by remote control";
      case REJOINING -> "forgot the ring by remote control, and looks for a random slot";
      case SETTINGS_CHANGED -> "has other settings by remote control";
      case LOSS_CHANGED -> "drops another share of packets by remote control";
      case STOPPED -> "stopped";
    };
  }

  static String ofShortShare(long slotNanos) {
    return "has messages to send, but its share of the frame is too short for a beacon and a packet."
        + " Raise network.slots or network.slot on all nodes; a slot of "
        + slotNanos / 1_000_000
        + "ms would do";
  }

  /** Three slots for each node hold its beacon, and leave a relay some to take from the others. */
  static String ofTooFewSlots(int slots, int nodes) {
    return "has too few slots: %d nodes within two hops share %d. Set network.slots = %d on all nodes"
        .formatted(nodes, slots, 3 * nodes);
  }

  static String ofUnusedShare() {
    return "has messages to send, but no window that holds a packet, though its share of the frame"
        + " is long enough. Look for a neighbour whose beacons get lost, and for late wake-ups";
  }

  static String ofInjectedLoss(double share) {
    return share == 0
        ? "no longer drops packets on purpose"
        : "drops a share of " + share + " of the packets it receives, by remote control";
  }

  static String ofSettings(NetworkSettings network, boolean ofNodeFile) {
    return "has %s: %s slots of %s ms, alpha %s, rule %s"
        .formatted(
            ofNodeFile ? "its node file's settings again" : "unsaved settings by remote control",
            network.slots(),
            (double) network.slotNanos() / 1e6,
            network.alpha(),
            network.rule().key());
  }
}
