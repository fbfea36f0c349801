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
import org.d3sync.internal.link.Sealed;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SealedRadioTest {
  /** All hellos have one key, so their nonces must differ. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void eachStartAndEachCloneSealsWithAnotherSalt(boolean areClones) {
    SealedSettings settings = new SealedSettings(Nrf24Settings.DEFAULT);
    NetworkSettings network = new NetworkSettings("lab", 60, 10_000_000, 0.2, Rule.D3SYNC);
    KeyRing keys = new KeyRing(List.of(SharedKey.draw(new Random(1))));
    List<String> loaded = new ArrayList<>();
    Radio radio =
        spy(
            Radio.class,
            load ->
                loaded.add(
                    HexFormat.of()
                        .formatHex(
                            (byte[]) load[0],
                            SealFormat.HELLO_SALT_AT,
                            SealFormat.HELLO_COUNTER_AT)));
    Random entropy = new Random(2);
    for (int start = 0; start < 3; start++) {
      byte[] packet = new byte[28];
      packet[0] = Sealed.HELLO;
      new SealedRadio(
              radio,
              spy(SlotTimer.class, call -> {}),
              areClones ? start + 1 : 1,
              network.name(),
              network.tag(),
              settings,
              () -> keys,
              areClones ? new Random(2) : entropy)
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
