package org.d3sync.internal.link.seal;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.hal.nrf24.Nrf24Settings;
import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.junit.jupiter.api.Test;

class SealedRadioTest {
  /** Equal plain text under a key and nonce that came twice would show as equal packets. */
  @Test
  void eachStartOfOneSetupSealsWithAnotherSalt() {
    SealedSettings settings = new SealedSettings(Nrf24Settings.DEFAULT);
    NetworkSettings network = new NetworkSettings("lab", 60, 10_000_000, 0.2, Rule.D3SYNC);
    KeyRing keys = new KeyRing(List.of(SharedKey.draw(new Random(1))));
    List<String> loaded = new ArrayList<>();
    Radio radio =
        spy(
            Radio.class,
            load -> loaded.add(HexFormat.of().formatHex((byte[]) load[0], 0, (int) load[1])));
    Random entropy = new Random(2);
    for (int start = 0; start < 3; start++) {
      byte[] packet = new byte[28];
      packet[0] = PacketKind.DATA;
      packet[1] = (byte) packet.length;
      new SealedRadio(
              radio,
              spy(SlotTimer.class, call -> {}),
              1,
              network.name(),
              network.tag(),
              settings,
              () -> keys,
              entropy)
          .load(packet, packet.length);
    }
    assertThat(loaded).hasSize(3).doesNotHaveDuplicates();
  }

  private static <T> T spy(Class<T> type, Consumer<Object[]> onCall) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              onCall.accept(arguments);
              return null;
            }));
  }
}
