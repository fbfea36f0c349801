package org.d3sync.internal.cli.init;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.d3sync.internal.config.key.KeyFile;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.lab.broker.NodeLogin;
import org.d3sync.internal.telemetry.Credentials;

/** The files with which the dashboard's host keeps its lab closed. */
record LabSecrets(Path folder) {
  static final int TLS_PORT = 8883;

  Path password() {
    return folder.resolve("broker-password");
  }

  Path token() {
    return folder.resolve("dashboard-token");
  }

  Path certificate() {
    return folder.resolve("lab.pem");
  }

  Path certificateKey() {
    return folder.resolve("lab.key");
  }

  Path networkKey() {
    return folder.resolve(NodeSecrets.KEY_FILE);
  }

  Invitation invite(String host, NodeLogin login) {
    if (!Stream.of(password(), certificate(), networkKey()).allMatch(Files::exists)) {
      throw new InputException(
          "this machine has no lab to invite to. Run `sudo d3sync init --dashboard` first");
    }
    try {
      return new Invitation(
          "ssl://" + host + ":" + TLS_PORT,
          login,
          login.password(Credentials.readSecret("invite", password(), "password")),
          Files.readString(certificate()),
          KeyFile.textOf(new KeyFile(networkKey()).get()));
    } catch (IOException e) {
      throw new SetupException("cannot read " + certificate() + ": " + e.getMessage());
    }
  }
}
