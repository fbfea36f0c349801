package org.d3sync.internal.lab.network;

import java.util.Arrays;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.routing.DataPort;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;

/**
 * A user who always has another broadcast for its neighbours, and tells the judge of those that
 * leave and arrive.
 */
final class SaturatedPort implements DataPort {
  private static final int MAX_UNDER_WAY = 16;

  private final int node;
  private final Judge judge;
  private final byte[] content;
  private boolean stopped;
  private int underWay;

  SaturatedPort(int node, int messageBytes, Judge judge) {
    this.node = node;
    this.judge = judge;
    content = new byte[messageBytes];
    Arrays.fill(content, (byte) node);
  }

  /** Returns itself for a new run of the node, which knows nothing of the last one's messages. */
  SaturatedPort afresh() {
    underWay = 0;
    return this;
  }

  void stop() {
    stopped = true;
  }

  @Override
  public boolean poll(Message into) {
    if (stopped || underWay == MAX_UNDER_WAY) {
      return false;
    }
    underWay++;
    into.set(Delivery.BROADCAST, NodeId.NONE, content, content.length);
    into.route(Port.DEFAULT, 1);
    return true;
  }

  @Override
  public void finished(long number, Outcome outcome) {
    underWay--;
    judge.onBroadcastSent(node);
  }

  @Override
  public boolean deliver(Message message) {
    judge.onDelivered(message.peerId() - SimNode.idOf(0));
    return true;
  }
}
