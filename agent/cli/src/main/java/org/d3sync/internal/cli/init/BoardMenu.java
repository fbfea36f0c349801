package org.d3sync.internal.cli.init;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.d3sync.internal.config.board.BoardPreset;
import org.d3sync.internal.config.draft.NodeDraft;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.doctor.RadioSearch;
import org.d3sync.internal.doctor.RadioWiring;
import org.d3sync.internal.hal.HardwareException;
import org.jspecify.annotations.Nullable;

/** The presets that a search of this machine leaves open, and how to choose among them. */
final class BoardMenu {
  /** A preset, with the chip select on which its chip answered if that is not the preset's. */
  private record Entry(BoardPreset preset, @Nullable Integer chipSelect) {}

  private final List<Entry> entries = new ArrayList<>();
  private boolean found;

  private BoardMenu() {}

  /** Searches, and says what came of it. */
  static BoardMenu after(Machine machine, PrintWriter notes) {
    BoardMenu menu = new BoardMenu();
    if (machine.hasRunningAgent()) {
      notes.println("An agent is running, so its radio is left alone.");
      return menu.listing(BoardPreset.all());
    }
    try {
      machine.searchRadio().forEach(hit -> menu.add(hit, notes));
    } catch (HardwareException e) {
      notes.println("Cannot look for a radio: " + e.getMessage());
      return menu.listing(BoardPreset.all());
    }
    if (menu.found) {
      return menu;
    }
    notes.println(
        "No supported radio answers on SPI. A UART modem, or a HAT whose chip select is a plain"
            + " GPIO, cannot be seen. For any other, check the wiring.");
    return menu.listing(RadioSearch.unseen());
  }

  /** Returns the draft with the board that was found, if only one preset fits. */
  Optional<NodeDraft> certain(NodeDraft draft) {
    return found && entries.size() == 1
        ? Optional.of(with(entries.get(0), draft))
        : Optional.empty();
  }

  void print(PrintWriter notes) {
    for (int i = 0; i < entries.size(); i++) {
      BoardPreset preset = entries.get(i).preset();
      notes.printf("%3d  %-26s %s%n", i + 1, preset.name(), preset.description());
    }
  }

  /** Takes a number of the menu, or any preset's name. */
  NodeDraft choose(String answer, NodeDraft draft) {
    for (int i = 0; i < entries.size(); i++) {
      Entry entry = entries.get(i);
      if (answer.equals(String.valueOf(i + 1)) || answer.equalsIgnoreCase(entry.preset().name())) {
        return with(entry, draft);
      }
    }
    return draft.withText("radio", "board", answer);
  }

  InputException unanswered() {
    String names =
        entries.stream().map(entry -> entry.preset().name()).collect(Collectors.joining(", "));
    return new InputException(
        found
            ? "several presets have this chip. Give --board with one of " + names
            : "no radio was found. Give --board with a preset that `d3sync boards` lists");
  }

  private void add(RadioSearch.Hit hit, PrintWriter notes) {
    notes.printf(
        "Found an %s on %s%s.%n",
        hit.chip().name(),
        hit.port().device(),
        hit.presets().isEmpty() ? ", for which there is no driver" : "");
    for (BoardPreset preset : hit.presets()) {
      boolean moved = !RadioWiring.of(preset.radio()).device().equals(hit.port().device());
      entries.add(new Entry(preset, moved ? hit.port().chipSelect() : null));
      found = true;
    }
  }

  private BoardMenu listing(List<BoardPreset> presets) {
    presets.forEach(preset -> entries.add(new Entry(preset, null)));
    return this;
  }

  private static NodeDraft with(Entry entry, NodeDraft draft) {
    NodeDraft named = draft.withText("radio", "board", entry.preset().name());
    return entry.chipSelect() == null
        ? named
        : named.withValue("radio", "spi_cs", entry.chipSelect().toString());
  }
}
