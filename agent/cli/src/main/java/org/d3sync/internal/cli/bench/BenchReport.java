package org.d3sync.internal.cli.bench;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonFlag;
import org.d3sync.internal.cli.console.JsonOutput;
import org.d3sync.internal.cli.console.ProgressBar;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.lab.bench.Row;
import org.d3sync.internal.text.Printable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** Prints a benchmark's figures: as text when they come, or at the end as one JSON document. */
final class BenchReport {
  private static final MathContext DIGITS = new MathContext(5);

  @Spec(Spec.Target.MIXEE)
  private CommandSpec command;

  @Mixin private JsonFlag json;

  private final JsonObject document = new Row().with("schema", 1).json();

  boolean isJson() {
    return json.isGiven();
  }

  /** Returns where words go that are no figures. With {@code --json}, that is stderr. */
  PrintWriter notes() {
    return isJson() ? command.commandLine().getErr() : command.commandLine().getOut();
  }

  ProgressBar progress(String label, long steps) {
    return new ProgressBar(command.commandLine().getErr(), label, steps);
  }

  BenchReport add(Row figures) {
    figures.json().asMap().forEach(document::add);
    if (!isJson()) {
      figures.json().asMap().forEach(this::print);
      notes().flush();
    }
    return this;
  }

  /** Returns the exit code of a benchmark that has run. */
  int finish() {
    if (isJson()) {
      JsonOutput.print(command.commandLine().getOut(), document);
    }
    return ExitCode.GOOD;
  }

  private void print(String key, JsonElement value) {
    if (value instanceof JsonArray table) {
      notes().println(heading(key));
      printTable(table.asList().stream().map(JsonElement::getAsJsonObject).toList());
    } else {
      notes().println(heading(key) + ": " + cell(key, value));
    }
  }

  private void printTable(List<JsonObject> rows) {
    List<String> lines = new ArrayList<>(Collections.nCopies(rows.size() + 1, ""));
    for (String key : rows.stream().flatMap(row -> row.keySet().stream()).distinct().toList()) {
      List<String> cells =
          Stream.concat(Stream.of(heading(key)), rows.stream().map(row -> cell(key, row.get(key))))
              .toList();
      int width = cells.stream().mapToInt(String::length).max().orElseThrow();
      boolean isText = rows.get(0).get(key) instanceof JsonPrimitive first && first.isString();
      String format = "  %" + (isText ? -width : width) + "s";
      for (int line = 0; line < lines.size(); line++) {
        lines.set(line, lines.get(line) + String.format(format, cells.get(line)));
      }
    }
    lines.forEach(notes()::println);
  }

  /** Nanoseconds and bytes get a handier unit in the cell. */
  private static String heading(String key) {
    return key.replaceFirst("_(ns|bytes)$", "").replace('_', ' ');
  }

  private static String cell(String key, @Nullable JsonElement value) {
    if (!(value instanceof JsonPrimitive given)) {
      return "-";
    } else if (!given.isNumber()) {
      return Printable.revealed(given.getAsString());
    } else if (key.endsWith("_ns")) {
      return Durations.rounded(given.getAsLong());
    } else if (key.endsWith("_bytes")) {
      return String.format(Locale.ROOT, "%.3f MB", given.getAsDouble() / 1e6);
    }
    BigDecimal number = given.getAsBigDecimal();
    return (number.scale() > 0 ? number.round(DIGITS) : number)
        .stripTrailingZeros()
        .toPlainString();
  }
}
