package org.d3sync.internal.cli.setup;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.d3sync.internal.cli.Cli;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckCommandTest {
  private static final String EXAMPLE = "../../docs/examples/node.toml";
  private static final String RADIO = "[radio]\nboard = 'nrf24'\n";

  @TempDir Path directory;

  @Test
  void showsTheSettingsAndTheBudget() {
    Cli check = Cli.run("check", EXAMPLE);
    assertThat(check.code()).isZero();
    assertThat(check.err()).isEmpty();
    assertThat(check.out().replaceAll(" +", " "))
        .contains(
            "name pi-03",
            "slot 10ms",
            "ce_pin GPIO 22",
            "url tcp://127.0.0.1:1883",
            "beacon on the air 0.320 ms",
            "frame 600ms (60 x 10ms)",
            "0.0533 % of the time, or 1.92s in an hour",
            "The file is valid")
        .doesNotContain("Warning");
  }

  @Test
  void showsLongKeysUnusedPinsAndRemoteControl() throws IOException {
    Cli check =
        check(
            "[radio]\nboard = 'adafruit-rfm9x'\nregion = 'EU868'\nantenna_gain_dbi = 5.5\n"
                + "[mqtt]\nurl = 'tcp://127.0.0.1'\ncontrol = true");
    assertThat(check.out().replaceAll(" +", " "))
        .contains("spreading_factor 7", "cs_pin none", "antenna_gain_dbi 5.5", "control true");
  }

  @Test
  void jsonHoldsTheSameWithUnitsInItsKeys() throws IOException {
    JsonObject report = check(RADIO + "rate_kbps = 250\n[network]\nslots = 100", "--json").json();
    assertThat(report.get("mqtt").isJsonNull()).isTrue();
    assertThat(number(report, "network", "slot_ns")).isEqualTo(10_000_000);
    assertThat(number(report, "radio", "rate_kbps")).isEqualTo(250);
    assertThat(number(report, "timing", "frame_ns")).isEqualTo(1_000_000_000);
    // Preamble, address, payload and CRC are 40 bytes, at 4 us a bit, 3600 times an hour.
    assertThat(number(report, "airtime", "beacon_ns")).isEqualTo(1_280_000);
    assertThat(number(report, "airtime", "per_hour_ns")).isEqualTo(4_608_000_000L);
    long sumNanos =
        report.getAsJsonObject("timing").getAsJsonObject("budget").asMap().values().stream()
            .mapToLong(JsonElement::getAsLong)
            .sum();
    long shortestNanos = number(report, "timing", "shortest_slot_ns");
    assertThat(shortestNanos).isBetween(sumNanos, sumNanos + 10_000);
    assertThat(number(report, "timing", "spare_ns")).isEqualTo(10_000_000 - shortestNanos);
  }

  @Test
  void aSlotThatIsTooShortExitsWith2AndTheBudget() throws IOException {
    Cli check = check(RADIO + "[network]\nslot = '1ms'", "--json");
    assertThat(check.code()).isEqualTo(2);
    assertThat(check.out()).isEmpty();
    assertThat(check.err()).contains("node.toml:4: slot of 1ms is too short", "host wakes up");
  }

  @Test
  void aMissingFileExitsWith2() throws IOException {
    Cli absent = Cli.run("check", directory.resolve("absent.toml").toString());
    assertThat(absent.code()).isEqualTo(2);
    assertThat(absent.err()).contains("absent.toml: no such file").hasLineCount(1);

    Cli referenced = check(RADIO + "[mqtt]\nurl = 'ssl://localhost'\nca_file = 'ca.pem'");
    assertThat(referenced.code()).isEqualTo(2);
    assertThat(referenced.err()).contains("does not exist (" + directory.resolve("ca.pem"));
  }

  @Test
  void warnsOfAStockNameAndOfAPasswordInTheClear() throws IOException {
    Files.writeString(directory.resolve("secret"), "hunter2");
    String file =
        RADIO
            + "[network]\nopen = true\n[node]\nname = '%s'\n[mqtt]\nurl = '%s'\nusername = 'pi'\npassword_file = 'secret'";
    Cli check = check(file.formatted("raspberrypi", "tcp://broker.invalid"));
    assertThat(check.code()).isZero();
    assertThat(check.out())
        .contains("each other's topics", "unencrypted")
        .doesNotContain("hunter2");
    assertThat(check(file.formatted("a", "tcp://127.0.0.1")).out()).doesNotContain("Warning");
    assertThat(check(file.formatted("a", "ssl://broker.invalid")).out()).doesNotContain("Warning");
  }

  @Test
  void warnsWhereLegalityRestsOnAnAssumedWidth() throws IOException {
    String file = "network.open = true\n[radio]\nboard = '%s'\nregion = '%s'";
    assertThat(check(file.formatted("e32-900t20-915", "US915")).out())
        .contains("Warning: US915 allows this power only to a signal 500 kHz wide");
    assertThat(check(file.formatted("e32-900t20", "EU868")).out())
        .contains("valid")
        .doesNotContain("Warning");
    assertThat(check(file.formatted("rylr998-915", "US915")).out())
        .contains("valid")
        .doesNotContain("Warning");
  }

  private Cli check(String text, String... flags) throws IOException {
    Path file = Files.writeString(directory.resolve("node.toml"), text);
    return Cli.run(
        Stream.concat(Stream.of("check", file.toString()), Stream.of(flags))
            .toArray(String[]::new));
  }

  private static long number(JsonObject report, String table, String key) {
    return report.getAsJsonObject(table).get(key).getAsLong();
  }
}
