package org.d3sync.internal.cli.init;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.d3sync.internal.cli.Cli;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code init --service} and {@code --dashboard}. deploy/check/short-path runs them on systemd. */
class ServicesTest {
  private static final String MD5_OF_STOCK = "908880209a64ea539ae8dc5fdb7e0a91";
  private static final String START_NODE = "systemctl enable --now d3sync";
  private static final String START_DASHBOARD = "systemctl enable --now d3sync-dashboard";

  @TempDir Path root;
  private FakeMachine pi;
  private Path config;
  private Path cmdline;

  @BeforeEach
  void freshCard() {
    pi = new FakeMachine(root);
    pi.write("etc/d3sync/node.toml", "stock");
    pi.exits.put("dpkg-query", new Machine.Exit(0, "/etc/d3sync/node.toml " + MD5_OF_STOCK));
    config = pi.write("boot/firmware/config.txt", "#dtparam=spi=on\n[cm4]\notg_mode=1");
    cmdline = pi.write("boot/firmware/cmdline.txt", "console=serial0,115200 console=tty1 rootwait");
  }

  private String modeOf(String name) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(root.resolve(name)));
  }

  @Test
  void turnsSpiOnFindsTheRadioAndStartsWithoutAReboot() throws IOException {
    pi.effects.put(
        "dtparam spi=on",
        () -> {
          pi.write("dev/spidev0.0", "");
          pi.fitted = FakeMachine.preset("nrf24");
        });
    Cli result =
        pi.initAnswering(
            List.of("", "", "", "", "s3cret", ""),
            "--service",
            "--broker",
            "h",
            "--username",
            "lab");

    assertThat(result.code()).isZero();
    assertThat(config)
        .content()
        .endsWith("=1\n# BEGIN d3sync\n[all]\ndtparam=spi=on\n# END d3sync\n");
    assertThat(modeOf("etc/d3sync/mqtt-password")).isEqualTo("rw-r-----");
    assertThat(modeOf("etc/d3sync/node.toml")).isEqualTo("rw-r--r--");
    assertThat(pi.commands)
        .contains("chgrp d3sync " + root.resolve("etc/d3sync/mqtt-password"))
        .endsWith(START_NODE);
  }

  @Test
  void aUartTakesARebootOnceAndReplacesTheEarlierBlock() {
    assertThat(pi.init("--service", "--board", "nrf24").out()).contains("Now run: sudo reboot");
    assertThat(pi.commands).endsWith("systemctl enable d3sync");

    String[] uart = {"--service", "--force", "--reboot", "--board", "rylr998", "--region", "EU868"};
    pi.init(uart);
    assertThat(pi.commands).endsWith("systemctl enable d3sync", "systemctl reboot");
    assertThat(config)
        .content()
        .contains("enable_uart=1", "[pi5]\ndtparam=uart0=on")
        .doesNotContain("\ndtparam=spi");
    assertThat(cmdline).hasContent("console=tty1 rootwait");

    pi.init(uart);
    assertThat(pi.commands).endsWith(START_NODE);
    assertThat(config).content().containsOnlyOnce("BEGIN");
  }

  @Test
  void aChipSelectThatNoOverlayProvidesIsRefused() {
    Cli result =
        pi.init(
            "--service", "--board", "nrf24", "--set", "radio.spi_bus=3", "--set", "radio.spi_cs=2");
    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains("only SPI buses 1 and 2 have a chip select 2");
    assertThat(config).content().doesNotContain("dtoverlay");
  }

  @Test
  void aFailedDoctorKeepsTheNodeOffTheAir() {
    pi.write("dev/spidev0.0", "");
    pi.exits.put("systemd-run", new Machine.Exit(1, "FAIL chip"));
    Cli result = pi.init("--service", "--board", "nrf24");
    assertThat(result.code()).isEqualTo(1);
    assertThat(result.out()).contains("FAIL chip");
    assertThat(pi.commands).noneMatch(command -> command.contains("enable"));
  }

  @Test
  void refusesAnEditedNodeFileAndAMachineWithoutThePackage() {
    Path file = pi.write("etc/d3sync/node.toml", "edited");
    assertThat(pi.init("--service", "--board", "nrf24").err()).contains("--force");
    assertThat(file).hasContent("edited");

    pi.exits.put("systemctl cat", new Machine.Exit(1, ""));
    assertThat(pi.init("--service").err()).contains("apt install");
  }

  @Test
  void theDashboardGetsPrivateSecretsThatASecondRunKeeps() throws IOException {
    pi.exits.put("hostname", new Machine.Exit(0, "192.168.1.10 fd00::1"));
    pi.effects.put(START_DASHBOARD, () -> pi.ports.add(8080));
    pi.effects.put("systemctl stop", pi.ports::clear);
    Cli first = pi.init("--dashboard");
    String password = Files.readString(root.resolve("etc/d3sync/broker-password")).strip();

    assertThat(first.out())
        .contains("d3sync invite NAME", "--service --join")
        .doesNotContain(password);
    assertThat(modeOf("etc/d3sync/network.key")).isEqualTo("rw-------");
    assertThat(pi.commands)
        .anyMatch(command -> command.matches("openssl req .*IP:192.168.1.10 .*"));
    assertThat(modeOf("etc/d3sync/broker-password")).isEqualTo("rw-------");
    assertThat(modeOf("etc/d3sync/dashboard-token")).isEqualTo("rw-------");
    assertThat(root.resolve("etc/d3sync/dashboard-token")).content().doesNotContain(password);
    assertThat(pi.init("--dashboard").out()).doesNotContain("Wrote");
  }

  @Test
  void theDashboardKeepsThePackagesOwnFlags() throws IOException {
    pi.init("--dashboard");
    String packaged =
        Files.readAllLines(Path.of("../../deploy/package/systemd/d3sync-dashboard.service"))
            .stream()
            .filter(line -> line.startsWith("ExecStart="))
            .findFirst()
            .orElseThrow();
    assertThat(root.resolve("etc/systemd/system/d3sync-dashboard.service.d/init.conf"))
        .content()
        .contains(packaged);
  }

  @Test
  void aDashboardThatCannotStartSaysWhy() {
    assertThat(pi.init("--dashboard").err()).contains("did not start", "journalctl");

    pi.ports.add(1883);
    assertThat(pi.init("--dashboard").err()).contains("another program has port 1883");

    pi.write("etc/systemd/system/d3sync-dashboard.service.d/playbook.conf", "ExecStart=");
    pi.commands.clear();
    assertThat(pi.init("--dashboard").err()).contains("playbook.conf");
    assertThat(pi.commands).noneMatch(command -> command.contains("stop"));
  }
}
