package org.d3sync.internal.config.syntax;

import java.text.Normalizer;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.d3sync.internal.text.Printable;

/**
 * A key with the values that it takes. Files and flags are checked by the same instance.
 *
 * @param <T> the type of a checked value
 */
public final class Setting<T> {
  private static final Pattern WHOLE = Pattern.compile("[-+]?[0-9]{1,18}");
  private static final Pattern HEX = Pattern.compile("0[xX]([0-9a-fA-F]{1,15})");
  private static final Pattern DECIMAL = Pattern.compile("[-+]?[0-9]{1,18}(\\.[0-9]{1,18})?");
  private static final Pattern NAME =
      Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{M}\\p{N}._-]{0,63}");

  private final String key;
  private final String expected;
  private final Function<Object, Optional<T>> reader;
  private final Function<T, Object> writer;

  /** Gives the sentence that follows the refusal of a text, if there is one to give. */
  private final Function<String, Optional<String>> adviser;

  private Setting(
      String key,
      String expected,
      Function<Object, Optional<T>> reader,
      Function<T, Object> writer,
      Function<String, Optional<String>> adviser) {
    this.key = key;
    this.expected = expected;
    this.reader = reader;
    this.writer = writer;
    this.adviser = adviser;
  }

  /**
   * Makes a setting of a kind of its own.
   *
   * @param expected completes "key must be ..."
   * @param reader gets a String, Long, Double, Boolean, List or other TOML value; empty refuses it
   */
  public static <T> Setting<T> of(
      String key, String expected, Function<Object, Optional<T>> reader) {
    return new Setting<>(key, expected, reader, value -> value, Setting::noAdvice);
  }

  public static Setting<Integer> integer(String key, int min, int max) {
    return of(key, "a whole number from " + min + " to " + max, raw -> intOf(raw, min, max));
  }

  /** Takes a number of up to 18 digits, such as a seed. */
  public static Setting<Long> longInteger(String key) {
    return of(key, "a whole number of up to 18 digits", Setting::longOf);
  }

  public static Setting<Integer> integerAmong(String key, List<Integer> values) {
    return integer(key, Collections.min(values), Collections.max(values))
        .where(values::contains, oneOf(values.stream().map(String::valueOf).toList()));
  }

  public static Setting<List<Integer>> integerList(String key, int min, int max) {
    return of(
        key,
        "a list of whole numbers from " + min + " to " + max + " in square brackets",
        raw -> {
          if (!(raw instanceof List<?> items)) {
            return Optional.empty();
          }
          List<Integer> good = items.stream().flatMap(i -> intOf(i, min, max).stream()).toList();
          return good.size() == items.size() ? Optional.of(good) : Optional.empty();
        });
  }

  public static Setting<Double> number(String key, double min, double max) {
    return of(
        key,
        "a number from " + Echo.number(min) + " to " + Echo.number(max),
        raw -> doubleOf(raw).filter(value -> value >= min && value <= max));
  }

  /** Takes a duration with its unit and gives nanoseconds. */
  public static Setting<Long> duration(String key, long minNanos, long maxNanos) {
    return new Setting<>(
        key,
        "a duration with its unit (us, ms, s, min, h), from \"%s\" to \"%s\""
            .formatted(Durations.format(minNanos), Durations.format(maxNanos)),
        raw -> nanosOf(raw).filter(nanos -> nanos >= minNanos && nanos <= maxNanos),
        Durations::format,
        Setting::noAdvice);
  }

  public static Setting<Boolean> bool(String key) {
    return of(
        key,
        "true or false",
        raw ->
            Optional.of(raw.toString().strip())
                .filter(word -> word.matches("(?i)true|false"))
                .map(Boolean::valueOf));
  }

  /** Takes one of the options' keywords, in any letter case. */
  public static <T> Setting<T> choice(String key, List<T> options, Function<T, String> keyword) {
    List<String> keywords = options.stream().map(keyword).toList();
    return new Setting<>(
        key,
        oneOf(keywords.stream().map(word -> '"' + word + '"').toList()),
        raw ->
            textOf(raw)
                .flatMap(
                    word ->
                        options.stream()
                            .filter(option -> keyword.apply(option).equalsIgnoreCase(word))
                            .findFirst()),
        keyword::apply,
        typed ->
            Spelling.likelyMeant(typed, keywords).map(word -> "Did you mean \"" + word + "\"?"));
  }

  /** Takes one line of printable text, and drops the spaces around it. */
  public static Setting<String> text(String key, int maxLength) {
    return of(
        key,
        "text in quotes, of 1 to " + maxLength + " printable characters",
        raw -> textOf(raw).filter(text -> !text.isEmpty() && text.length() <= maxLength));
  }

  /** Takes a name that is safe as a level of an MQTT topic and in a terminal. */
  public static Setting<String> name(String key) {
    return of(
        key,
        "a name in quotes: up to 64 letters, digits and . _ -, with no spaces, and a letter or digit first",
        raw ->
            textOf(raw)
                .map(text -> Normalizer.normalize(text, Normalizer.Form.NFC))
                .filter(NAME.asMatchPredicate()));
  }

  /** Narrows the values; {@code narrowed} describes those that remain. */
  public Setting<T> where(Predicate<T> allowed, String narrowed) {
    return new Setting<>(
        key, narrowed, raw -> reader.apply(raw).filter(allowed), writer, Setting::noAdvice);
  }

  /** Describes the same values in other words. */
  public Setting<T> describedAs(String words) {
    return new Setting<>(key, words, reader, writer, adviser);
  }

  /** Adds advice for a refused text that is no mere misspelling. */
  public Setting<T> advising(Function<String, Optional<String>> further) {
    return new Setting<>(
        key,
        expected,
        reader,
        writer,
        typed -> adviser.apply(typed).or(() -> further.apply(typed)));
  }

  public String key() {
    return key;
  }

  /** Returns the value of the flag of this name, or refuses it with the range. */
  public T checkFlag(T value) {
    Object raw = write(value);
    return read(raw).orElseThrow(() -> new InputException(flag() + " " + refusal(raw)));
  }

  String flag() {
    return "--" + key.replace('_', '-');
  }

  public Optional<T> read(Object raw) {
    return reader.apply(Notation.plain(key, raw));
  }

  public Object write(T value) {
    return writer.apply(value);
  }

  public String expected() {
    return expected;
  }

  String refusal(Object raw) {
    String demand = "must be " + expected;
    return TomlSchema.isSecret(key)
        ? demand
        : demand + ", not " + Echo.value(raw) + suggestion(raw);
  }

  private String suggestion(Object raw) {
    return textOf(raw).flatMap(adviser).map(advice -> ". " + advice).orElse("");
  }

  private static Optional<String> textOf(Object raw) {
    return raw instanceof String text
        ? Optional.of(text.strip()).filter(line -> !Printable.hasInvisibles(line))
        : Optional.empty();
  }

  private static Optional<Integer> intOf(Object raw, int min, int max) {
    return longOf(raw).filter(value -> value >= min && value <= max).map(Long::intValue);
  }

  private static Optional<Long> longOf(Object raw) {
    if (raw instanceof Long || raw instanceof Integer) {
      return Optional.of(((Number) raw).longValue());
    }
    String text = textOf(raw).orElse("");
    Matcher hex = HEX.matcher(text);
    if (hex.matches()) {
      return Optional.of(Long.parseLong(hex.group(1), 16));
    }
    return Optional.of(text).filter(WHOLE.asMatchPredicate()).map(Long::valueOf);
  }

  private static Optional<Double> doubleOf(Object raw) {
    return raw instanceof Number number
        ? Optional.of(number.doubleValue())
        : textOf(raw).filter(DECIMAL.asMatchPredicate()).map(Double::valueOf);
  }

  private static Optional<Long> nanosOf(Object raw) {
    try {
      return Optional.of(Durations.parseNanos(raw.toString()));
    } catch (InputException e) {
      return Optional.empty();
    }
  }

  private static String oneOf(List<String> words) {
    return (words.size() == 1 ? "" : "one of ") + String.join(", ", words);
  }

  private static Optional<String> noAdvice(String typed) {
    return Optional.empty();
  }
}
