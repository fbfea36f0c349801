package org.d3sync.internal.lab.network;

import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.Reception;

/** Passes every call on to a driver. A subclass adds one fault. */
abstract class ForwardingRadio implements Radio {
  private final Radio radio;

  ForwardingRadio(Radio radio) {
    this.radio = radio;
  }

  @Override
  public void transmit() {
    radio.transmit();
  }

  @Override
  public void start() {
    radio.start();
  }

  @Override
  public void load(byte[] packet, int length) {
    radio.load(packet, length);
  }

  @Override
  public void cancel() {
    radio.cancel();
  }

  @Override
  public boolean isSending() {
    return radio.isSending();
  }

  @Override
  public boolean poll(Reception into) {
    return radio.poll(into);
  }

  @Override
  public long pollDeadlineNanos() {
    return radio.pollDeadlineNanos();
  }

  @Override
  public void stop() {
    radio.stop();
  }

  @Override
  public void tune(long frequencyHz) {
    radio.tune(frequencyHz);
  }

  @Override
  public long upkeepNanos() {
    return radio.upkeepNanos();
  }

  @Override
  public void keepUp() {
    radio.keepUp();
  }
}
