package org.d3sync.internal.cli.init;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Optional;
import org.d3sync.internal.config.draft.NodeDraft;
import org.d3sync.internal.config.syntax.InputException;
import org.jspecify.annotations.Nullable;

/** Completes the flags' draft, from the search and, where there is a terminal, from a person. */
final class NodeQuestions {
  private final Machine machine;
  private final @Nullable Interview interview;
  private final PrintWriter notes;

  /** Without a prompter, what has no default is refused with the name of its flag. */
  NodeQuestions(Machine machine, @Nullable Prompter prompter, PrintWriter notes, Path file) {
    this.machine = machine;
    this.notes = notes;
    interview = prompter == null ? null : new Interview(prompter, notes, file, machine.facts());
  }

  NodeDraft complete(NodeDraft given) {
    boolean boardIsGiven = given.has("radio", "board");
    NodeDraft draft = boardIsGiven ? given : withBoard(given);
    if (Interview.needsRegion(draft)) {
      if (interview == null) {
        throw new InputException(
            "a sub-GHz radio may not send until you name its region. Give --region, such as EU868 or US915");
      }
      draft = interview.region(draft);
    }
    return boardIsGiven || interview == null ? draft : interview.details(draft);
  }

  /** Returns the password of a user who has no file for it yet. */
  Optional<String> password(NodeDraft draft) {
    if (!draft.has("mqtt", "username") || draft.has("mqtt", "password_file")) {
      return Optional.empty();
    }
    if (interview == null) {
      notes.println(
          "Warning: the broker's user has no password. If it needs one, add --password-file.");
      return Optional.empty();
    }
    return interview.password();
  }

  /** Returns the text of the network's key file, unless this is its first node. */
  Optional<String> key(NodeDraft given) {
    return interview == null || given.has("radio", "board") ? Optional.empty() : interview.key();
  }

  private NodeDraft withBoard(NodeDraft draft) {
    BoardMenu menu = BoardMenu.after(machine, notes);
    Optional<NodeDraft> certain = menu.certain(draft);
    if (certain.isPresent()) {
      return certain.get();
    }
    if (interview == null) {
      throw menu.unanswered();
    }
    return interview.board(menu, draft);
  }
}
