package org.d3sync.internal.lab.network;

import java.util.ArrayDeque;
import java.util.Queue;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.Reception;
import org.d3sync.internal.hal.SlotTimer;

/** A radio that also hears what an {@link Outsider} sends, which never overlaps another packet. */
final class InjectingRadio extends ForwardingRadio {
  private static final int FIFO_PACKETS = 3;
  private static final int RSSI_DBM = -60;

  private final SlotTimer timer;
  private final Queue<byte[]> intrusions = new ArrayDeque<>();

  InjectingRadio(Radio radio, SlotTimer timer) {
    super(radio);
    this.timer = timer;
  }

  void hear(byte[] packet) {
    if (intrusions.size() < FIFO_PACKETS) {
      intrusions.add(packet);
    }
  }

  @Override
  public boolean poll(Reception into) {
    if (super.poll(into)) {
      return true;
    }
    byte[] packet = intrusions.poll();
    if (packet != null) {
      into.set(packet, 0, packet.length, timer.nowNanos(), RSSI_DBM);
    }
    return packet != null;
  }
}
