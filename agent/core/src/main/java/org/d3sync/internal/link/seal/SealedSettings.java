package org.d3sync.internal.link.seal;

import java.util.Map;
import java.util.OptionalLong;
import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.Emission;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.RadioTiming;

/** A radio as the layers above its seal see it: with shorter packets, which take longer. */
public record SealedSettings(RadioSettings radio) implements RadioSettings {
  /** An allowance for sealing or opening a packet; not measured on a Pi. */
  private static final long CIPHER_NANOS = 40_000;

  private static final int SHORT_TAG_BYTES = 4;
  private static final int LONG_TAG_BYTES = 8;
  private static final int SHORT_PACKET_BYTES = 32;

  /** Returns what a seal adds to a packet: its tag. Its counter takes the checksum's place. */
  public int tagBytes() {
    return radio.maxPayloadBytes() <= SHORT_PACKET_BYTES ? SHORT_TAG_BYTES : LONG_TAG_BYTES;
  }

  @Override
  public String chip() {
    return radio.chip();
  }

  @Override
  public RadioTiming timing(int payloadBytes) {
    RadioTiming bare = radio.timing(payloadBytes + tagBytes());
    return new RadioTiming(
        bare.loadNanos() + CIPHER_NANOS,
        bare.sendLagNanos(),
        bare.airtimeNanos(),
        bare.reportLagNanos(),
        bare.readNanos() + CIPHER_NANOS,
        bare.turnaroundNanos(),
        bare.uncertaintyNanos());
  }

  @Override
  public int maxPayloadBytes() {
    return radio.maxPayloadBytes() - tagBytes();
  }

  @Override
  public int burstPackets() {
    return radio.burstPackets();
  }

  @Override
  public Emission emission() {
    return radio.emission();
  }

  @Override
  public RadioSettings nearest(Emission wanted) {
    return new SealedSettings(radio.nearest(wanted));
  }

  @Override
  public Map<String, Object> describe() {
    return radio.describe();
  }

  /** Opens the bare radio, for a {@link SealedRadio} to wrap. */
  @Override
  public Radio open(Board board) {
    return radio.open(board);
  }

  @Override
  public OptionalLong tuneNanos() {
    return radio.tuneNanos();
  }
}
