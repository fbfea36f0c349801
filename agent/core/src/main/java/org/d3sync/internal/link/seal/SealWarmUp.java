package org.d3sync.internal.link.seal;

import java.util.Arrays;
import java.util.List;
import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.link.Sealed;

/**
 * Seals and opens throw-away packets, so that the JVM has compiled the cipher before a beacon
 * depends on it.
 */
public final class SealWarmUp {
  private static final int ROUNDS = 400;
  private static final int TAG_BYTES = 4;

  private SealWarmUp() {}

  public static void run() {
    KeyRing keys = new KeyRing(List.of(new SharedKey(new byte[SharedKey.BYTES])));
    List<Sealer> pair =
        List.of(
            new Sealer(1, "warm-up", TAG_BYTES, () -> keys, 10, 0),
            new Sealer(2, "warm-up", TAG_BYTES, () -> keys, 20, 0));
    byte[] packet = new byte[Sealed.HELLO_BYTES + TAG_BYTES];
    for (int round = 0; round < ROUNDS; round++) {
      Sealer sender = pair.get(round % 2);
      Sealer receiver = pair.get(1 - round % 2);
      packet[0] = Sealed.HELLO;
      if (receiver.isAuthentic(packet, sender.seal(packet))) {
        receiver.onHello(packet);
      }
      Arrays.fill(packet, (byte) 0);
      packet[0] = PacketKind.DATA;
      packet[1] = Sealed.HELLO_BYTES;
      packet[4] = (byte) (1 + round % 2);
      if (receiver.isWhole(packet, sender.seal(packet))) {
        receiver.open(packet);
      }
    }
  }
}
