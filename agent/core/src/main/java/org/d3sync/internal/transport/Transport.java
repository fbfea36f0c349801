package org.d3sync.internal.transport;

import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;
import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.Link;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.PeerTurns;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.Reporter;
import org.d3sync.internal.table.LongTable;
import org.d3sync.internal.table.Pool;
import org.jspecify.annotations.Nullable;

/** One node's hops: it packs the user's envelopes and its own acknowledgements into packets. */
public final class Transport {
  private static final int MAX_PEERS = 256;

  /** After so many turns with acknowledgements alone, envelopes go first. */
  private static final int MAX_PASSED_OVER_TURNS = 2;

  /** An acknowledgement waits so long for the airtime of a full packet, and then goes alone. */
  private static final int PATIENT_FRAMES = 3;

  private static final int USUAL_ACKNOWLEDGEMENT_BYTES = 8;

  /** Room for a prefix and the longest chunk. */
  private static final int SCRATCH_BYTES = 264;

  final TransportUser user;
  final Reporter reporter;
  final Envelopes envelopes;
  final EnvelopeFormat format;
  final Pool<Crossing> crossings = new Pool<>(32, Crossing::new);
  final Pool<Assembly> assemblies = new Pool<>(24, Assembly::new);
  final OpenBroadcasts broadcasts = new OpenBroadcasts();
  final byte[] scratch = new byte[SCRATCH_BYTES];

  private final int id;
  private final Link link;
  private final RandomGenerator random;
  private final PacketReader reader;
  private final PacketWriter writer = new PacketWriter();
  private final LongTable<Peer> peers = new LongTable<>();

  /** The receivers that may be busy, in the order of their turns. */
  private final List<HopReceiver> receivers = new ArrayList<>(16);

  /** The acknowledgements that the packet prepared last has a part of. */
  private final List<Acknowledgement> unsent = new ArrayList<>(16);

  private long turnSlot;
  private boolean acknowledgedInTurn;
  private boolean carriedInTurn;
  private int passedOverTurns;

  public Transport(
      Link link,
      int id,
      Envelopes envelopes,
      TransportUser user,
      RandomGenerator random,
      Reporter reporter) {
    this.link = link;
    this.id = id;
    this.envelopes = envelopes;
    this.user = user;
    this.random = random;
    this.reporter = reporter;
    format = new EnvelopeFormat(id, envelopes);
    reader = new PacketReader(id, this);
  }

  /**
   * Returns the longest message of port 0 that travels to a neighbour in one packet of this size.
   */
  public static int onePacketBytes(Delivery delivery, int packetBytes) {
    return Chunk.roomIn(packetBytes)
        - switch (delivery) {
          case BROADCAST -> ShortBroadcast.HEADER_BYTES;
          case ADDRESSED -> plainBytes(Envelope.Type.DATAGRAM);
          case RELIABLE -> plainBytes(Envelope.Type.RELIABLE);
        };
  }

  private static int plainBytes(Envelope.Type type) {
    return Crossing.wholeBytes(NodeId.MIN, EnvelopeFormat.leastHeaderBytes(type));
  }

  /** Returns how much of a long message for one node each packet of this size carries. */
  public static int fragmentBytes(int packetBytes) {
    return Crossing.fragmentBytes(NodeId.MIN, Chunk.roomIn(packetBytes));
  }

  /** Returns the most content of an envelope of routes that fits into so much of a packet. */
  public static int roomForRoutes(int roomBytes) {
    return roomBytes
        - Crossing.wholeBytes(NodeId.NONE, EnvelopeFormat.leastHeaderBytes(Envelope.Type.ROUTES));
  }

  Peer peer(int peerId) {
    Peer peer = peers.use(peerId);
    if (peer == null) {
      forgetQuietest();
      peer = new Peer(peerId, assemblies);
      peers.add(peerId, peer);
    }
    return peer;
  }

  private void forgetQuietest() {
    for (var each = peers.first(); each != null && peers.size() >= MAX_PEERS; each = each.later()) {
      Peer peer = each.value();
      if (peer.sender == null || !peer.sender.isBusy()) {
        peer.clear();
        receivers.remove(peer.receiver);
        peers.remove(peer.id);
        return;
      }
    }
  }

  HopSender senderTo(int peerId) {
    Peer peer = peer(peerId);
    if (peer.sender == null) {
      peer.sender = new HopSender(peerId, random.nextInt(Chunk.NUMBERS));
    }
    return peer.sender;
  }

  /** The caller is about to make it busy. */
  HopReceiver receiverFrom(int peerId) {
    Peer peer = peer(peerId);
    if (peer.receiver == null) {
      peer.receiver = new HopReceiver(this, peerId);
    }
    if (!peer.receiver.isBusy() && !receivers.contains(peer.receiver)) {
      receivers.add(peer.receiver);
    }
    return peer.receiver;
  }

  @Nullable Envelope read(byte[] bytes, int length, int senderId, boolean isForAll) {
    Envelope envelope = format.read(bytes, length, senderId, isForAll);
    if (envelope == null) {
      reporter.count(Counter.DATA_CORRUPT);
    }
    return envelope;
  }

  /** Returns in how many turns running a neighbour could have answered, and has not. */
  public int unansweredTries(int peerId) {
    Peer peer = peers.get(peerId);
    return peer == null || peer.sender == null ? 0 : peer.sender.unansweredTries();
  }

  /** Returns the frames since the first of the {@link #unansweredTries}. */
  public int unansweredFrames(int peerId) {
    Peer peer = peers.get(peerId);
    return peer == null || peer.sender == null ? 0 : peer.sender.unansweredFrames();
  }

  /** Returns whether it needs turns for itself. */
  public boolean isBusy() {
    while (!receivers.isEmpty() && !receivers.get(0).isBusy()) {
      receivers.remove(0);
    }
    return !receivers.isEmpty();
  }

  /** Returns the size of a packet for the acknowledgements and so many bytes of the user's. */
  public int wantedPacketBytes(int userBytes) {
    int bytes = 0;
    boolean isOverdue = false;
    for (int i = 0; i < receivers.size(); i++) {
      Acknowledgement acknowledgement = receivers.get(i).acknowledgement;
      bytes += acknowledgement.isOwed() ? USUAL_ACKNOWLEDGEMENT_BYTES : 0;
      isOverdue |= acknowledgement.isOwed() && acknowledgement.owedFrames() >= PATIENT_FRAMES;
    }
    bytes += isOverdue ? 0 : userBytes;
    return bytes == 0 ? 0 : Chunk.FIRST_AT + bytes + ChecksumLink.CHECKSUM_BYTES;
  }

  /** Takes back a packet that was prepared and has not left. Call it before all else of a step. */
  public void takeBack() {
    writer.takeBack();
    for (int i = 0; i < unsent.size(); i++) {
      unsent.get(i).owe();
      HopReceiver receiver = receiverFrom(unsent.get(i).peerId);
      if (!receivers.contains(receiver)) {
        receivers.add(receiver);
      }
    }
    unsent.clear();
  }

  /** Called as each frame begins, with or without a window. */
  public void onFrame() {
    for (var each = peers.first(); each != null; each = each.later()) {
      each.value().onFrame();
    }
  }

  /** Called as a turn for data begins in this slot. */
  public void onTurn(long slot, PeerTurns turns) {
    int askingBytes = fragmentBytes(link.mtuBytes() + ChecksumLink.CHECKSUM_BYTES);
    for (var each = peers.first(); each != null; each = each.later()) {
      HopSender sender = each.value().sender;
      if (sender != null) {
        // Two short packets cost little, and hold most short messages whole.
        sender.onTurn(turnSlot, slot, turns, Math.max(askingBytes, Math.min(2 * askingBytes, 64)));
      }
    }
    for (int i = 0; i < receivers.size(); i++) {
      receivers.get(i).retry();
    }
    passedOverTurns = acknowledgedInTurn && !carriedInTurn ? passedOverTurns + 1 : 0;
    acknowledgedInTurn = false;
    carriedInTurn = false;
    turnSlot = slot;
  }

  /**
   * Writes the next packet, which is on the air by {@code airNanos}.
   *
   * @return its length, or 0 if there is none
   */
  public int prepare(byte[] packet, int maxBytes, long airNanos) {
    takeBack();
    writer.begin(packet, maxBytes, id, airNanos);
    if (passedOverTurns >= MAX_PASSED_OVER_TURNS && !carriedInTurn) {
      user.fill(writer);
    }
    acknowledge();
    user.fill(writer);
    return writer.isEmpty() ? 0 : link.finish(packet, writer.length());
  }

  private void acknowledge() {
    for (int left = receivers.size(); left > 0; left--) {
      HopReceiver receiver = receivers.get(0);
      int before = writer.length();
      boolean isDone = receiver.acknowledgement.write(writer);
      if (writer.length() > before) {
        unsent.add(receiver.acknowledgement);
      }
      if (!isDone) {
        return;
      }
      receivers.remove(0);
      if (receiver.isBusy()) {
        receivers.add(receiver);
      }
    }
  }

  /** Says that the packet prepared last has left. */
  public void sent() {
    reporter.count(Counter.DATA_SENT);
    acknowledgedInTurn |= !unsent.isEmpty();
    carriedInTurn |= writer.carriesEnvelopes();
    unsent.clear();
    writer.onSent();
  }

  /** Takes a packet that the link has passed, and that was on the air no earlier than this. */
  public void onPacket(byte[] packet, long airNanos) {
    reporter.count(reader.read(packet, airNanos) ? Counter.DATA_HEARD : Counter.DATA_CORRUPT);
  }
}
