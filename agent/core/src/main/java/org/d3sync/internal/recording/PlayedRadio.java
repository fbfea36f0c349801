package org.d3sync.internal.recording;

import java.nio.charset.StandardCharsets;
import java.util.Objects;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.Reception;

/** A radio that receives, answers and fails as the recorded one did. */
record PlayedRadio(Playback playback) implements Radio {
  @Override
  public void start() {
    command(Kind.RADIO_START);
  }

  @Override
  public void load(byte[] packet, int length) {
    playback.decision(Kind.LOAD, 0, packet, length);
    failAsRecorded();
  }

  @Override
  public void transmit() {
    command(Kind.TRANSMIT);
  }

  @Override
  public void cancel() {
    command(Kind.CANCEL);
  }

  @Override
  public boolean isSending() {
    failAsRecorded();
    return playback.reading(Kind.SENDING) != 0;
  }

  @Override
  public boolean poll(Reception into) {
    command(Kind.POLL);
    Entry packet = playback.arrival(Kind.PACKET);
    if (packet == null) {
      return false;
    }
    byte[] bytes = Objects.requireNonNull(packet.bytes());
    into.set(bytes, 0, bytes.length, packet.timeNanos(), packet.rssiDbm());
    return true;
  }

  @Override
  public long pollDeadlineNanos() {
    failAsRecorded();
    return playback.reading(Kind.POLL_DEADLINE);
  }

  @Override
  public void stop() {
    command(Kind.RADIO_STOP);
  }

  @Override
  public void tune(long frequencyHz) {
    playback.decision(Kind.TUNE, frequencyHz, null, 0);
    failAsRecorded();
  }

  @Override
  public long upkeepNanos() {
    failAsRecorded();
    return playback.reading(Kind.UPKEEP_DUE);
  }

  @Override
  public void keepUp() {
    command(Kind.UPKEEP);
  }

  private void command(Kind kind) {
    playback.decision(kind);
    failAsRecorded();
  }

  private void failAsRecorded() {
    Entry fault = playback.arrival(Kind.RADIO_FAULT);
    if (fault != null) {
      byte[] message = Objects.requireNonNull(fault.bytes());
      throw new HardwareException(new String(message, StandardCharsets.UTF_8));
    }
  }
}
