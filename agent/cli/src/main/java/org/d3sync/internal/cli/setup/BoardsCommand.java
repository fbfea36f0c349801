package org.d3sync.internal.cli.setup;

import com.google.gson.Gson;
import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.io.PrintWriter;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonFlag;
import org.d3sync.internal.cli.console.JsonOutput;
import org.d3sync.internal.config.board.BoardPreset;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.doctor.RadioWiring;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code d3sync boards}. */
@Command(
    name = "boards",
    description = "List the board presets, with their wiring, slot and frame.",
    footer = "%nA node file names one as board in [radio]; further keys there override it.")
public final class BoardsCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Mixin private JsonFlag json;

  @Override
  public Integer call() {
    PrintWriter out = spec.commandLine().getOut();
    if (json.isGiven()) {
      JsonArray boards = new JsonArray();
      BoardPreset.all().forEach(preset -> boards.add(json(preset)));
      JsonObject document = new JsonObject();
      document.addProperty("schema", 1);
      document.add("boards", boards);
      JsonOutput.print(out, document);
    } else {
      BoardPreset.all().forEach(preset -> print(out, preset));
      out.println("Pins are GPIO (BCM) numbers. Each has a twin, sim-NAME, for 'd3sync air'.");
    }
    return ExitCode.GOOD;
  }

  private static void print(PrintWriter out, BoardPreset preset) {
    RadioWiring wires = RadioWiring.of(preset.radio());
    StringJoiner wiring = new StringJoiner(", ").add(wires.device());
    wires.pins().forEach((key, pin) -> wiring.add(key + " " + pin));
    out.printf("%s: %s%n", preset.name(), preset.description());
    out.printf("  chip    %s%n", preset.radio().chip());
    out.printf("  wiring  %s%n", wiring);
    out.printf(
        "  frame   %s (%s slots of %s)%n%n",
        Durations.format(preset.slots() * preset.slotNanos()),
        preset.slots(),
        Durations.format(preset.slotNanos()));
  }

  private static JsonObject json(BoardPreset preset) {
    RadioWiring wires = RadioWiring.of(preset.radio());
    JsonObject wiring = new JsonObject();
    wiring.addProperty("device", wires.device());
    wires.pins().forEach(wiring::addProperty);
    JsonObject board = new JsonObject();
    board.addProperty("name", preset.name());
    board.addProperty("chip", preset.radio().chip());
    board.addProperty("description", preset.description());
    board.add("wiring", wiring);
    board.addProperty("slots", preset.slots());
    board.addProperty("slot_ns", preset.slotNanos());
    board.addProperty("frame_ns", preset.slots() * preset.slotNanos());
    board.add("radio", new Gson().toJsonTree(preset.radio().describe()));
    return board;
  }
}
