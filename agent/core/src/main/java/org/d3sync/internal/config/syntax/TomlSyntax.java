package org.d3sync.internal.config.syntax;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.d3sync.internal.text.Printable;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseOptions;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlTable;

/**
 * Parses TOML and explains its syntax errors. A broken line may hold a password, so a message
 * repeats nothing of it but a duration.
 */
public final class TomlSyntax {
  static final int MAX_NESTING = 8;

  private static final TomlParseOptions OPTIONS =
      TomlParseOptions.sourceless().withMaxNestingDepth(MAX_NESTING);
  private static final Pattern BOOLEAN = Pattern.compile("(?i)(true|false)\\b");
  private static final Pattern ASSIGNMENT = Pattern.compile("\\s*+([\\w.-]++)\\s*+=\\s*+([^#]*+)");
  private static final Pattern DURATION =
      Pattern.compile("(?i)[0-9.]{1,12} ?(ns|us|µs|μs|ms|s|m|min|h)");
  private static final Pattern QUOTED_OR_NO_BREAK_SPACE =
      Pattern.compile("(\"[^\"]*+\"|'[^']*+')|[\\xA0\\u202F]");
  private static final String NOT_TEXT =
      "this is not UTF-8 text. Save the file as plain text in UTF-8";
  private static final Pattern FIRST_DEFINITION = Pattern.compile("defined at line (\\d+)");

  private TomlSyntax() {}

  static TomlTable parse(String source, String text) {
    TomlParseResult result = Toml.parse(text, OPTIONS);
    if (!result.hasErrors()) {
      return result;
    }
    String[] lines = text.split("\n", -1);
    result.errors().forEach(error -> lowerBoolean(lines, error));
    result.errors().stream()
        .map(error -> indexOf(error, lines))
        .distinct()
        .forEach(index -> lines[index] = withPlainSpaces(lines[index]));
    String mended = String.join("\n", lines);
    if (!mended.equals(text)) {
      result = Toml.parse(mended, OPTIONS);
      if (!result.hasErrors()) {
        return result;
      }
    }
    TomlParseError first =
        Collections.min(result.errors(), Comparator.comparingInt(e -> e.position().line()));
    int index = indexOf(first, lines);
    throw new InputException(source + ":" + (index + 1) + ": " + explain(first, lines[index]));
  }

  /** Turns a {@code True} that the parser stumbled on into {@code true}. */
  private static void lowerBoolean(String[] lines, TomlParseError error) {
    int index = indexOf(error, lines);
    String line = lines[index];
    int at = offsetOf(error, line);
    Matcher word = BOOLEAN.matcher(line).region(at, line.length());
    if (word.lookingAt()) {
      lines[index] =
          line.substring(0, at)
              + word.group().toLowerCase(Locale.ROOT)
              + line.substring(word.end());
    }
  }

  /** Replaces the no-break spaces that come with text from a web page, except inside quotes. */
  private static String withPlainSpaces(String line) {
    return QUOTED_OR_NO_BREAK_SPACE
        .matcher(line)
        .replaceAll(match -> match.group(1) == null ? " " : "$1");
  }

  private static int indexOf(TomlParseError error, String[] lines) {
    return Math.min(error.position().line(), lines.length) - 1;
  }

  private static int offsetOf(TomlParseError error, String line) {
    int column = Math.min(error.position().column() - 1, line.codePointCount(0, line.length()));
    return line.offsetByCodePoints(0, column);
  }

  private static String explain(TomlParseError error, String line) {
    String cause = String.valueOf(error.getMessage());
    Matcher definition = FIRST_DEFINITION.matcher(cause);
    if (definition.find()) {
      return "this is already defined on line " + definition.group(1) + ". Keep one of the two";
    }
    if (line.contains("\0")) {
      return NOT_TEXT;
    }
    if (cause.startsWith("Nesting")) {
      return "tables and lists nest deeper than the limit of " + MAX_NESTING + ". Flatten them";
    }
    if (cause.contains("escape")) {
      // In Shift JIS and GBK, the second byte of a letter can be that of a backslash.
      return line.indexOf(TextFile.UNDECODABLE) >= 0
          ? NOT_TEXT
          : "a backslash starts an escape between double quotes. Use / or 'single quotes'";
    }
    if (cause.contains("too large") || cause.contains("too small")) {
      return "this number has too many digits. Write one that is in range";
    }
    if (cause.startsWith("Leading zeros")) {
      return "a number may not start with 0. Leave the leading zeros out";
    }
    String culprit = explainCharacter(line, offsetOf(error, line));
    return culprit != null ? culprit : explainLine(line, error.position().column());
  }

  private static @Nullable String explainCharacter(String line, int at) {
    String culprit = at < line.length() ? Character.toString(line.codePointAt(at)) : " ";
    if (culprit.charAt(0) == TextFile.UNDECODABLE) {
      return NOT_TEXT;
    }
    if (!culprit.equals("\t") && Printable.hasInvisibles(culprit)) {
      return "an invisible character, "
          + Printable.revealed(culprit)
          + ", is in the way. Retype the line";
    }
    if ("“”„‘’‚«»".contains(culprit) || line.matches("[^\"]*+\"[^\"]*[“”]\\s*+")) {
      return "TOML has no curly quotes. Use straight ones (\")";
    }
    if ("−–—".contains(culprit)) {
      return "this dash is not a minus sign. Use a plain -";
    }
    return null;
  }

  private static String explainLine(String line, int column) {
    String start = line.strip();
    if (start.startsWith(";") || start.startsWith("//")) {
      return "a comment starts with #";
    }
    if (start.startsWith("```")) {
      return "this line is Markdown, not TOML. Remove it";
    }
    if (start.startsWith("[")) {
      return "this is not a table's heading. Write [name] on a line of its own";
    }
    Matcher assignment = ASSIGNMENT.matcher(line);
    if (!assignment.lookingAt()) {
      return "not valid TOML at column " + column + ". Write key = value, [table] or # comment";
    }
    String key = assignment.group(1);
    String value = assignment.group(2).strip();
    if (value.isEmpty()) {
      return "the value is missing. Write it after the =, or remove the line";
    }
    if (DURATION.matcher(value).matches() && !TomlSchema.isSecret(key)) {
      return "a duration needs quotes. Write " + key + " = \"" + value + "\"";
    }
    if (value.matches("[-+]?([0-9]*+,[0-9,]++|\\.[0-9]++|[0-9]++(\\.|\\h*+%|\\h[0-9\\h]++))")) {
      return "write a number like 0.25 or 4000000, and a list like [1, 2]";
    }
    if (value.startsWith("\"") || value.startsWith("'")) {
      return "the quotes do not enclose the value. Close them, and put only a # comment after them";
    }
    if (value.startsWith("[") || value.startsWith("{")) {
      return "not valid TOML at column " + column + ". Write a list like [1, 2]";
    }
    return "this is neither a plain number nor true or false. Put text in quotes: key = \"text\"";
  }

  /** Writes a key with a number, a boolean, printable text or a list of those. */
  public static String line(String key, Object value) {
    return key + " = " + literal(value);
  }

  private static String literal(Object value) {
    if (value instanceof List<?> items) {
      return items.stream().map(TomlSyntax::literal).collect(Collectors.joining(", ", "[", "]"));
    }
    return value instanceof String text
        ? '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"'
        : value.toString();
  }
}
