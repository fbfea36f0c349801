package org.d3sync.internal.transport;

import java.util.Arrays;
import java.util.BitSet;
import java.util.random.RandomGenerator;
import org.d3sync.internal.link.BigEndian;
import org.d3sync.internal.link.PacketKind;

/**
 * Puts one node's reliable segments in order, and acknowledges them. A message counts as
 * acknowledged only once the inbox has taken it, so a full inbox holds the sender back.
 */
final class ReliableReceiver implements PacketSource {
  private static final int ABSENT = -1;
  private static final int LAST_BLOCK = 0x80;

  private final DataFormat format;
  private final TransportUser user;
  private final int senderId;
  private final RandomGenerator random;
  private final int room;
  private final byte[] contents;
  private final int[] lengths;
  private final BitSet lasts;
  private final Message message = new Message();
  private int session = Segments.NO_SESSION;

  /** All segments before this one are in the message or delivered. */
  private long expected;

  /** No segment from this one on has arrived. */
  private long end;

  private long delivered;
  private boolean owesAcknowledgement;
  private int block;
  private int mark = Segments.NO_MARK;

  ReliableReceiver(
      DataFormat format,
      TransportUser user,
      int senderId,
      int maxPacketBytes,
      RandomGenerator random) {
    this.format = format;
    this.user = user;
    this.senderId = senderId;
    this.random = random;
    room = DataFormat.room(PacketKind.RELIABLE, Segments.peerPacketBytes(maxPacketBytes));
    lengths = new int[Segments.inFlight(maxPacketBytes)];
    lasts = new BitSet(lengths.length);
    contents = new byte[lengths.length * room];
  }

  void onPacket(byte[] packet) {
    owesAcknowledgement = true;
    block = 0;
    int theirSession = DataFormat.firstField(packet);
    int bytes = DataFormat.contentBytes(packet);
    if (theirSession == Segments.NO_SESSION) {
      // Never the last one's name, which a sender that has given up may still hear of.
      begin(1 + (session + random.nextInt(0xFFFE)) % 0xFFFF);
      mark = DataFormat.secondField(packet);
    } else if (theirSession != session || bytes > room) {
      begin(Segments.NO_SESSION);
    } else {
      int number = DataFormat.secondField(packet);
      long ahead = (number - expected) & Segments.MASK;
      if (ahead < lengths.length) {
        int index = index(expected + ahead);
        System.arraycopy(
            packet, DataFormat.contentAt(PacketKind.RELIABLE), contents, index * room, bytes);
        lengths[index] = bytes;
        lasts.set(index, (number & Segments.LAST) != 0);
        end = Math.max(end, expected + ahead + 1);
      }
      drain();
    }
  }

  private void begin(int newSession) {
    session = newSession;
    expected = 0;
    end = 0;
    delivered = 0;
    Arrays.fill(lengths, ABSENT);
    message.begin(Delivery.RELIABLE, senderId);
  }

  private void drain() {
    for (int index = index(expected); lengths[index] != ABSENT; index = index(++expected)) {
      int before = message.length();
      if (before + lengths[index] > format.settings.maxMessageBytes()) {
        begin(Segments.NO_SESSION);
        return;
      }
      message.append(contents, index * room, lengths[index]);
      if (lasts.get(index)) {
        message.number = delivered;
        if (!user.deliver(message)) {
          message.truncate(before);
          return;
        }
        delivered++;
        message.begin(Delivery.RELIABLE, senderId);
      }
      lengths[index] = ABSENT;
    }
  }

  @Override
  public boolean isBusy() {
    return owesAcknowledgement;
  }

  @Override
  public int prepare(byte[] packet, int maxBytes) {
    if (!owesAcknowledgement) {
      return 0;
    }
    int at = DataFormat.contentAt(PacketKind.ACK);
    long first = expected + (long) block * format.blockSegments;
    int bits = (int) Math.max(0, Math.min(end - first, format.blockSegments));
    int bytes = (bits + Byte.SIZE - 1) / Byte.SIZE;
    packet[at] = (byte) (isLastBlock() ? block | LAST_BLOCK : block);
    Arrays.fill(packet, at + 1, at + 1 + bytes, (byte) 0);
    for (int bit = 0; bit < bits; bit++) {
      if (lengths[index(first + bit)] != ABSENT) {
        int byteAt = at + 1 + bit / Byte.SIZE;
        packet[byteAt] = (byte) (packet[byteAt] | (1 << (bit % Byte.SIZE)));
      }
    }
    boolean fresh = session != Segments.NO_SESSION && end == 0;
    if (fresh && mark != Segments.NO_MARK) {
      BigEndian.put(packet, at + 1, Segments.MARK_BYTES, mark);
      bytes = Segments.MARK_BYTES;
    }
    int number = (int) (expected & Segments.MASK) | (fresh ? Segments.FRESH : 0);
    return format.finish(packet, PacketKind.ACK, senderId, session, number, 1 + bytes);
  }

  @Override
  public void sent() {
    owesAcknowledgement = !isLastBlock();
    block++;
  }

  private boolean isLastBlock() {
    return end <= expected + (block + 1L) * format.blockSegments;
  }

  private int index(long number) {
    return (int) (number % lengths.length);
  }
}
