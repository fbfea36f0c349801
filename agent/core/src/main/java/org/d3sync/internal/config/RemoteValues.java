package org.d3sync.internal.config;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.d3sync.internal.config.network.NetworkKey;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.config.region.BandRules;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.Echo;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.mac.NetworkSetting;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.node.SlotBudget;

/** Checks the values of a remote request, by the rules and in the words of a node file. */
public final class RemoteValues {
  private static final Setting<Double> LOSS = Setting.number("loss_ratio", 0, 1);
  private static final List<Setting<?>> NETWORK =
      NetworkTable.KEYS.stream()
          .<Setting<?>>flatMap(key -> Stream.concat(key.inNanos().stream(), Stream.of(key.typed())))
          .sorted(Comparator.comparing(Setting::key))
          .toList();

  private final String verb;
  private final Map<String, Section.Entry> entries = new LinkedHashMap<>();

  /** Takes values of the types that {@link Setting#of} lists. */
  public RemoteValues(String verb, Map<String, Object> values) {
    this.verb = verb;
    values.forEach((key, raw) -> entries.put(key, new Section.Entry(raw, Echo.quoted(key))));
  }

  /** Refuses any value. */
  public void requireNone() {
    if (!entries.isEmpty()) {
      throw new InputException(
          "%s takes no values. Remove %s"
              .formatted(verb, entries.values().iterator().next().subject()));
    }
  }

  /** Returns the share of packets to drop. */
  public double loss() {
    Section given = section(entries);
    given.allowOnly(List.of(LOSS), verb);
    return given.require(LOSS);
  }

  /** Returns the settings in force with the values laid over them, if this node can run so. */
  public NetworkSettings network(NodeConfig node, NetworkSettings inForce) {
    Section given = section(entries);
    given.allowOnly(NETWORK, verb);
    Map<String, Section.Entry> table = new LinkedHashMap<>();
    NetworkTable.KEYS.forEach(key -> table.put(key.typed().key(), entryOf(key, given, inForce)));
    if (mustGrow(node, inForce, given)) {
      table.remove(NetworkTable.SLOT.key());
    }
    return BandRules.network(
            node.plugins().checkRule(section(table)),
            inForce.slots(),
            inForce.slotNanos(),
            node.budget(),
            node.band())
        .named(inForce.name());
  }

  /** A mesh's beacon is longer, so a switch to it that names no slot may take a longer one. */
  private boolean mustGrow(NodeConfig node, NetworkSettings inForce, Section given) {
    SlotBudget mesh = node.budget().under(Rule.MESH);
    boolean fits =
        inForce.slotNanos() >= mesh.shortestSlotNanos()
            && inForce.frameNanos() >= node.airtime().shortestFrameNanos(mesh.firingAirtimeNanos());
    boolean namesSlot =
        entries.containsKey(NetworkTable.SLOT.key())
            || entries.containsKey(NetworkSetting.SLOT.field());
    return !fits && !namesSlot && NetworkTable.ruleOf(given).isMesh();
  }

  /** Returns the value as a node file would give it: the request's, or else that in force. */
  private Section.Entry entryOf(NetworkKey<?> key, Section given, NetworkSettings inForce) {
    String name = key.typed().key();
    Optional<Setting<Long>> inNanos = key.inNanos().filter(given::has);
    if (inNanos.isEmpty()) {
      return entries.getOrDefault(
          name, new Section.Entry(key.write(inForce), "the present " + name));
    }
    String field = inNanos.get().key();
    if (given.has(key.typed())) {
      throw given.error(field + " and " + name + " are the same setting. Give one of them");
    }
    return new Section.Entry(Durations.format(given.require(inNanos.get())), Echo.quoted(field));
  }

  private Section section(Map<String, Section.Entry> values) {
    return new Section("", verb, values, Map.of());
  }
}
