package org.d3sync.internal.config.syntax;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The tables and keys of a file format. Whatever else a file holds is refused. */
public final class TomlSchema {
  static final String TOP = "";
  static final String VERSION = "version";

  /** Tells from a table's unchecked values which of its keys apply, if that can be told. */
  public interface Narrowing {
    Optional<List<Setting<?>>> settingsFor(Map<String, Object> values);
  }

  /** Chooses where a varied key belongs, among the tables that have such a key. */
  public interface Homes {
    String homeOf(TomlFile file, String key, List<String> tables);
  }

  private static final Pattern SECRET = Pattern.compile("(?i)pass|pwd|secret|token|psk|key");

  private final int version;
  private final Map<String, List<String>> keysByTable = new LinkedHashMap<>();
  private final Map<String, String> adviceByForeignTable = new HashMap<>();
  private final Set<String> repeated = new HashSet<>();
  private List<String> variedTables = List.of();
  private Homes homes = (file, key, tables) -> tables.get(0);
  private final Map<String, Narrowing> narrowingByTable = new HashMap<>();

  /** Starts a format whose files may say {@code version = N}, with N up to {@code version}. */
  public TomlSchema(int version) {
    this.version = version;
    keysByTable.put(TOP, List.of(VERSION));
  }

  /** Adds a {@code [name]} table, or keys to it. */
  public TomlSchema table(String name, List<? extends Setting<?>> settings) {
    Stream<String> added = settings.stream().map(Setting::key);
    keysByTable.put(name, Stream.concat(keysOf(name).stream(), added).distinct().toList());
    return this;
  }

  /** Adds a {@code [[name]]} table, which a file may repeat. */
  public TomlSchema repeatedTable(String name, List<? extends Setting<?>> settings) {
    repeated.add(name);
    return table(name, settings);
  }

  /** Adds the {@link VaryTable}, which takes every key of these tables. */
  public TomlSchema varying(Homes homes, String... tables) {
    this.homes = homes;
    variedTables = List.of(tables);
    keysByTable.put(VaryTable.TABLE, List.of());
    return this;
  }

  /** Returns the table to which a key of the {@link VaryTable} belongs. */
  String homeOfVaried(TomlFile file, String key) {
    return homes.homeOf(
        file, key, variedTables.stream().filter(table -> keysOf(table).contains(key)).toList());
  }

  /** Names the tables of another format, and what to tell a user who gives a file of that one. */
  public TomlSchema foreignTables(List<String> names, String advice) {
    names.forEach(name -> adviceByForeignTable.put(name, advice));
    return this;
  }

  /** Keeps advice on an unknown key to the keys that apply. */
  public TomlSchema narrowed(String table, Narrowing narrowing) {
    narrowingByTable.put(table, narrowing);
    return this;
  }

  static boolean isSecret(String key) {
    return SECRET.matcher(key).find();
  }

  int version() {
    return version;
  }

  boolean hasTable(String name) {
    return !name.equals(TOP) && keysByTable.containsKey(name);
  }

  boolean repeats(String table) {
    return repeated.contains(table);
  }

  List<String> keysOf(String table) {
    return table.equals(VaryTable.TABLE)
        ? variedTables.stream().flatMap(varied -> keysOf(varied).stream()).distinct().toList()
        : keysByTable.getOrDefault(table, List.of());
  }

  String heading(String table) {
    if (table.equals(TOP)) {
      return "the top of the file";
    }
    return repeats(table) ? "[[" + table + "]]" : "[" + table + "]";
  }

  String adviceOnTable(String unknown) {
    if (adviceByForeignTable.containsKey(unknown)) {
      return adviceByForeignTable.get(unknown);
    }
    List<String> tables = keysByTable.keySet().stream().filter(this::hasTable).toList();
    return meant(unknown, tables).map(table -> "Did you mean " + heading(table) + "? ").orElse("")
        + "The tables are "
        + tables.stream().map(this::heading).collect(Collectors.joining(", "));
  }

  String adviceOnKey(String table, String unknown, Map<String, Object> values) {
    if (unknown.matches("pass(word|wd)?|pwd") && !homesOf("password_file").isEmpty()) {
      return "A password does not belong in this file. Put it in a file of its own, and name that"
          + " with password_file in "
          + homesOf("password_file");
    }
    if (!homesOf(unknown).isEmpty()) {
      return table.equals(VaryTable.TABLE)
          ? "Only keys of "
              + variedTables.stream().map(this::heading).collect(Collectors.joining(", "))
              + " can be varied"
          : "Move it to " + homesOf(unknown);
    }
    List<String> own =
        Optional.ofNullable(narrowingByTable.get(table))
            .flatMap(narrowing -> narrowing.settingsFor(values))
            .map(settings -> settings.stream().map(Setting::key).distinct().toList())
            .orElse(keysOf(table));
    String guess =
        meant(unknown, own)
            .or(() -> meantElsewhere(table, unknown))
            .map(key -> "Did you mean " + key + "? ")
            .orElse("");
    return table.equals(TOP) && !guess.isEmpty()
        ? guess.strip()
        : guess + "The keys here are " + String.join(", ", own);
  }

  private static Optional<String> meant(String unknown, List<String> known) {
    return Aliases.meaning(unknown, known).or(() -> Spelling.keyMeant(unknown, known));
  }

  /** A key of another table is far off, unless the word is a slip of it or stands in no table. */
  private Optional<String> meantElsewhere(String table, String unknown) {
    List<String> others =
        keysByTable.values().stream()
            .flatMap(List::stream)
            .filter(key -> !keysOf(table).contains(key))
            .distinct()
            .toList();
    return meant(unknown, others)
        .filter(key -> table.equals(TOP) || Spelling.isSlip(unknown, key))
        .map(key -> key + " in " + homesOf(key));
  }

  private String homesOf(String key) {
    return keysByTable.keySet().stream()
        .filter(table -> !table.equals(VaryTable.TABLE) && keysOf(table).contains(key))
        .map(this::heading)
        .collect(Collectors.joining(" or "));
  }
}
