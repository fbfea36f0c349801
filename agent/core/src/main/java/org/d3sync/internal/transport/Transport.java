package org.d3sync.internal.transport;

import java.util.random.RandomGenerator;
import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.Link;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.mac.PeerTurns;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.Reporter;

/** One node's data path, between its user and its windows. */
public final class Transport {
  /** After so many windows with acknowledgements alone, a waiting message goes first. */
  private static final int MAX_PASSED_OVER_WINDOWS = 2;

  private final DataFormat format;
  private final MessagePool pool;
  private final TransportUser user;
  private final Reporter reporter;
  private final RandomGenerator random;
  private final int maxPacketBytes;
  private final DatagramSender broadcasts;
  private final Turns acknowledgers = new Turns();
  private final Turns senders = new Turns();
  private final PeerTable peers = new PeerTable(this::removeSources);
  private Turns prepared = senders;
  private boolean acknowledgedInFrame;
  private boolean acknowledgedInEarlierTurn;
  private boolean sentInFrame;
  private int passedOverWindows;
  private long frame;
  private long turnSlot;

  public Transport(
      Link link,
      TransportSettings settings,
      int id,
      TransportUser user,
      RandomGenerator random,
      Reporter reporter) {
    this.user = user;
    this.random = random;
    this.reporter = reporter;
    maxPacketBytes = link.mtuBytes() + ChecksumLink.CHECKSUM_BYTES;
    format = new DataFormat(link, settings, id);
    pool = new MessagePool(user, settings.buffers());
    broadcasts = datagramSender(PacketKind.BROADCAST, NodeId.NONE);
  }

  /** Returns the longest message that travels in one packet of this size. */
  public static int onePacketBytes(Delivery delivery, int packetBytes) {
    return DataFormat.room(
        delivery == Delivery.BROADCAST ? PacketKind.BROADCAST : PacketKind.ADDRESSED, packetBytes);
  }

  /** Takes what the user has, as far as there is room. Returns whether a window is needed. */
  public boolean collect() {
    for (Message message = pool.take(); message != null; message = pool.take()) {
      enqueue(message);
    }
    return senders.busy() > 0 || acknowledgers.busy() > 0;
  }

  /**
   * Returns whether all reliable messages for a neighbour have been begun and it is not holding any
   * back, or with {@link NodeId#NONE} whether no broadcast waits.
   */
  public boolean isFree(int peerId) {
    if (peerId == NodeId.NONE) {
      return !broadcasts.hasMessages();
    }
    Peer peer = peers.find(peerId);
    return peer == null || peer.reliableOut == null || !peer.reliableOut.isBackedUp();
  }

  /** Returns whether a reliable message for a neighbour awaits its outcome. */
  public boolean hasUnconfirmed(int peerId) {
    Peer peer = peers.find(peerId);
    return peer != null && peer.reliableOut != null && peer.reliableOut.isBusy();
  }

  private void enqueue(Message message) {
    if (message.delivery() == Delivery.BROADCAST) {
      broadcasts.add(message);
      return;
    }
    Peer peer = peers.get(message.peerId(), frame);
    if (message.delivery() == Delivery.ADDRESSED) {
      if (peer.addressedOut == null) {
        peer.addressedOut = datagramSender(PacketKind.ADDRESSED, peer.id);
      }
      peer.addressedOut.add(message);
    } else {
      if (peer.reliableOut == null) {
        int mark = format.settings.marksRequests() ? 1 + random.nextInt(0xFFFF) : Segments.NO_MARK;
        peer.reliableOut =
            new ReliableSender(
                format, pool, reporter, peer.id, mark, Segments.inFlight(maxPacketBytes));
        senders.add(peer.reliableOut);
      }
      peer.reliableOut.add(message);
    }
  }

  private DatagramSender datagramSender(int kind, int receiverId) {
    DatagramSender sender =
        new DatagramSender(format, pool, kind, receiverId, random.nextInt(format.runs()));
    senders.add(sender);
    return sender;
  }

  /**
   * Called as each frame begins, with or without a window.
   *
   * @param hadRoom whether the frame that ends had a window with time for a packet
   */
  public void onFrame(boolean hadRoom) {
    frame++;
    if (sentInFrame || senders.busy() == 0) {
      passedOverWindows = 0;
    } else if (acknowledgedInFrame) {
      passedOverWindows++;
    }
    sentInFrame = false;
    acknowledgedInFrame = false;
    acknowledgedInEarlierTurn = false;
    senders.onFrame(hadRoom);
  }

  /** Called as a turn for data begins in this slot. */
  public void onTurn(long slot, PeerTurns peers) {
    senders.onTurn(turnSlot, slot, peers);
    turnSlot = slot;
    acknowledgedInEarlierTurn = acknowledgedInFrame;
  }

  /**
   * Writes the next packet: acknowledgements first, then each sender in turn. Once a turn of this
   * frame has carried some, they go last, so that one answers many packets on a busy hop.
   *
   * @param maxBytes at least that of the smallest packet
   * @return its length, or 0 if there is none
   */
  public int prepare(byte[] packet, int maxBytes) {
    boolean sendersFirst =
        acknowledgedInEarlierTurn || (passedOverWindows >= MAX_PASSED_OVER_WINDOWS && !sentInFrame);
    prepared = sendersFirst ? senders : acknowledgers;
    int length = prepared.prepare(packet, maxBytes);
    if (length > 0) {
      return length;
    }
    prepared = sendersFirst ? acknowledgers : senders;
    return prepared.prepare(packet, maxBytes);
  }

  /** Says that the packet prepared last has left. Without this call it is prepared again. */
  public void sent() {
    reporter.count(Counter.DATA_SENT);
    prepared.sent();
    sentInFrame |= prepared == senders;
    acknowledgedInFrame |= prepared == acknowledgers;
  }

  /** Takes a packet that the link has passed. */
  public void onPacket(byte[] packet) {
    packet[0] = (byte) (packet[0] - format.settings.kindOffset());
    if (!DataFormat.hasWholeHeader(packet)) {
      reporter.count(Counter.DATA_CORRUPT);
      return;
    }
    reporter.count(Counter.DATA_HEARD);
    if (!format.isForThisNode(packet)) {
      return;
    }
    Peer peer = peers.get(DataFormat.sender(packet), frame);
    switch (packet[0]) {
      case PacketKind.BROADCAST -> {
        if (peer.broadcastsIn == null) {
          peer.broadcastsIn = new DatagramReceiver(format, user, Delivery.BROADCAST, peer.id);
        }
        peer.broadcastsIn.onPacket(packet, frame);
      }
      case PacketKind.ADDRESSED -> {
        if (peer.addressedIn == null) {
          peer.addressedIn = new DatagramReceiver(format, user, Delivery.ADDRESSED, peer.id);
        }
        peer.addressedIn.onPacket(packet, frame);
      }
      case PacketKind.RELIABLE -> {
        if (peer.reliableIn == null) {
          peer.reliableIn = new ReliableReceiver(format, user, peer.id, maxPacketBytes, random);
          acknowledgers.add(peer.reliableIn);
        }
        peer.reliableIn.onPacket(packet);
      }
      default -> {
        if (peer.reliableOut != null) {
          peer.reliableOut.onAcknowledgement(packet);
        }
      }
    }
  }

  private void removeSources(Peer peer) {
    senders.remove(peer.addressedOut);
    senders.remove(peer.reliableOut);
    acknowledgers.remove(peer.reliableIn);
  }
}
