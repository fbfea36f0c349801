package org.d3sync.internal.lab.network;

import org.d3sync.internal.routing.DataPort;
import org.d3sync.internal.routing.StoreView;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;

/** An agent's port, to which a user can be attached while the agent runs. */
final class SwitchedPort implements DataPort {
  DataPort user;

  SwitchedPort(DataPort user) {
    this.user = user;
  }

  @Override
  public boolean poll(Message into) {
    return user.poll(into);
  }

  @Override
  public boolean deliver(Message message) {
    return user.deliver(message);
  }

  @Override
  public void finished(long number, Outcome outcome) {
    user.finished(number, outcome);
  }

  @Override
  public void missed(int senderId, int onPort, Delivery delivery, int firstSequence, int count) {
    user.missed(senderId, onPort, delivery, firstSequence, count);
  }

  @Override
  public int queued() {
    return user.queued();
  }

  @Override
  public long stored() {
    return user.stored();
  }

  @Override
  public int storage() {
    return user.storage();
  }

  @Override
  public long resume(Message message) {
    return user.resume(message);
  }

  @Override
  public StoreView store() {
    return user.store();
  }

  @Override
  public boolean isGateway() {
    return user.isGateway();
  }

  @Override
  public void onFrame() {
    user.onFrame();
  }

  @Override
  public boolean wantsWindows() {
    return user.wantsWindows();
  }

  @Override
  public void windowOpened(long endNanos) {
    user.windowOpened(endNanos);
  }

  @Override
  public void turnOpened(long endNanos) {
    user.turnOpened(endNanos);
  }

  @Override
  public void frameBegan(long number, long frameNanos, long startNanos, double stretch, int epoch) {
    user.frameBegan(number, frameNanos, startNanos, stretch, epoch);
  }

  @Override
  public int takeRefusals() {
    return user.takeRefusals();
  }
}
