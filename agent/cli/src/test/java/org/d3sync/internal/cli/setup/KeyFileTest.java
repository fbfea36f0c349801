package org.d3sync.internal.cli.setup;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Locale;
import org.d3sync.internal.cli.Cli;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KeyFileTest {
  @TempDir Path folder;
  private Path keyFile;
  private String secret;
  private String fingerprint;

  @BeforeEach
  void makeAKey() throws IOException {
    keyFile = folder.resolve("network.key");
    fingerprint =
        Cli.run("keygen", keyFile.toString())
            .out()
            .replaceAll("(?s).*fingerprint (\\w{8}).*", "$1");
    secret = Files.readAllLines(keyFile).get(1).substring(0, 64);
  }

  private Cli check(String line) throws IOException {
    Cli run =
        Cli.run(
            "check",
            Files.writeString(
                    folder.resolve("node.toml"),
                    "[node]\nname = 'a'\n[radio]\nboard = 'nrf24'\n[network]\n" + line + "\n")
                .toString());
    assertThat((run.out() + run.err()).toLowerCase(Locale.ROOT))
        .doesNotContain(secret.substring(2, 18));
    return run;
  }

  @Test
  void keygenNeverOverwritesAndCheckShowsTheFingerprint() throws IOException {
    assertThat(Cli.run("keygen", keyFile.toString()).err()).contains("exists already");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(keyFile)))
        .isEqualTo("rw-------");
    assertThat(check("key_file = 'network.key'").out()).contains(fingerprint, "sealed");
    assertThat(check("open = true").out()).contains("open: anybody");
    assertThat(check("").out()).contains("beacons only", "open = true");
  }

  @ParameterizedTest
  @CsvSource({"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aFileAsEditorsSaveItGivesTheSameKey(String charset) throws IOException {
    Files.writeString(
        keyFile,
        "\uFEFF " + secret.toUpperCase(Locale.ROOT) + "\r\n\r\n",
        Charset.forName(charset));
    assertThat(check("key_file = 'network.key'").out()).contains(fingerprint);
  }

  @Test
  void anUnfitFileIsRefusedWithItsCure() throws IOException {
    assertThat(check("key_file = 'other.key'").err()).contains("does not exist", "keygen");
    Files.writeString(keyFile, secret.substring(1));
    assertThat(check("key_file = 'network.key'").err()).contains("line 1", "64 hex digits");
    Files.setPosixFilePermissions(keyFile, PosixFilePermissions.fromString("rw-r--r--"));
    assertThat(check("key_file = 'network.key'").err()).contains("chmod");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "key = '%s'",
        "psk = \"%s\"",
        "key = %s",
        "KEY = 0x%s",
        "key_file = '%s'",
        "key_file = %s",
        "%s",
        "name = '%s!'",
        "key: %s"
      })
  void aKeyInTheNodeFileIsRefusedWithoutBeingRepeated(String line) throws IOException {
    assertThat(check(line.formatted(secret)).code()).isEqualTo(2);
  }
}
