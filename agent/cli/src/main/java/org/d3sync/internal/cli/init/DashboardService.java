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
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.OutputFiles;
import org.d3sync.internal.telemetry.Credentials;

/** Opens the package's dashboard and its embedded broker to the LAN, behind new secrets. */
final class DashboardService {
  private static final String UNIT = "d3sync-dashboard";
  private static final String USER = "lab";
  private static final String DROP_IN = "init.conf";
  private static final int PAGE_PORT = 8080;
  private static final int BROKER_PORT = 1883;
  private static final int SECRET_BYTES = 12;
  private static final int START_SECONDS = 180;

  private static final String SETTINGS =
      """
      # Written by `d3sync init --dashboard`.
      [Service]
      LoadCredential=password:/etc/d3sync/broker-password
      LoadCredential=token:/etc/d3sync/dashboard-token
      ExecStart=
      ExecStart=/usr/bin/d3sync dashboard \\
        --listen 0.0.0.0 --token-file ${CREDENTIALS_DIRECTORY}/token \\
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
    requireFree(PAGE_PORT);
    requireFree(BROKER_PORT);

    String password = secretIn(folder.resolve("broker-password"));
    Path tokenFile = folder.resolve("dashboard-token");
    secretIn(tokenFile);
    try {
      Files.createDirectories(dropIns);
    } catch (IOException e) {
      throw OutputFiles.cannotWrite(dropIns, e);
    }
    files.write(dropIns.resolve(DROP_IN), SETTINGS, FileInstaller.Readers.ALL);
    machine.require("systemctl", "daemon-reload");
    machine.require("systemctl", "enable", "--now", UNIT);
    awaitPage();
    printNextSteps(password, tokenFile);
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

  private String secretIn(Path file) {
    if (!Files.exists(file)) {
      byte[] secret = new byte[SECRET_BYTES];
      new SecureRandom().nextBytes(secret);
      files.write(file, HexFormat.of().formatHex(secret) + "\n", FileInstaller.Readers.OWNER);
    }
    return Credentials.readSecret("--dashboard", file, "secret");
  }

  private void awaitPage() {
    for (int seconds = 0; !machine.isListening(PAGE_PORT); seconds++) {
      if (seconds == START_SECONDS || !machine.run("systemctl", "is-active", UNIT).succeeded()) {
        throw new SetupException("the dashboard did not start. See `journalctl -u " + UNIT + "`");
      }
      machine.sleepOneSecond();
    }
  }

  private void printNextSteps(String password, Path tokenFile) {
    Machine.Exit listed = machine.run("hostname", "--all-ip-addresses");
    List<String> addresses =
        Stream.of(listed.output().split("\\s+", -1))
            .filter(word -> listed.succeeded() && word.matches("[0-9.]+"))
            .toList();
    String host = addresses.isEmpty() ? machine.facts().hostName() : addresses.get(0);
    out.printf("The dashboard is at http://%s:%s/, now and after each boot.%n", host, PAGE_PORT);
    out.printf("Everyone on the LAN may read it. Its controls take the token in %s.%n", tokenFile);
    out.printf("%nOn each Pi, run%n");
    out.printf("  sudo d3sync init --service --broker %s --username %s%n", host, USER);
    out.printf("and give it the password%n  %s%n", password);
    if (addresses.size() > 1) {
      out.printf("Use the address that the Pis reach: %s.%n", String.join(", ", addresses));
    }
  }
}
