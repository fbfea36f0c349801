package org.d3sync.internal.transport;

import org.jspecify.annotations.Nullable;

/** Rejoins one sender's best-effort messages, whole or not at all, and reports those it lacks. */
final class DatagramReceiver {
  /** A stream that is heard this early in the node's life was under way before it. */
  private static final int STARTING_FRAMES = 2;

  /** But one that is no further on than this may as well have begun with it. */
  private static final int MAX_MISSED_AT_START = 64;

  /** A restarted sender listens and joins before it sends, which takes longer than this. */
  private static final int RESTART_FRAMES = 2;

  private static final int NO_RUN = -1;
  private static final int NONE_ABANDONED = Integer.MAX_VALUE;

  private final DataFormat format;
  private final TransportUser user;
  private final Delivery delivery;
  private final int senderId;
  private final RecentPackets recent = new RecentPackets();
  private @Nullable Message message;
  private int run = NO_RUN;
  private long heardFrame;

  /** The first message that has been neither delivered nor reported. */
  private int expected;

  private int fragments;

  /** The fragment at which the message before the expected one was given up. */
  private int abandonedIndex = NONE_ABANDONED;

  DatagramReceiver(DataFormat format, TransportUser user, Delivery delivery, int senderId) {
    this.format = format;
    this.user = user;
    this.delivery = delivery;
    this.senderId = senderId;
  }

  /** The frame counts from this node's start. */
  void onPacket(byte[] packet, long frame) {
    int sequence = DataFormat.firstField(packet);
    int fields = DataFormat.secondField(packet);
    int index = fields & format.markerIndex();
    int theirRun = fields / (2 * format.lastFragmentBit);
    boolean isNext = theirRun == run && sequence == expected && index == fragments;
    int hash = RecentPackets.hash(packet);
    if (!isNext && recent.contains(hash)) {

      return;
    }
    recent.add(hash);
    if (theirRun != run) {
      beginRun(theirRun, run == NO_RUN ? firstToReport(sequence, frame) : 0);
    } else if (isPast(sequence, index)) {
      if (sequence == ((expected - 1) & 0xFFFF)
          && index > abandonedIndex
          && index != format.markerIndex()) {
        heardFrame = frame;
        return;
      }
      if (frame - heardFrame < RESTART_FRAMES) {
        return;
      }
      beginRun(run, 0); // The sender has restarted, and drawn the same byte.
    }
    heardFrame = frame;
    int ahead = (sequence - expected) & 0xFFFF;
    if (ahead > 0) {
      giveUp(ahead);
    }
    if (index != format.markerIndex()) {
      append(packet, index, (fields & format.lastFragmentBit) != 0);
    }
  }

  /** Lets go of the buffer. A message that is half there will be reported when more comes. */
  void release() {
    message = null;
    fragments = 0;
  }

  private int firstToReport(int sequence, long frame) {
    return sequence > MAX_MISSED_AT_START && frame < STARTING_FRAMES ? sequence : 0;
  }

  private boolean isPast(int sequence, int index) {
    return (short) (sequence - expected) < 0 || (sequence == expected && index < fragments);
  }

  private void beginRun(int newRun, int first) {
    if (fragments > 0) {
      giveUp(1);
    }
    run = newRun;
    expected = first;
    abandonedIndex = NONE_ABANDONED;
  }

  private void append(byte[] packet, int index, boolean last) {
    if (message == null) {
      message = new Message();
    }
    if (fragments == 0) {
      message.begin(delivery, senderId);
      message.number = expected;
    }
    int bytes = DataFormat.contentBytes(packet);
    if (index != fragments++ || message.length() + bytes > format.settings.maxMessageBytes()) {
      giveUp(1);
      abandonedIndex = last ? NONE_ABANDONED : index;
      return;
    }
    message.append(packet, DataFormat.contentAt(packet[0]), bytes);
    if (!last) {
      return;
    }
    if (user.deliver(message)) {
      skip(1);
    } else {
      giveUp(1);
    }
  }

  private void giveUp(int count) {
    user.missed(senderId, delivery, expected, count);
    skip(count);
  }

  private void skip(int count) {
    expected = (expected + count) & 0xFFFF;
    fragments = 0;
    abandonedIndex = NONE_ABANDONED;
  }
}
