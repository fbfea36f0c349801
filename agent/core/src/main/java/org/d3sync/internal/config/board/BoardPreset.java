package org.d3sync.internal.config.board;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.d3sync.internal.band.Region;
import org.d3sync.internal.config.chip.EbyteTable;
import org.d3sync.internal.config.chip.Nrf24Table;
import org.d3sync.internal.config.chip.RylrTable;
import org.d3sync.internal.config.chip.Sx126xTable;
import org.d3sync.internal.config.chip.Sx127xTable;
import org.d3sync.internal.config.chip.Wiring;
import org.d3sync.internal.config.host.AirAddress;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.config.region.BandRules;
import org.d3sync.internal.config.syntax.Echo;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.config.syntax.TomlFile;
import org.d3sync.internal.config.syntax.TomlSchema;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.mac.NetworkSettings;

/** A board's chip, wiring and slot, as listed in the resource {@code boards.toml}. */
public final class BoardPreset {
  private record ChipKeys(
      String name, List<Setting<?>> settings, Function<Section, RadioSettings> reader) {}

  /** Put before a preset's name, it names the twin. */
  public static final String TWIN_PREFIX = "sim-";

  private static final List<ChipKeys> CHIPS =
      List.of(
          new ChipKeys("nrf24", Nrf24Table.SETTINGS, Nrf24Table::read),
          new ChipKeys("sx127x", Sx127xTable.SETTINGS, Sx127xTable::read),
          new ChipKeys("sx126x", Sx126xTable.SETTINGS, Sx126xTable::read),
          new ChipKeys("rylr", RylrTable.SETTINGS, RylrTable::read),
          new ChipKeys("e22", EbyteTable.E22.settings(), EbyteTable.E22::read),
          new ChipKeys("e32", EbyteTable.E32.settings(), EbyteTable.E32::read));
  private static final List<Setting<?>> CHIP_SETTINGS =
      CHIPS.stream().flatMap(chip -> chip.settings().stream()).toList();

  private static final Setting<String> NAME = Setting.name("name");
  private static final Setting<String> DESCRIPTION = Setting.text("description", 100);
  private static final Setting<ChipKeys> CHIP = Setting.choice("chip", CHIPS, ChipKeys::name);
  private static final List<BoardPreset> ALL = load();

  /** The key of {@code [radio]} that names a preset. */
  public static final Setting<BoardPreset> BOARD =
      Setting.choice("board", withTwins(), BoardPreset::name)
          .describedAs("a preset that `d3sync boards` lists, such as \"nrf24\"")
          .advising(BoardNames::advice);

  /** The keys of {@code [radio]}, for all chips. */
  public static final List<Setting<?>> SETTINGS = keys(CHIP_SETTINGS, true);

  private final Section preset;
  private final boolean simulated;

  private BoardPreset(Section preset, boolean simulated) {
    this.preset = preset;
    this.simulated = simulated;
  }

  /** Returns the real boards. Each has a twin, {@code sim-NAME}, that joins a shared air. */
  public static List<BoardPreset> all() {
    return ALL;
  }

  public String name() {
    return (simulated ? TWIN_PREFIX : "") + preset.require(NAME);
  }

  public boolean isSimulated() {
    return simulated;
  }

  /**
   * Returns the radio of a node file's board, given what {@link RadioSettings#describe} made of it.
   *
   * @throws InputException if this release knows no such board, key or value
   */
  public static RadioSettings radioOf(String board, Map<String, String> keys) {
    Map<String, Section.Entry> entries = new LinkedHashMap<>();
    keys.forEach((key, value) -> entries.put(key, new Section.Entry(value, Echo.quoted(key))));
    entries.put(BOARD.key(), new Section.Entry(board, BOARD.key()));
    // The node has been held to its region already.
    entries.put(BandRules.REGION.key(), new Section.Entry(Region.LICENSED.key(), "region"));
    Section table = new Section("", "[radio]", entries, Map.of());
    return table.require(BOARD).radio(table);
  }

  public String description() {
    return preset.require(DESCRIPTION);
  }

  /** Returns a slot that suits the board. */
  public long slotNanos() {
    return preset.require(NetworkTable.SLOT);
  }

  /** Returns a number of slots in a frame that suits the board. */
  public int slots() {
    return preset.get(NetworkTable.SLOTS).orElse(NetworkSettings.DEFAULT_SLOTS);
  }

  public RadioSettings radio() {
    return radio(Section.empty());
  }

  /** Returns the preset's radio with the keys of a {@code [radio]} table laid over it. */
  public RadioSettings radio(Section table) {
    ChipKeys chip = preset.require(CHIP);
    Section overrides =
        chip.settings().contains(Wiring.SPI_BUS) ? Wiring.withDeviceSplit(table) : table;
    overrides.allowOnly(keys(chip.settings(), simulated), "board \"" + name() + "\"");
    return chip.reader().apply(overrides.withDefaults(preset));
  }

  /** Returns the keys of the board that a {@code [radio]} table names, if it names one. */
  public static Optional<List<Setting<?>>> settingsFor(Map<String, Object> table) {
    return Optional.ofNullable(table.get(BOARD.key()))
        .flatMap(BOARD::read)
        .map(board -> keys(board.preset.require(CHIP).settings(), board.simulated));
  }

  private static List<Setting<?>> keys(List<Setting<?>> settings, boolean simulated) {
    Stream<Setting<?>> own = simulated ? Stream.of(BOARD, AirAddress.KEY) : Stream.of(BOARD);
    return Stream.concat(Stream.concat(own, BandRules.SETTINGS.stream()), settings.stream())
        .toList();
  }

  private static List<BoardPreset> withTwins() {
    return Stream.concat(ALL.stream(), ALL.stream().map(real -> new BoardPreset(real.preset, true)))
        .toList();
  }

  private static List<BoardPreset> load() {
    TomlSchema schema =
        new TomlSchema(1)
            .repeatedTable(
                "board", List.of(NAME, DESCRIPTION, CHIP, NetworkTable.SLOT, NetworkTable.SLOTS))
            .repeatedTable("board", CHIP_SETTINGS);
    String resource = "boards.toml";
    try (InputStream in = Objects.requireNonNull(BoardPreset.class.getResourceAsStream(resource))) {
      String text = new String(in.readAllBytes(), StandardCharsets.UTF_8);
      return TomlFile.parse(resource, text, schema).tables("board").stream()
          .map(table -> new BoardPreset(table, false))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
