package org.d3sync.internal.cli.init;

import java.nio.file.Path;
import java.util.stream.Stream;
import org.d3sync.internal.config.draft.NodeDraft;
import org.d3sync.internal.config.syntax.InputException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of {@code init} that say where a node's key comes from. */
final class KeyFlags {
  @Option(
      names = "--join",
      description =
          "Take name, key, broker and login from an invitation, which it asks for or reads from stdin.")
  boolean join;

  @Option(
      names = "--key-file",
      paramLabel = "FILE",
      description = "The network's key, from its first node. It is copied to beside the node file.")
  @Nullable Path keyFile;

  @Option(
      names = "--open",
      description = "Use no key, as an amateur licence demands. Anyone in range can read and send.")
  boolean open;

  void check(NodeDraft draft) {
    if (Stream.of(join, keyFile != null, open, isChosen(draft)).filter(given -> given).count()
        > 1) {
      throw new InputException(
          "--join, --key-file, --open and a --set of network.key_file or network.open each decide on the key. Give one of them");
    }
    if (join
        && (draft.has("node", "name")
            || draft.has("network", "name")
            || draft.has("mqtt", "url")
            || draft.has("mqtt", "username"))) {
      throw new InputException(
          "with --join, the invitation gives the names, the broker and the login. Leave out --name, --network, --broker and --username");
    }
  }

  static boolean isChosen(NodeDraft draft) {
    return draft.has("network", "key_file") || draft.has("network", "open");
  }
}
