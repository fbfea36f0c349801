package org.d3sync.internal.config.mqtt;

import java.net.URI;
import java.util.List;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.FilePaths;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.jspecify.annotations.Nullable;

/** The {@code [mqtt]} table of a node file. */
public final class MqttTable {
  private static final int MAX_PREFIX_LENGTH = 200;

  private static final Setting<String> URL =
      Setting.text("url", 2000)
          .describedAs("an address in quotes, such as \"tcp://127.0.0.1:1883\"");
  public static final Setting<String> PREFIX =
      Setting.text("prefix", MAX_PREFIX_LENGTH)
          .where(
              MqttTable::isTopic,
              "names of letters, digits and . _ - joined by /, such as \"site/d3sync\", in up to "
                  + MAX_PREFIX_LENGTH
                  + " characters");
  public static final Setting<String> USERNAME = Setting.text("username", 256);
  private static final Setting<String> PASSWORD_FILE = FilePaths.setting("password_file");
  private static final Setting<String> CA_FILE = FilePaths.setting("ca_file");
  private static final Setting<Long> STATE_INTERVAL =
      Setting.duration("state_interval", 10_000_000, 3_600_000_000_000L);
  private static final Setting<Boolean> CONTROL = Setting.bool("control");
  private static final Setting<Boolean> RX = Setting.bool("rx");

  private static final Setting<Boolean> TX = Setting.bool("tx");
  private static final Setting<Boolean> GATEWAY = Setting.bool("gateway");
  private static final Setting<String> CERT_FILE = FilePaths.setting("cert_file");
  private static final Setting<String> KEY_FILE = FilePaths.setting("key_file");

  public static final List<Setting<?>> SETTINGS =
      List.of(
          URL,
          PREFIX,
          USERNAME,
          PASSWORD_FILE,
          CA_FILE,
          STATE_INTERVAL,
          CONTROL,
          RX,
          TX,
          GATEWAY,
          CERT_FILE,
          KEY_FILE);

  private MqttTable() {}

  public static boolean allowsControl(Section table) {
    return table.get(CONTROL).orElse(false);
  }

  /** Returns whether the node has no broker, and only says whether its gateways may steer it. */
  public static boolean hasOnlyControl(Section table) {
    return table.has(CONTROL) && SETTINGS.stream().filter(table::has).count() == 1;
  }

  public static MqttSettings read(Section table, FilePaths paths) {
    URI url = BrokerUrl.parse(table.require(URL), complaint -> table.error(URL, complaint));
    if (table.has(PASSWORD_FILE) && !table.has(USERNAME)) {
      throw table.error(PASSWORD_FILE, "needs a username, without which MQTT sends no password");
    }
    if (table.has(CA_FILE) && !url.getScheme().equals("ssl")) {
      throw table.error(CA_FILE, "is for TLS, which this url does not use. Start url with ssl://");
    }
    return new MqttSettings(
        url,
        table.get(PREFIX).orElse(MqttSettings.DEFAULT_PREFIX),
        table.get(USERNAME).orElse(null),
        paths.getReadable(table, PASSWORD_FILE).orElse(null),
        paths.getReadable(table, CA_FILE).orElse(null),
        table.get(STATE_INTERVAL).orElse(MqttSettings.DEFAULT_STATE_INTERVAL_NANOS),
        table.get(CONTROL).orElse(false),
        table.get(RX).orElse(false),
        table.get(TX).orElse(false),
        table.get(GATEWAY).orElse(false),
        certificate(table, paths, url));
  }

  private static MqttSettings.@Nullable ClientCertificate certificate(
      Section table, FilePaths paths, URI url) {
    if (!table.has(CERT_FILE) && !table.has(KEY_FILE)) {
      return null;
    }
    Setting<String> given = table.has(CERT_FILE) ? CERT_FILE : KEY_FILE;
    if (!url.getScheme().equals("ssl")) {
      throw table.error(given, "is for TLS, which this url does not use. Start url with ssl://");
    }
    if (!table.has(CERT_FILE) || !table.has(KEY_FILE)) {
      throw table.error(given, "is half of a client certificate. Set both cert_file and key_file");
    }
    return new MqttSettings.ClientCertificate(
        paths.getReadable(table, CERT_FILE).orElseThrow(),
        paths.getReadable(table, KEY_FILE).orElseThrow());
  }

  private static boolean isTopic(String prefix) {
    Setting<String> level = Setting.name("prefix");
    return !prefix.contains(" ")
        && Stream.of(prefix.split("/", -1)).allMatch(name -> level.read(name).isPresent());
  }
}
