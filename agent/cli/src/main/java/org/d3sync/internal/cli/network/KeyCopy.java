package org.d3sync.internal.cli.network;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.List;
import org.d3sync.internal.config.key.KeyFile;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.OutputFiles;
import org.d3sync.internal.lab.change.Goal;
import org.d3sync.internal.lab.change.NetworkChange;
import org.d3sync.internal.lab.change.Outcome;
import org.d3sync.internal.lab.remote.FleetNode;
import org.d3sync.internal.link.seal.KeyRing;
import org.d3sync.internal.link.seal.SharedKey;

/**
 * The desk's copy of the network's key. The next key is on the disk before any node has it, so that
 * no crash can lose it.
 */
final class KeyCopy {
  private final Path file;
  private final Path next;
  private final SharedKey key;

  KeyCopy(Path file) {
    this.file = file;
    next = Path.of(file + ".next");
    key = new KeyFile(file).get().keys().get(0);
    if (Files.exists(next)) {
      throw new InputException(
          "an earlier change left %s, with key %s. If `d3sync network status` shows that key, rename the file to %s; if not, delete it"
              .formatted(next, new KeyFile(next).get().keys().get(0).fingerprint(), file));
    }
  }

  void prepare(List<FleetNode> nodes, Goal.NextKey goal) {
    if (nodes.stream()
        .filter(node -> node.isOnline() && node.info().gateway() == null)
        .anyMatch(node -> !node.info().keyFingerprints().startsWith(key.fingerprint()))) {
      throw new InputException(
          "%s holds key %s, which not all nodes send with. See `d3sync network status`"
              .formatted(file, key.fingerprint()));
    }
    KeyFile.create(next, new KeyRing(List.of(goal.after(key))));
  }

  /** Returns a sentence on where the key now is. */
  String finish(Outcome outcome) {
    try {
      if (outcome.ok()) {
        // An agent on this machine may read the file, through its group.
        PosixFileAttributes old = Files.readAttributes(file, PosixFileAttributes.class);
        PosixFileAttributeView view =
            Files.getFileAttributeView(next, PosixFileAttributeView.class);
        view.setOwner(old.owner());
        view.setGroup(old.group());
        view.setPermissions(old.permissions());
        Files.move(next, file.toRealPath(), StandardCopyOption.ATOMIC_MOVE);
        return file + " holds the new key.";
      }
      if (outcome.message().contains(NetworkChange.NOT_KNOWN)) {
        return next + " holds the new key, in case the nodes have taken it.";
      }
      Files.delete(next);
      return file + " is unchanged.";
    } catch (IOException e) {
      throw OutputFiles.cannotWrite(file, e);
    }
  }
}
