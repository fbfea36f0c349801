package org.d3sync.internal.cli.init;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.OutputFiles;

/** Opens the package's dashboard and its embedded broker to the LAN, behind TLS and new secrets. */
final class DashboardService {
  private static final String UNIT = "d3sync-dashboard";
  private static final String USER = "lab";
  private static final String DROP_IN = "init.conf";
  private static final int PAGE_PORT = 8080;
  private static final int HTTPS_PORT = 8443;
  private static final int BROKER_PORT = 1883;
  private static final int SECRET_BYTES = 12;
  private static final int START_SECONDS = 180;

  private static final String SETTINGS =
      """
      # Written by `d3sync init --dashboard`.
      [Service]
      LoadCredential=password:/etc/d3sync/broker-password
      LoadCredential=token:/etc/d3sync/dashboard-token
      LoadCredential=cert:/etc/d3sync/lab.pem
      LoadCredential=key:/etc/d3sync/lab.key
      ExecStart=
      ExecStart=/usr/bin/d3sync dashboard \\
        --listen 0.0.0.0 --token-file ${CREDENTIALS_DIRECTORY}/token \\
        --cert-file ${CREDENTIALS_DIRECTORY}/cert --key-file ${CREDENTIALS_DIRECTORY}/key \\
        --mqtt-listen 0.0.0.0 --username %s --password-file ${CREDENTIALS_DIRECTORY}/password
      """
          .formatted(USER);

  private final Machine machine;
  private final PrintWriter out;
  private final FileInstaller files;

  DashboardService(Machine machine, PrintWriter out) {
    this.machine = machine;
    this.out = out;
    files = new FileInstaller(out);
  }

  /** A second run keeps the secrets, so that the nodes stay logged in. */
  void start() {
    Path folder = new InstalledPackage(machine, "--dashboard").folder();
    Path dropIns = machine.root().resolve("etc/systemd/system/" + UNIT + ".service.d");
    refuseOtherFlags(dropIns);
    machine.require("systemctl", "stop", UNIT);
    List.of(PAGE_PORT, HTTPS_PORT, BROKER_PORT, LabSecrets.TLS_PORT).forEach(this::requireFree);
    LabSecrets secrets = new LabSecrets(folder);
    boolean hadPlainLogins =
        Files.exists(secrets.password()) && Files.notExists(secrets.certificate());
    provide(secrets);
    try {
      Files.createDirectories(dropIns);
    } catch (IOException e) {
      throw OutputFiles.cannotWrite(dropIns, e);
    }
    files.write(dropIns.resolve(DROP_IN), SETTINGS, FileInstaller.Readers.ALL);
    machine.require("systemctl", "daemon-reload");
    machine.require("systemctl", "enable", "--now", UNIT);
    awaitPage();
    printNextSteps(secrets);
    if (hadPlainLogins) {
      out.println(
          "The broker now takes other machines only by TLS, so invite the Pis that it had too.");
    }
  }

  private void provide(LabSecrets secrets) {
    provideSecret(secrets.password());
    provideSecret(secrets.token());
    if (Files.notExists(secrets.networkKey())) {
      files.write(secrets.networkKey(), NodeSecrets.newKeyText(), FileInstaller.Readers.OWNER);
    }
    if (Files.notExists(secrets.certificate())) {
      // The nodes trust this one certificate, so it needs no authority. Its names serve browsers.
      String names =
          machine.addresses().stream()
              .map(host -> (host.matches("[0-9.]+") ? "IP:" : "DNS:") + host)
              .collect(Collectors.joining(","));
      machine.require(
          "openssl",
          "req",
          "-x509",
          "-newkey",
          "ec",
          "-pkeyopt",
          "ec_paramgen_curve:P-256",
          "-nodes",
          "-days",
          "7300",
          "-subj",
          "/CN=d3sync-lab",
          "-addext",
          "subjectAltName=IP:127.0.0.1," + names,
          "-keyout",
          secrets.certificateKey().toString(),
          "-out",
          secrets.certificate().toString());
    }
  }

  private static void refuseOtherFlags(Path dropIns) {
    if (!Files.isDirectory(dropIns)) {
      return;
    }
    try (DirectoryStream<Path> others = Files.newDirectoryStream(dropIns, "*.conf")) {
      for (Path other : others) {
        if (!other.endsWith(DROP_IN)
            && Files.readString(other, StandardCharsets.ISO_8859_1).contains("ExecStart=")) {
          throw new InputException(
              "the dashboard already has its flags from %s. Change them there, or remove that file"
                  .formatted(other));
        }
      }
    } catch (IOException e) {
      throw new SetupException("cannot read " + dropIns + ": " + e.getMessage());
    }
  }

  private void requireFree(int port) {
    if (machine.isListening(port)) {
      throw new SetupException(
          "another program has port %s. Stop it, or give the dashboard --port or --broker with `sudo systemctl edit %s`"
              .formatted(port, UNIT));
    }
  }

  private void provideSecret(Path file) {
    if (!Files.exists(file)) {
      byte[] secret = new byte[SECRET_BYTES];
      new SecureRandom().nextBytes(secret);
      files.write(file, HexFormat.of().formatHex(secret) + "\n", FileInstaller.Readers.OWNER);
    }
  }

  private void awaitPage() {
    for (int seconds = 0; !machine.isListening(PAGE_PORT); seconds++) {
      if (seconds == START_SECONDS || !machine.run("systemctl", "is-active", UNIT).succeeded()) {
        throw new SetupException("the dashboard did not start. See `journalctl -u " + UNIT + "`");
      }
      machine.sleepOneSecond();
    }
  }

  private void printNextSteps(LabSecrets secrets) {
    List<String> addresses = machine.addresses();
    out.printf(
        "The dashboard is at http://%s:%s/, now and after each boot.%n",
        addresses.get(0), PAGE_PORT);
    out.printf(
        "Everyone on the LAN may read it. Its controls are at https://%s:%s/, and take the token in %s.%n",
        addresses.get(0), HTTPS_PORT, secrets.token());
    out.printf("%nFor each Pi, run here%n  sudo d3sync invite NAME%n");
    out.printf("and paste its line on that Pi into%n  sudo d3sync init --service --join%n");
    if (addresses.size() > 1) {
      out.printf(
          "Give invite the address that the Pis reach, with --host: %s.%n",
          String.join(", ", addresses));
    }
  }
}
