package org.d3sync.internal.cli.init;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.d3sync.internal.config.draft.NodeDraft;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.telemetry.Credentials;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of {@code init} that become keys of the node file. */
final class NodeFlags {
  @Option(
      names = "--board",
      paramLabel = "NAME",
      description = "A preset of 'd3sync boards'. With it, only what has no default is asked.")
  private @Nullable String board;

  @Option(
      names = "--region",
      paramLabel = "NAME",
      description = "Where a sub-GHz radio is used, such as EU868 or US915.")
  private @Nullable String region;

  @Option(
      names = "--name",
      paramLabel = "NAME",
      description = "The node's name. Default: the host name.")
  private @Nullable String name;

  @Option(
      names = "--network",
      paramLabel = "NAME",
      description = "The network's name. Default: " + NetworkTable.DEFAULT_NAME + ".")
  private @Nullable String network;

  @Option(
      names = "--broker",
      paramLabel = "HOST",
      description = "The MQTT broker: a host, host:port or a URL. Default: none.")
  private @Nullable String broker;

  @Option(names = "--username", paramLabel = "NAME", description = "The user at the broker.")
  private @Nullable String username;

  @Option(
      names = "--password-file",
      paramLabel = "FILE",
      description = "Holds that user's password, which is copied to beside the node file.")
  private @Nullable Path passwordFile;

  @Option(
      names = "--set",
      paramLabel = "TABLE.KEY=VALUE",
      description = "Any other key, such as radio.spreading_factor=9. May be repeated.")
  private List<String> assignments = new ArrayList<>();

  NodeDraft draft() {
    NodeDraft draft =
        NodeDraft.EMPTY
            .withText("radio", "board", board)
            .withText("radio", "region", region)
            .withText("node", "name", name)
            .withText("network", "name", network)
            .withText("mqtt", "url", broker == null ? null : Interview.brokerUrl(broker))
            .withText("mqtt", "username", username);
    for (String assignment : assignments) {
      draft = draft.withAssignment(assignment);
    }
    if (passwordFile != null && !draft.has("mqtt", "username")) {
      throw new InputException(
          "--password-file needs --username, without which MQTT sends no password");
    }
    return draft;
  }

  Optional<String> password() {
    return Optional.ofNullable(passwordFile)
        .map(file -> Credentials.readSecret("--password-file", file, "password"));
  }
}
