package org.d3sync.internal.config;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.d3sync.internal.config.board.BoardPreset;
import org.d3sync.internal.config.board.RadioPlan;
import org.d3sync.internal.config.host.AirAddress;
import org.d3sync.internal.config.host.HostFacts;
import org.d3sync.internal.config.host.SocketPaths;
import org.d3sync.internal.config.key.KeyFile;
import org.d3sync.internal.config.mqtt.MqttTable;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.config.network.WeightKey;
import org.d3sync.internal.config.plugin.Plugins;
import org.d3sync.internal.config.region.BandRules;
import org.d3sync.internal.config.syntax.Echo;
import org.d3sync.internal.config.syntax.FilePaths;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.config.syntax.TomlFile;
import org.d3sync.internal.config.syntax.TomlSchema;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.SpiDriver;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.Weight;
import org.d3sync.internal.node.NodeRole;
import org.d3sync.internal.node.SlotBudget;
import org.d3sync.internal.text.Printable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads a node file. What it accepts is what {@code check} accepts and {@code run} starts with. */
public final class NodeFile {
  /** The newest format. It refuses what older ones open with a warning. */
  public static final int VERSION = 3;

  /** A valid file, with sentences about what is unwise in its band and its frame. */
  public record Checked(NodeConfig config, List<String> warnings) {}

  private static final Logger LOG = LoggerFactory.getLogger(NodeFile.class);

  /** How late the host may wake up. */
  public static final Setting<Long> HOST_LATENCY =
      Setting.duration("host_latency", 0, 1_000_000_000);

  private static final Setting<String> NAME = Setting.name("name");
  private static final Setting<Integer> ID =
      Setting.integer("id", NodeId.MIN, NodeId.MAX)
          .describedAs(
              "a whole number from %s to %s (0x%X)".formatted(NodeId.MIN, NodeId.MAX, NodeId.MAX));
  private static final Setting<String> SOCKET = FilePaths.setting("socket");
  private static final Setting<Boolean> OPEN = Setting.bool("open");
  private static final Setting<String> DATA_DIR = FilePaths.setting("data_dir");
  private static final Setting<SpiDriver> SPI_DRIVER =
      Setting.choice("spi_driver", List.of(SpiDriver.values()), SpiDriver::key);

  private static final TomlSchema SCHEMA =
      new TomlSchema(VERSION)
          .table(
              "node",
              List.of(
                  NAME,
                  ID,
                  SOCKET,
                  DATA_DIR,
                  HOST_LATENCY,
                  SPI_DRIVER,
                  Plugins.KEY,
                  WeightKey.WEIGHT))
          .table(
              NetworkTable.TABLE,
              Stream.<Setting<?>>concat(
                      NetworkTable.SETTINGS.stream(), Stream.of(KeyFile.SETTING, OPEN))
                  .toList())
          .table("radio", BoardPreset.SETTINGS)
          .narrowed("radio", BoardPreset::settingsFor)
          .table("mqtt", MqttTable.SETTINGS)
          .table(IpSettings.TABLE, IpSettings.SETTINGS)
          .foreignTables(
              List.of("sim", "event", "expect"),
              "It belongs in a scenario, which is for `d3sync test` and `d3sync sim`");

  private NodeFile() {}

  /**
   * Reads and checks the file, and fills in the defaults for this machine.
   *
   * @throws InputException at the first fault
   */
  public static NodeConfig load(Path file) {
    return load(file, HostFacts.ofThisMachine());
  }

  /** Loads the file for a node that is about to run, and logs its warnings. */
  public static NodeConfig loadToRun(Path file) {
    Checked checked = check(file, HostFacts.ofThisMachine());
    checked.warnings().forEach(warning -> LOG.warn("{}: {}", checked.config().name(), warning));
    return checked.config();
  }

  public static NodeConfig load(Path file, HostFacts host) {
    return check(file, host).config();
  }

  public static Checked check(Path file, HostFacts host) {
    return check(file, TomlFile.read(file, SCHEMA), host);
  }

  /** Checks a text as if it stood in the file. */
  public static Checked check(Path file, String text, HostFacts host) {
    return check(file, TomlFile.parse(Printable.revealed(file), text, SCHEMA), host);
  }

  private static Checked check(Path file, TomlFile toml, HostFacts host) {
    NodeConfig config = resolve(file, toml, host);
    List<String> warnings =
        new ArrayList<>(BandWarnings.of(toml.table("radio"), config, toml.version()));
    Optional<String> tooLong = FrameWarnings.tooLongForMesh(config.network());
    if (tooLong.isPresent() && toml.version() > 2) {
      throw toml.table(NetworkTable.TABLE).error(tooLong.get());
    }
    if (config.refusesData()) {
      warnings.add(
          "it has no key, so it keeps its place in the schedule but carries no messages, IP or reports. In [network], name a key_file from `d3sync keygen`, or set open = true to send in the clear");
    }
    warnings.addAll(FrameWarnings.of(config));
    if (config.ip() != null) {
      warnings.addAll(IpOutlook.of(config).warnings());
    }
    return new Checked(config, List.copyOf(warnings));
  }

  private static NodeConfig resolve(Path file, TomlFile toml, HostFacts host) {
    FilePaths paths = new FilePaths(file);

    Section radioTable = toml.table("radio");
    BoardPreset board = radioTable.require(BoardPreset.BOARD);
    BandRules.Tuned tuned = BandRules.tune(radioTable, board.radio(radioTable));
    RadioSettings radio = tuned.radio();

    Section node = toml.table("node");
    String name = node.get(NAME).orElseGet(() -> hostName(node, host));
    long hostLatencyNanos = node.get(HOST_LATENCY).orElse(SlotBudget.DEFAULT_HOST_LATENCY_NANOS);
    KeyFile keyFile = KeyFile.of(toml.table(NetworkTable.TABLE), paths).orElse(null);
    SlotBudget budget = NodeConfig.budgetOf(radio, hostLatencyNanos, keyFile != null);
    Plugins plugins = Plugins.read(node);
    return new NodeConfig(
        name,
        node.get(ID).orElseGet(() -> defaultId(board, name, host)),
        socket(node, paths, host),
        hostLatencyNanos,
        BandRules.network(
            plugins.checkRule(toml.table(NetworkTable.TABLE)),
            board.slots(),
            board.slotNanos(),
            budget,
            tuned.band()),
        board.name(),
        radio,
        toml.has("mqtt") && !MqttTable.hasOnlyControl(toml.table("mqtt"))
            ? MqttTable.read(toml.table("mqtt"), paths)
            : null,
        board.isSimulated() ? AirAddress.read(radioTable, paths) : null,
        tuned.band(),
        node.get(SPI_DRIVER).orElse(SpiDriver.DEFAULT),
        plugins,
        new NodeRole(node.get(WeightKey.WEIGHT).orElse(Weight.AUTO)),
        keyFile,
        ip(toml).orElse(null),
        paths.get(node, DATA_DIR).orElse(null),
        isOpen(toml.table(NetworkTable.TABLE), board),
        new Steering(MqttTable.allowsControl(toml.table("mqtt")), radioTable));
  }

  /** A simulated board's air leaves no machine. */
  private static boolean isOpen(Section network, BoardPreset board) {
    boolean isOpen = network.get(OPEN).orElse(false);
    if (isOpen && hasKey(network)) {
      throw network.error(
          OPEN, "says that the air has no key, and key_file names one. Remove one of them");
    }
    return isOpen || (board.isSimulated() && !network.has(OPEN));
  }

  /** Returns whether the {@code [network]} table of {@link #tables} names a key file. */
  public static boolean hasKey(Section network) {
    return network.has(KeyFile.SETTING);
  }

  /** Returns whether a text could be a node's name. */
  public static boolean isName(String text) {
    return NAME.read(text).filter(text::equals).isPresent();
  }

  /** Reads only the {@code [ip]} table, so that root loads nothing that the file names. */
  public static Optional<IpSettings> ip(Path file) {
    return ip(TomlFile.read(file, SCHEMA));
  }

  private static Optional<IpSettings> ip(TomlFile toml) {
    return toml.has(IpSettings.TABLE)
        ? Optional.of(IpSettings.read(toml.table(IpSettings.TABLE)))
        : Optional.empty();
  }

  /** Reads the tables alone, for a simulation on another machine than the node's. */
  public static TomlFile tables(Path file) {
    TomlFile toml = TomlFile.read(file, SCHEMA);
    toml.table(RadioPlan.TABLE).require(BoardPreset.BOARD);
    return toml;
  }

  /** Reads only the agent's socket, for a client that may not read the files that it names. */
  public static Path socket(Path file) {
    return socket(
        TomlFile.read(file, SCHEMA).table("node"), new FilePaths(file), HostFacts.ofThisMachine());
  }

  /** Simulated boards share a machine, and so its serial number, but never a name. */
  private static int defaultId(BoardPreset board, String name, HostFacts host) {
    return board.isSimulated() ? NodeId.derive(name) : host.defaultId(name);
  }

  private static String hostName(Section node, HostFacts host) {
    return NAME.read(host.hostName())
        .orElseThrow(
            () ->
                node.error(
                    "the host name %s cannot name a node. In [node], set name to %s"
                        .formatted(Echo.quoted(host.hostName()), NAME.expected())));
  }

  private static Path socket(Section node, FilePaths paths, HostFacts host) {
    Path socket = paths.get(node, SOCKET).orElse(host.socket());
    if (!SocketPaths.fits(socket)) {
      throw node.error(
          SOCKET,
          "is %s, which is over a Unix socket's limit of %s bytes. Choose a shorter path"
              .formatted(Printable.revealed(socket), SocketPaths.MAX_BYTES));
    }
    if (Files.isDirectory(socket)) {
      throw node.error(SOCKET, "names a directory. Add a file name, such as agent.sock");
    }
    return socket;
  }
}
