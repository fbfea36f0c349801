package org.d3sync.internal.transport;

import java.util.ArrayDeque;
import java.util.Queue;

/** Sends the best-effort messages for one address, split into numbered fragments. */
final class DatagramSender implements PacketSource {

  private final DataFormat format;
  private final MessagePool pool;
  private final int kind;
  private final int receiverId;
  private final int run;
  private final Queue<Message> queue;
  private int sequence;
  private int fragment;
  private int sentBytes;
  private int preparedBytes;
  private int markersLeft;
  private boolean sentInThisFrame;

  /** The run is a random byte by which receivers tell that the numbering has begun again. */
  DatagramSender(DataFormat format, MessagePool pool, int kind, int receiverId, int run) {
    this.format = format;
    queue = new ArrayDeque<>(format.settings.buffers());
    this.pool = pool;
    this.kind = kind;
    this.receiverId = receiverId;
    this.run = run;
  }

  void add(Message message) {
    queue.add(message);
  }

  boolean hasMessages() {
    return !queue.isEmpty();
  }

  @Override
  public void onFrame(boolean hadRoom) {
    sentInThisFrame = false;
  }

  @Override
  public boolean isBusy() {
    return hasMessages() || markersLeft > 0;
  }

  @Override
  public int prepare(byte[] packet, int maxBytes) {
    Message message = queue.peek();
    if (message == null) {
      return markersLeft > 0 && !sentInThisFrame ? finish(packet, format.markerIndex(), 0) : 0;
    }
    preparedBytes = Math.min(message.length() - sentBytes, DataFormat.room(kind, maxBytes));
    System.arraycopy(message.bytes(), sentBytes, packet, DataFormat.contentAt(kind), preparedBytes);
    boolean last = sentBytes + preparedBytes == message.length();
    return finish(packet, last ? fragment | format.lastFragmentBit : fragment, preparedBytes);
  }

  private int finish(byte[] packet, int index, int contentBytes) {
    return format.finish(
        packet,
        kind,
        receiverId,
        sequence,
        (run * 2 * format.lastFragmentBit) | index,
        contentBytes);
  }

  @Override
  public void sent() {
    sentInThisFrame = true;
    if (queue.isEmpty()) {
      markersLeft--;
      return;
    }
    fragment++;
    sentBytes += preparedBytes;
    if (sentBytes == queue.element().length()) {
      pool.finish(queue.remove(), Outcome.SENT);
      sequence = (sequence + 1) & 0xFFFF;
      fragment = 0;
      sentBytes = 0;
      markersLeft = format.settings.markers();
    }
  }
}
