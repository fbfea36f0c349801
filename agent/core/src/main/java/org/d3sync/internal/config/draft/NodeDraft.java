package org.d3sync.internal.config.draft;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.d3sync.internal.band.Region;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.NodeFile;
import org.d3sync.internal.config.board.BoardPreset;
import org.d3sync.internal.config.chip.Nrf24Table;
import org.d3sync.internal.config.host.HostFacts;
import org.d3sync.internal.config.region.BandRules;
import org.d3sync.internal.config.region.HopList;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.TomlSyntax;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.nrf24.Nrf24Settings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.text.Printable;
import org.jspecify.annotations.Nullable;

/** A node file in the making: the keys that were chosen, by table. Immutable. */
public final class NodeDraft {
  public static final NodeDraft EMPTY = new NodeDraft(Map.of());

  private static final Pattern ASSIGNMENT =
      Pattern.compile("(\\w+)\\.(\\w+)\\h*=\\h*(.*)", Pattern.DOTALL);
  private static final Pattern QUOTED = Pattern.compile("([\"'])(.*)\\1");
  private static final Pattern WHOLE = Pattern.compile("0|-?[1-9][0-9]{0,17}");
  private static final Pattern DECIMAL = Pattern.compile("-?(0|[1-9][0-9]{0,8})\\.[0-9]{1,9}");

  private final Map<String, Map<String, Object>> tables;

  private NodeDraft(Map<String, Map<String, Object>> tables) {
    this.tables = tables;
  }

  /** Sets a key to a text, or leaves the draft as it is for null. */
  public NodeDraft withText(String table, String key, @Nullable String text) {
    return text == null ? this : with(table, key, printable(key, text.strip()));
  }

  /** Sets a key to what a user typed: a number, true or false, a list in brackets, or text. */
  public NodeDraft withValue(String table, String key, String typed) {
    return with(table, key, valueOf(printable(key, typed.strip())));
  }

  /** Applies {@code TABLE.KEY=VALUE}. */
  public NodeDraft withAssignment(String assignment) {
    Matcher parts = ASSIGNMENT.matcher(assignment.strip());
    if (!parts.matches()) {
      throw new InputException("--set takes TABLE.KEY=VALUE, such as radio.spreading_factor=9");
    }
    return withValue(
        parts.group(1).toLowerCase(Locale.ROOT),
        parts.group(2).toLowerCase(Locale.ROOT),
        parts.group(3));
  }

  public NodeDraft without(String table) {
    Map<String, Map<String, Object>> others = new LinkedHashMap<>(tables);
    others.remove(table);
    return new NodeDraft(others);
  }

  public boolean has(String table, String key) {
    return keysOf(table).containsKey(key);
  }

  /** Returns the named board with its preset's wiring and tuning. */
  public RadioSettings presetRadio() {
    Object board = Objects.requireNonNull(keysOf("radio").get(BoardPreset.BOARD.key()));
    return Section.empty()
        .with(BoardPreset.BOARD.key(), new Section.Entry(board, BoardPreset.BOARD.key()))
        .require(BoardPreset.BOARD)
        .radio();
  }

  /** Has a mesh on the nRF24 hop, unless the user has chosen a channel or said otherwise. */
  public NodeDraft withUsualHops(NodeConfig resolved) {
    boolean isOpen = !has("radio", HopList.HOP.key()) && !has("radio", Nrf24Table.CHANNEL.key());
    return isOpen && resolved.network().rule().isMesh() && resolved.radio() instanceof Nrf24Settings
        ? with("radio", HopList.HOP.key(), true)
        : this;
  }

  /** Returns the region, if a valid one is set. */
  public Optional<Region> region() {
    return Optional.ofNullable(keysOf("radio").get(BandRules.REGION.key()))
        .flatMap(BandRules.REGION::read);
  }

  /** Checks {@code [radio]} alone, while the other tables are still open. */
  public void checkRadio(Path file, HostFacts host) {
    new NodeDraft(Map.of("radio", keysOf("radio")))
        .withText("node", "name", "any")
        .withText("network", "rule", has("radio", HopList.HOP.key()) ? Rule.MESH.key() : null)
        .check(file, host);
  }

  /**
   * Checks the draft as {@code check} would if it stood in the file.
   *
   * @throws InputException at the first fault, without a line number: there is no file to look at
   */
  public NodeFile.Checked check(Path file, HostFacts host) {
    try {
      return NodeFile.check(file, NodeFileText.bare(this), host);
    } catch (InputException e) {
      String place = "^" + Pattern.quote(Printable.revealed(file)) + "(:[0-9]+)?: ";
      throw new InputException(String.valueOf(e.getMessage()).replaceFirst(place, ""), e);
    }
  }

  /** Returns the file's text, in which comments explain the keys and show the defaults. */
  public String text(Path file, HostFacts host) {
    return NodeFileText.commented(this, check(file, host).config());
  }

  /** Returns one table as TOML, with the keys that were chosen. */
  public String tableText(String table) {
    return keysOf(table).entrySet().stream()
        .map(each -> TomlSyntax.line(each.getKey(), each.getValue()) + "\n")
        .collect(Collectors.joining("", "[" + table + "]\n", ""));
  }

  /** Returns one table's keys as {@code --set} takes them. */
  public List<String> assignments(String table) {
    return keysOf(table).entrySet().stream()
        .map(
            each ->
                table
                    + "."
                    + each.getKey()
                    + "="
                    + String.valueOf(each.getValue()).replace(" ", ""))
        .toList();
  }

  Set<String> tables() {
    return tables.keySet();
  }

  Map<String, Object> keysOf(String table) {
    return tables.getOrDefault(table, Map.of());
  }

  private NodeDraft with(String table, String key, Object value) {
    Map<String, Object> keys = new LinkedHashMap<>(keysOf(table));
    keys.put(key, value);
    Map<String, Map<String, Object>> changed = new LinkedHashMap<>(tables);
    changed.put(table, keys);
    return new NodeDraft(changed);
  }

  private static String printable(String key, String text) {
    if (Printable.hasInvisibles(text)) {
      throw new InputException(key + " has a line break or an invisible character. Type it again");
    }
    return text;
  }

  private static Object valueOf(String typed) {
    Matcher quoted = QUOTED.matcher(typed);
    if (quoted.matches()) {
      return quoted.group(2);
    }
    if (typed.startsWith("[") && typed.endsWith("]")) {
      return Stream.of(typed.substring(1, typed.length() - 1).split(",", -1))
          .map(String::strip)
          .filter(item -> !item.isEmpty())
          .map(NodeDraft::scalarOf)
          .toList();
    }
    return scalarOf(typed);
  }

  private static Object scalarOf(String typed) {
    if (WHOLE.matcher(typed).matches()) {
      return Long.valueOf(typed);
    }
    if (DECIMAL.matcher(typed).matches()) {
      return new BigDecimal(typed);
    }
    if (typed.equals("true") || typed.equals("false")) {
      return Boolean.valueOf(typed);
    }
    Matcher quoted = QUOTED.matcher(typed);
    return quoted.matches() ? quoted.group(2) : typed;
  }
}
