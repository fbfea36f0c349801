package org.d3sync.internal.cli.init;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import org.d3sync.internal.config.syntax.InputException;

/** The Debian package on this machine, for a user who may change its settings. */
final class InstalledPackage {
  private static final String NODE_FILE = "etc/d3sync/node.toml";

  private final Machine machine;

  /** Refuses a machine without the package, and a user without root's rights. */
  InstalledPackage(Machine machine, String flag) {
    this.machine = machine;
    if (!machine.run("systemctl", "cat", "d3sync.service").succeeded()
        || !Files.isDirectory(folder())) {
      throw new InputException(
          flag
              + " needs systemd and the Debian package. Install it: sudo apt install ./d3sync_*.deb");
    }
    if (!Files.isWritable(folder())) {
      throw new InputException(flag + " changes " + folder() + ". Run the command with sudo");
    }
  }

  Path folder() {
    return machine.root().resolve("etc/d3sync");
  }

  Path nodeFile() {
    return machine.root().resolve(NODE_FILE);
  }

  /** Returns whether the node file is still the one that came with the package. */
  boolean hasStockNodeFile() {
    try {
      byte[] md5 = MessageDigest.getInstance("MD5").digest(Files.readAllBytes(nodeFile()));
      return machine
          .run("dpkg-query", "--show", "--showformat=${Conffiles}", "d3sync")
          .output()
          .contains(NODE_FILE + " " + HexFormat.of().formatHex(md5));
    } catch (IOException | NoSuchAlgorithmException e) {
      return false;
    }
  }
}
