package org.d3sync.internal.config.syntax;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The values of one table, each with the place that it came from. Immutable. */
public final class Section {
  /**
   * A value that is yet to be checked.
   *
   * @param subject starts a message about it: {@code node.toml:3: slots} or {@code --slots}
   * @param directory where a relative path in it starts
   */
  public record Entry(Object raw, String subject, Path directory) {
    public Entry(Object raw, String subject) {
      this(raw, subject, Path.of(""));
    }
  }

  /** Stands for a raw value that {@link #checkedBy} has checked already. */
  private record Checked(Object value) {}

  private final String place;
  private final String heading;
  private final Map<String, Entry> entries;
  private final Map<String, Entry> defaults;

  public Section(
      String place, String heading, Map<String, Entry> entries, Map<String, Entry> defaults) {
    this.place = place;
    this.heading = heading;
    this.entries = entries;
    this.defaults = defaults;
  }

  /** Returns a section to put flags on when there is no file. */
  public static Section empty() {
    return new Section("", "the command", Map.of(), Map.of());
  }

  /** Lets a flag override the file. Null means that the flag was not given. */
  public Section withFlag(Setting<?> setting, @Nullable String value) {
    return value == null ? this : with(setting.key(), new Entry(value, setting.flag()));
  }

  /** As {@link #withFlag}, for a flag that may be repeated. */
  public Section withFlags(Setting<?> setting, List<String> values) {
    return values.isEmpty()
        ? this
        : with(setting.key(), new Entry(List.copyOf(values), setting.flag()));
  }

  public boolean isFlag(Setting<?> setting) {
    Entry entry = entries.get(setting.key());
    return entry != null && entry.subject().equals(setting.flag());
  }

  /** Returns a copy in which this setting has checked its key, in place of the key's usual one. */
  public <T> Section checkedBy(Setting<T> setting) {
    Entry entry = entries.get(setting.key());
    return entry == null
        ? this
        : with(setting.key(), new Entry(new Checked(require(setting)), entry.subject()));
  }

  public Section with(String key, Entry entry) {
    Map<String, Entry> overridden = new LinkedHashMap<>(entries);
    overridden.put(key, entry);
    return new Section(place, heading, overridden, defaults);
  }

  public Section without(List<String> keys) {
    Map<String, Entry> rest = new LinkedHashMap<>(entries);
    keys.forEach(rest::remove);
    return new Section(place, heading, rest, defaults);
  }

  Map<String, Entry> entries() {
    return entries;
  }

  /** Puts other values in place of one that the user gave. Errors about them point to that one. */
  public Section replacing(Setting<?> given, Map<Setting<?>, Object> values) {
    Map<String, Entry> changed = new LinkedHashMap<>(entries);
    String subject = Objects.requireNonNull(changed.remove(given.key())).subject();
    values.forEach((setting, raw) -> changed.put(setting.key(), new Entry(raw, subject)));
    return new Section(place, heading, changed, defaults);
  }

  /** Takes what this section leaves out from {@code preset}. */
  public Section withDefaults(Section preset) {
    return new Section(place, heading, entries, preset.entries);
  }

  /** Returns whether the user gave a value. */
  public boolean has(Setting<?> setting) {
    return entries.containsKey(setting.key());
  }

  /** Returns the value if there is one, and refuses one that is wrong. */
  public <T> Optional<T> get(Setting<T> setting) {
    return Optional.ofNullable(entries.getOrDefault(setting.key(), defaults.get(setting.key())))
        .map(Entry::raw)
        .map(raw -> check(setting, raw));
  }

  @SuppressWarnings("unchecked") // Settings that share a key have one type.
  private <T> T check(Setting<T> setting, Object raw) {
    return raw instanceof Checked checked
        ? (T) checked.value()
        : setting.read(raw).orElseThrow(() -> error(setting, setting.refusal(raw)));
  }

  /** As {@link #path} for a list, and refuses a file that this user cannot read. */
  public List<Path> readableFiles(Setting<List<String>> setting) {
    Entry entry = entries.get(setting.key());
    if (entry == null) {
      return List.of();
    }
    List<Path> files =
        require(setting).stream()
            .map(text -> FilePaths.resolve(entry.directory(), this, setting, text))
            .distinct()
            .toList();
    files.forEach(
        file -> FilePaths.checkReadable(entry.directory().toAbsolutePath(), this, setting, file));
    return files;
  }

  /** Returns a path, which starts at its file's directory, or for a flag at the working one. */
  public Optional<Path> path(Setting<String> setting) {
    return Optional.ofNullable(entries.get(setting.key()))
        .map(entry -> FilePaths.resolve(entry.directory(), this, setting, require(setting)));
  }

  public <T> T require(Setting<T> setting) {
    return get(setting)
        .orElseThrow(
            () -> error(heading + " needs " + setting.key() + ". Set it to " + setting.expected()));
  }

  /**
   * Refuses keys that the format knows but that do not apply here.
   *
   * @param owner what decides on the keys, such as {@code action "heal"}
   */
  public void allowOnly(List<? extends Setting<?>> settings, String owner) {
    List<String> keys = settings.stream().map(Setting::key).toList();
    entries.forEach(
        (key, entry) -> {
          if (!keys.contains(key)) {
            throw new InputException(
                "%s does not apply to %s. Remove it; the keys here are %s"
                    .formatted(entry.subject(), owner, String.join(", ", keys)));
          }
        });
  }

  /** Makes an error at the setting's line or flag; {@code complaint} follows the key's name. */
  public InputException error(Setting<?> setting, String complaint) {
    Entry entry = entries.get(setting.key());
    return entry == null
        ? error("the default " + setting.key() + " " + complaint)
        : new InputException(entry.subject() + " " + complaint);
  }

  /** Makes an error at the table's heading. */
  public InputException error(String message) {
    return new InputException(place.isEmpty() ? message : place + ": " + message);
  }
}
