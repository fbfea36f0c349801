package org.d3sync.internal.mac;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.util.List;
import org.d3sync.internal.link.Crc16;
import org.junit.jupiter.api.Test;

class SettingsFormatTest {
  private static final NetworkSettings USUAL = NetworkSettings.of("lab", 60, 10_000_000);
  private static final NetworkSetting<Long> LATER =
      new NetworkSetting<>("hold", new ValueRange.Nanos(0, 100), 8L);

  @Test
  void theDigestIsOfTheProtocolAndEverySetting() {
    String text = "slots=60\nslot_ns=10000000\nalpha=0x1.999999999999ap-3\nrule=d3sync\n";
    assertThat(SettingsFormat.write(USUAL)).asString(StandardCharsets.UTF_8).isEqualTo(text);
    assertThat(SettingsFormat.digest(USUAL))
        .isEqualTo(Crc16.of(("protocol=5\n" + text).getBytes(StandardCharsets.UTF_8)))
        .isNotEqualTo(SettingsFormat.digest(USUAL.with(LATER, 8L)));
  }

  @Test
  void settingsAreReadBackUnlessOneIsUnknownOrOutOfRange() {
    NetworkSettings other = new NetworkSettings("lab", 4096, 12_345_678, 0.1 + 0.2, Rule.SWEEP);
    assertThat(SettingsFormat.read(USUAL, SettingsFormat.write(other))).contains(other);
    for (String bad : List.of("hold_ns=9", "slots=4097", "slots=many", "slots")) {
      assertThat(SettingsFormat.read(USUAL, bad.getBytes(StandardCharsets.UTF_8)))
          .as(bad)
          .isEmpty();
    }
  }
}
