package org.d3sync.internal.lab.network;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Queue;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.routing.DataPort;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;

/**
 * Carries the messages of a {@link CsmaSender}'s user in packets. Under flooding each packet
 * spreads by itself, as far as its hops allow: all but the receiver repeat it. Nothing is
 * acknowledged.
 */
final class Flooder {
  /** Kind, sender, receiver, number, port, length and part. */
  private static final int HEADER_BYTES = 11;

  private static final int RECEIVER_OFFSET = 3;

  /** In place of a receiver, a broadcast has the hops that it has left, as a negative number. */
  private static final int EVERYONE = Short.MIN_VALUE;

  private static final int LAST_HOP = -1;

  private static final int MAX_QUEUED_PACKETS = 64;
  private static final int MAX_REMEMBERED_MESSAGES = 4096;

  private record Header(short from, short number, byte port, short length) {}

  private static final class Assembly {
    final byte[] bytes;
    final BitSet parts = new BitSet();

    Assembly(int length) {
      bytes = new byte[length];
    }
  }

  private final int node;
  private final DataPort user;
  private final int partBytes;
  private final int copies;
  private final boolean relays;
  private final int firstNumber;
  private final Message message = new Message();
  private final Queue<byte[]> queue = new ArrayDeque<>();
  private final Map<Header, Assembly> heard = new LinkedHashMap<>();
  private long taken;

  Flooder(int node, DataPort user, int packetBytes, Baseline baseline, int firstNumber) {
    this.node = node;
    this.user = user;
    this.firstNumber = firstNumber;
    copies = baseline.copies();
    relays = baseline.rule() == BaselineRule.FLOODING;
    partBytes = packetBytes - HEADER_BYTES;
  }

  /** Returns whether there is a packet to send. It asks the user when nothing else waits. */
  boolean hasNext() {
    if (queue.isEmpty() && user.poll(message)) {
      int all = message.hops() == Message.ANY_HOPS ? EVERYONE : -message.hops();
      int to = message.peerId() == NodeId.NONE ? all : message.peerId() - SimNode.idOf(0);
      for (int part = 0; part < partsOf(message.length()); part++) {
        int from = part * partBytes;
        int bytes = Math.min(partBytes, message.length() - from);
        byte[] packet =
            ByteBuffer.allocate(HEADER_BYTES + bytes)
                .put((byte) PacketKind.DATA)
                .putShort((short) node)
                .putShort((short) to)
                .putShort((short) (firstNumber + taken))
                .put((byte) message.port())
                .putShort((short) message.length())
                .put((byte) part)
                .put(message.bytes(), from, bytes)
                .array();
        queue.addAll(Collections.nCopies(copies, packet));
      }
      user.finished(taken++, Outcome.SENT);
    }
    return !queue.isEmpty();
  }

  int nextBytes() {
    return queue.element().length;
  }

  byte[] next() {
    return queue.remove();
  }

  /** Takes a packet of another flooder. */
  void receive(byte[] packet) {
    ByteBuffer in = ByteBuffer.wrap(packet).position(1);
    short from = in.getShort();
    short to = in.getShort();
    Header header = new Header(from, in.getShort(), in.get(), in.getShort());
    int part = Byte.toUnsignedInt(in.get());
    Assembly assembly = assemblyOf(header);
    if (header.from == node || assembly.parts.get(part)) {
      return;
    }
    assembly.parts.set(part);
    in.get(assembly.bytes, part * partBytes, Math.min(partBytes, header.length - part * partBytes));
    if (relays && to != node && to != LAST_HOP) {
      in.putShort(RECEIVER_OFFSET, (short) (to < 0 ? to + 1 : to));
      int room = Math.max(0, MAX_QUEUED_PACKETS - queue.size());
      queue.addAll(Collections.nCopies(Math.min(copies, room), packet));
    }
    if ((to == node || to < 0) && assembly.parts.cardinality() == partsOf(header.length)) {
      Delivery delivery = to < 0 ? Delivery.BROADCAST : Delivery.ADDRESSED;
      message.set(delivery, SimNode.idOf(header.from), assembly.bytes, header.length);
      message.route(Byte.toUnsignedInt(header.port), Message.ANY_HOPS);
      message.number(0, header.number);
      user.deliver(message);
    }
  }

  private Assembly assemblyOf(Header header) {
    if (heard.size() > MAX_REMEMBERED_MESSAGES) {
      heard.remove(heard.keySet().iterator().next());
    }
    return heard.computeIfAbsent(header, unused -> new Assembly(header.length));
  }

  private int partsOf(int messageBytes) {
    return Math.max(1, (messageBytes + partBytes - 1) / partBytes);
  }
}
