package org.d3sync.internal.cli.init;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.d3sync.internal.band.Region;
import org.d3sync.internal.config.draft.NodeDraft;
import org.d3sync.internal.config.host.HostFacts;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.config.region.BandRules;
import org.d3sync.internal.config.syntax.InputException;

/** Asks for what the flags and the search leave open. A bad answer is explained and asked again. */
final class Interview {
  private static final int MAX_TRIES = 5;
  private static final String NONE = "none";
  private static final long GIGAHERTZ = 1_000_000_000;
  private static final String REGIONS =
      "EU868, EU433, US915, AU915, AS923, IN865, custom, licensed";

  private final Prompter prompter;
  private final PrintWriter notes;
  private final Path file;
  private final HostFacts host;

  Interview(Prompter prompter, PrintWriter notes, Path file, HostFacts host) {
    this.prompter = prompter;
    this.notes = notes;
    this.file = file;
    this.host = host;
  }

  /** Lets a bare host, or host and port, stand for a plain connection. */
  static String brokerUrl(String typed) {
    return typed.contains("://") ? typed : "tcp://" + typed.strip();
  }

  static boolean needsRegion(NodeDraft draft) {
    return draft.presetRadio().emission().frequencyHz() < GIGAHERTZ
        && !draft.has("radio", "region");
  }

  NodeDraft board(BoardMenu menu, NodeDraft draft) {
    menu.print(notes);
    return untilValid(
        () -> menu.choose(prompter.ask("Board (a number or a name)"), draft),
        NodeDraft::presetRadio);
  }

  NodeDraft region(NodeDraft draft) {
    return untilValid(
        () ->
            withLimits(draft.withText("radio", "region", prompter.ask("Region (" + REGIONS + ")"))),
        this::checkRadio);
  }

  /** Asks for what has a default. */
  NodeDraft details(NodeDraft draft) {
    // No answer can mend a bad flag, so it is refused first.
    checkBeforeBroker(draft.has("node", "name") ? draft : draft.withText("node", "name", "any"));
    NodeDraft wired = untilValid(() -> withWiring(draft), this::checkRadio);
    NodeDraft named = untilValid(() -> withNames(wired), this::checkBeforeBroker);
    return named.has("mqtt", "url") ? named : untilValid(() -> withBroker(named), this::check);
  }

  /** Returns nothing for a login without a password. */
  Optional<String> password() {
    return Optional.of(prompter.askSecret("The broker's password (not shown)"))
        .filter(password -> !password.isEmpty());
  }

  Optional<String> key() {
    for (int tries = 1; ; tries++) {
      try {
        return changed(
                "The key file that you copied from the network's first node", "this is the first")
            .map(name -> NodeSecrets.keyIn(Path.of(name)));
      } catch (InputException e) {
        if (tries == MAX_TRIES) {
          throw e;
        }
        notes.println(e.getMessage());
      }
    }
  }

  private NodeDraft withLimits(NodeDraft draft) {
    Region region = draft.region().orElse(null);
    List<String> keys = new ArrayList<>();
    if (region == Region.CUSTOM) {
      BandRules.LIMITS.forEach(limit -> keys.add(limit.key()));
    } else if (region == Region.LICENSED) {
      keys.add("frequency_mhz");
    }
    NodeDraft limited = draft;
    for (String key : keys) {
      if (!limited.has("radio", key)) {
        limited = limited.withValue("radio", key, prompter.ask(key));
      }
    }
    return limited;
  }

  /** Only a module on loose wires has pins to choose. A HAT's are its preset's. */
  private NodeDraft withWiring(NodeDraft draft) {
    Map<String, Object> preset = draft.presetRadio().describe();
    NodeDraft wired = draft;
    if (preset.containsKey("ce_pin")) {
      wired = withRadioKey(wired, "ce_pin", "GPIO (BCM) wired to CE", preset);
      wired = withRadioKey(wired, "irq_pin", "GPIO (BCM) wired to IRQ", preset);
    }
    return preset.containsKey("device")
        ? withRadioKey(wired, "device", "Serial port", preset)
        : wired;
  }

  private NodeDraft withRadioKey(
      NodeDraft draft, String key, String question, Map<String, Object> preset) {
    if (draft.has("radio", key)) {
      return draft;
    }
    return changed(question, String.valueOf(preset.get(key)))
        .map(answer -> draft.withValue("radio", key, answer))
        .orElse(draft);
  }

  /** A node that keeps the host name gets no key, so that a copied card follows its new one. */
  private NodeDraft withNames(NodeDraft draft) {
    NodeDraft named = withName(draft, "node", "This node's name", host.hostName());
    return withName(named, "network", "The network's name", NetworkTable.DEFAULT_NAME);
  }

  private NodeDraft withName(NodeDraft draft, String table, String question, String usual) {
    return draft.has(table, "name")
        ? draft
        : draft.withText(table, "name", changed(question, usual).orElse(null));
  }

  private NodeDraft withBroker(NodeDraft draft) {
    Optional<String> broker = changed("The host of the dashboard or MQTT broker", NONE);
    if (broker.isEmpty()) {
      return draft;
    }
    NodeDraft connected = draft.withText("mqtt", "url", brokerUrl(broker.get()));
    return connected.has("mqtt", "username")
        ? connected
        : connected.withText("mqtt", "username", changed("The user there", NONE).orElse(null));
  }

  private Optional<String> changed(String question, String usual) {
    return Optional.of(prompter.ask(question, usual)).filter(answer -> !answer.equals(usual));
  }

  private NodeDraft untilValid(Supplier<NodeDraft> questions, Consumer<NodeDraft> check) {
    for (int tries = 1; ; tries++) {
      try {
        NodeDraft draft = questions.get();
        check.accept(draft);
        return draft;
      } catch (InputException e) {
        if (tries == MAX_TRIES) {
          throw e;
        }
        notes.println(e.getMessage());
      }
    }
  }

  private void checkRadio(NodeDraft draft) {
    draft.checkRadio(file, host);
  }

  private void checkBeforeBroker(NodeDraft draft) {
    check(draft.without("mqtt"));
  }

  private void check(NodeDraft draft) {
    draft.check(file, host);
  }
}
