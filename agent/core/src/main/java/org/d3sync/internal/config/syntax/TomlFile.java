package org.d3sync.internal.config.syntax;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.d3sync.internal.text.Printable;
import org.jspecify.annotations.Nullable;
import org.tomlj.TomlArray;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/**
 * A TOML file whose tables and keys are all known to its schema. Their letter case is free. Values
 * are checked as they are taken from a {@link Section}.
 */
public final class TomlFile {
  private record Member(String key, String typed, Object value, int line) {}

  private final String source;
  private final String text;
  private final Path directory;
  private final TomlSchema schema;
  private final Map<String, List<Section>> sections = new HashMap<>();

  private TomlFile(String source, Path directory, String text, TomlSchema schema) {
    this.directory = directory;
    this.source = source;
    this.text = text;
    this.schema = schema;
  }

  public static TomlFile read(Path file, TomlSchema schema) {
    return parse(Printable.revealed(file), file.resolveSibling(""), TextFile.read(file), schema);
  }

  /** Reads text; {@code source} names it in messages. */
  public static TomlFile parse(String source, String text, TomlSchema schema) {
    return parse(source, Path.of(""), text, schema);
  }

  private static TomlFile parse(String source, Path directory, String text, TomlSchema schema) {
    TomlFile file = new TomlFile(source, directory, text, schema);
    file.addTop(TomlSyntax.parse(source, text));
    return file;
  }

  /** Returns the version of the format that the file states, or else 1. */
  public int version() {
    return topLevel().get(Setting.integer(TomlSchema.VERSION, 1, schema.version())).orElse(1);
  }

  public boolean has(String table) {
    return !tables(table).isEmpty();
  }

  /** Returns the keys before the first table. */
  Section topLevel() {
    return table(TomlSchema.TOP);
  }

  /** Returns a {@code [name]} table, which is empty if the file has none. */
  public Section table(String name) {
    return has(name)
        ? tables(name).get(0)
        : new Section(source, schema.heading(name), Map.of(), Map.of());
  }

  /** Returns the {@code [[name]]} tables in the file's order. */
  public List<Section> tables(String name) {
    return List.copyOf(sections.getOrDefault(name, List.of()));
  }

  /** Returns the text that was read, with line feeds for line ends. */
  public String text() {
    return text;
  }

  /** Returns a copy of all values, unchecked, as numbers, booleans, texts and lists. */
  public Map<String, List<Map<String, Object>>> plainTables() {
    Map<String, List<Map<String, Object>>> tables = new TreeMap<>();
    sections.forEach((name, list) -> tables.put(name, list.stream().map(TomlFile::plain).toList()));
    tables.remove(TomlSchema.TOP);
    return tables;
  }

  private static Map<String, Object> plain(Section section) {
    Map<String, Object> values = new LinkedHashMap<>();
    section.entries().forEach((key, entry) -> values.put(key, plain(entry.raw())));
    return values;
  }

  private static Object plain(Object raw) {
    if (raw instanceof List<?> items) {
      return items.stream().map(TomlFile::plain).toList();
    }
    boolean isPlain =
        raw instanceof Boolean
            || (raw instanceof Number number && Double.isFinite(number.doubleValue()));
    return isPlain ? raw : raw.toString();
  }

  TomlSchema schema() {
    return schema;
  }

  /** Returns a copy in which every table of this name has another value. */
  TomlFile with(String table, String key, Section.Entry entry) {
    TomlFile copy = new TomlFile(source, directory, text, schema);
    copy.sections.putAll(sections);
    List<Section> before = has(table) ? tables(table) : List.of(table(table));
    copy.sections.put(table, before.stream().map(section -> section.with(key, entry)).toList());
    return copy;
  }

  private void addTop(TomlTable top) {
    List<Member> members = membersOf(top);
    // A newer file has keys that are unknown here; its version is the better explanation.
    members.stream().filter(m -> m.key().equals(TomlSchema.VERSION)).forEach(this::checkVersion);
    List<Member> plain = members.stream().filter(member -> !isTable(member)).toList();
    add(TomlSchema.TOP, source, plain);
    members.stream().filter(this::isTable).forEach(this::addTable);
  }

  private boolean isTable(Member member) {
    Object value = member.value();
    return value instanceof TomlTable
        || holdsTables(value)
        || (schema.repeats(member.key()) && value instanceof TomlArray array && array.isEmpty());
  }

  private static boolean holdsTables(Object value) {
    return value instanceof TomlArray array
        && !array.isEmpty()
        && IntStream.range(0, array.size()).allMatch(array::isTable);
  }

  private void checkVersion(Member member) {
    Setting<Integer> known = Setting.integer(TomlSchema.VERSION, 1, schema.version());
    if (known.read(member.value()).isPresent()) {
      return;
    }
    if (member.value() instanceof Long version && version > schema.version()) {
      throw error(
          member,
          "this file has version %s of the format, and d3sync %s reads up to version %s. Upgrade d3sync"
              .formatted(version, Version.current(), schema.version()));
    }
    throw error(
        member, "version is that of the file's format. Write version = " + schema.version());
  }

  private void addTable(Member table) {
    String name = table.key();
    if (!schema.hasTable(name)) {
      throw error(
          table, "unknown table " + Echo.quoted(table.typed()) + ". " + schema.adviceOnTable(name));
    }
    if (schema.repeats(name) != (table.value() instanceof TomlArray)) {
      throw misspeltHeading(table);
    }
    if (table.value() instanceof TomlArray array) {
      for (int i = 0; i < array.size(); i++) {
        add(name, place(lineOf(array.inputPositionOf(i))), membersOf(array.getTable(i)));
      }
    } else {
      add(name, place(table.line()), membersOf((TomlTable) table.value()));
    }
  }

  private void add(String table, String place, List<Member> members) {
    Map<String, Section.Entry> entries = new LinkedHashMap<>();
    for (Member member : members) {
      if (!schema.keysOf(table).contains(member.key())) {
        throw unknownKey(table, member, members);
      }
      if (member.value() instanceof String text && text.indexOf(TextFile.UNDECODABLE) >= 0) {
        throw error(member, member.key() + " is not UTF-8 text. Save the file as UTF-8");
      }
      String subject = place(member.line()) + ": " + member.key();
      entries.put(member.key(), new Section.Entry(withLists(member.value()), subject, directory));
    }
    sections
        .computeIfAbsent(table, name -> new ArrayList<>())
        .add(new Section(place, schema.heading(table), entries, Map.of()));
  }

  private InputException unknownKey(String table, Member member, List<Member> all) {
    boolean top = table.equals(TomlSchema.TOP);
    if (top && schema.hasTable(member.key())) {
      return misspeltHeading(member);
    }
    return error(
        member,
        "unknown key %s %s. %s"
            .formatted(
                Echo.quoted(member.typed()),
                top ? "before the first table" : "in " + schema.heading(table),
                schema.adviceOnKey(
                    table,
                    member.key(),
                    all.stream().collect(Collectors.toMap(Member::key, Member::value)))));
  }

  private InputException misspeltHeading(Member table) {
    return error(
        table,
        "write this table's heading as "
            + schema.heading(table.key())
            + ", with its keys below it");
  }

  private List<Member> membersOf(TomlTable table) {
    Map<String, Member> members = new LinkedHashMap<>();
    for (Map.Entry<String, Object> entry : table.entrySet()) {
      String typed = entry.getKey();
      int line = lineOf(table.inputPositionOf(List.of(typed)));
      Member member = new Member(typed.toLowerCase(Locale.ROOT), typed, entry.getValue(), line);
      Member twin = members.put(member.key(), member);
      if (twin != null) {
        throw error(
            member,
            "%s and %s on line %s differ in letter case only. Use one spelling, and set a key once"
                .formatted(Echo.quoted(typed), Echo.quoted(twin.typed()), twin.line()));
      }
    }
    return List.copyOf(members.values());
  }

  private static Object withLists(Object value) {
    return value instanceof TomlArray array
        ? array.toList().stream().map(TomlFile::withLists).toList()
        : value;
  }

  private static int lineOf(@Nullable TomlPosition position) {
    return Objects.requireNonNull(position).line();
  }

  private String place(int line) {
    return source + ":" + line;
  }

  private InputException error(Member member, String message) {
    return new InputException(place(member.line()) + ": " + message);
  }
}
