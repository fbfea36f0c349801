package org.d3sync.internal.cli.options;

import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.d3sync.internal.config.mqtt.BrokerUrl;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.config.mqtt.MqttTable;
import org.d3sync.internal.config.syntax.InputException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that name an MQTT broker and the login to it. */
public final class BrokerFlags {
  @Option(
      names = "--broker",
      paramLabel = "URL",
      description = "The nodes' MQTT broker: tcp://host:port, or ssl://host:port for TLS.")
  private @Nullable String url;

  @Option(names = "--username", paramLabel = "NAME", description = "The user at the broker.")
  private @Nullable String username;

  @Option(
      names = "--password-file",
      paramLabel = "FILE",
      description = "Holds that user's password, alone on one line.")
  private @Nullable Path passwordFile;

  @Option(
      names = "--ca-file",
      paramLabel = "FILE",
      description = "Certificates to trust for ssl://, in place of the JVM's.")
  private @Nullable Path caFile;

  @Option(
      names = "--prefix",
      paramLabel = "TOPIC",
      description = "The nodes' mqtt.prefix. Default: " + MqttSettings.DEFAULT_PREFIX + ".")
  private @Nullable String prefix;

  public boolean hasBroker() {
    return url != null;
  }

  /** Returns the flags that were given, each followed by its value. None holds a secret. */
  public List<String> words() {
    List<String> words = new ArrayList<>();
    addIfGiven(words, "--broker", url);
    addIfGiven(words, "--username", username);
    addIfGiven(words, "--password-file", passwordFile);
    addIfGiven(words, "--ca-file", caFile);
    addIfGiven(words, "--prefix", prefix);
    return words;
  }

  private static void addIfGiven(List<String> words, String flag, @Nullable Object value) {
    if (value != null) {
      words.addAll(List.of(flag, value.toString()));
    }
  }

  /** Returns the settings for {@code --broker}. Without it, the other flags are refused. */
  public Optional<MqttSettings> settings() {
    if (url == null) {
      if (username != null || passwordFile != null || caFile != null || prefix != null) {
        throw new InputException(
            "--username, --password-file, --ca-file and --prefix need a broker. Add --broker URL");
      }
      return Optional.empty();
    }
    return Optional.of(settingsFor(BrokerUrl.parse(url, BrokerFlags::badUrl)));
  }

  /** Returns the settings for a broker that the command chose itself, such as its embedded one. */
  public MqttSettings settingsFor(URI broker) {
    if (passwordFile != null && username == null) {
      throw new InputException(
          "--password-file needs --username, without which MQTT sends no password");
    }
    if (caFile != null && !"ssl".equals(broker.getScheme())) {
      throw new InputException("--ca-file is for TLS. Start --broker with ssl://");
    }
    return new MqttSettings(
        broker,
        prefix == null ? MqttSettings.DEFAULT_PREFIX : MqttTable.PREFIX.checkFlag(prefix),
        username == null ? null : MqttTable.USERNAME.checkFlag(username),
        passwordFile,
        caFile,
        MqttSettings.DEFAULT_STATE_INTERVAL_NANOS);
  }

  private static InputException badUrl(String complaint) {
    return new InputException(
        "--broker "
            + complaint.replace(
                "Set username and password_file", "Give --username and --password-file"));
  }
}
