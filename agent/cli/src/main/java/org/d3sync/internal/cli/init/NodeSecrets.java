package org.d3sync.internal.cli.init;

import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;
import java.util.Optional;
import org.d3sync.internal.cli.init.FileInstaller.Readers;
import org.d3sync.internal.config.draft.NodeDraft;
import org.d3sync.internal.config.key.KeyFile;
import org.d3sync.internal.link.seal.KeyRing;
import org.d3sync.internal.link.seal.SharedKey;

/** Puts a node's key, password and certificate beside its node file, and names them there. */
final class NodeSecrets {
  static final String KEY_FILE = "network.key";

  private final Machine machine;
  private final PrintWriter out;
  private final Path nodeFile;
  private final boolean isForService;

  NodeSecrets(Machine machine, PrintWriter out, Path nodeFile, boolean isForService) {
    this.machine = machine;
    this.out = out;
    this.nodeFile = nodeFile;
    this.isForService = isForService;
  }

  static String newKeyText() {
    return KeyFile.textOf(new KeyRing(List.of(SharedKey.draw(new SecureRandom()))));
  }

  /** Returns the text of the key file that lies beside the node file already. */
  Optional<String> presentKey() {
    return Optional.of(nodeFile.resolveSibling(KEY_FILE))
        .filter(Files::exists)
        .map(NodeSecrets::keyIn);
  }

  static String keyIn(Path file) {
    return KeyFile.textOf(new KeyFile(file).get());
  }

  NodeDraft withKey(NodeDraft draft, String text) {
    return draft.withText("network", "key_file", write(KEY_FILE, text));
  }

  NodeDraft withNewKey(NodeDraft draft) {
    NodeDraft sealed = withKey(draft, newKeyText());
    out.printf(
        "That is a new key, for a new network. Copy it to each further node with `scp -p`, and give it to init there with --key-file.%n");
    return sealed;
  }

  NodeDraft withPassword(NodeDraft draft, String password) {
    return draft.withText("mqtt", "password_file", write(own("mqtt-password"), password + "\n"));
  }

  NodeDraft withInvitation(NodeDraft draft, Invitation invitation) {
    return withKey(withPassword(draft, invitation.password()), invitation.keys())
        .withText("mqtt", "ca_file", write(own("broker.pem"), invitation.certificate()));
  }

  /** Node files in one folder may have different logins. */
  private String own(String name) {
    String stem = String.valueOf(nodeFile.getFileName()).replaceFirst("(?i)\\.toml$", "");
    return stem.equals("node") ? name : stem + "-" + name;
  }

  private String write(String name, String text) {
    Path file = nodeFile.resolveSibling(name);
    new FileInstaller(out).write(file, text, isForService ? Readers.GROUP : Readers.OWNER);
    if (isForService) {
      machine.require("chgrp", "d3sync", file.toString());
    }
    return name;
  }
}
