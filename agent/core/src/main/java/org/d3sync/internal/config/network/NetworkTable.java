package org.d3sync.internal.config.network;

import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.config.syntax.TomlSyntax;
import org.d3sync.internal.mac.NetworkSetting;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.RuleName;
import org.d3sync.internal.node.SlotBudget;

/** The {@code [network]} table of node files and scenarios, and the flags of the same names. */
public final class NetworkTable {
  public static final String TABLE = "network";
  public static final String DEFAULT_NAME = "lab";

  public static final Setting<String> NAME = Setting.name("name");
  public static final Setting<Integer> SLOTS = NetworkKey.of(NetworkSetting.SLOTS).typed();
  public static final Setting<Long> SLOT = NetworkKey.of(NetworkSetting.SLOT).typed();
  public static final Setting<Double> ALPHA = NetworkKey.of(NetworkSetting.ALPHA).typed();
  public static final Setting<RuleName> RULE = NetworkKey.of(NetworkSetting.RULE).typed();

  public static final List<NetworkKey<?>> KEYS =
      NetworkSetting.ALL.stream().<NetworkKey<?>>map(NetworkKey::of).toList();

  /** The keys that make up the digest: all but the name. */
  public static final List<Setting<?>> SHARED =
      KEYS.stream().<Setting<?>>map(NetworkKey::typed).toList();

  public static final List<Setting<?>> SETTINGS =
      Stream.concat(Stream.of(NAME), SHARED.stream()).toList();

  private NetworkTable() {}

  public static NetworkSettings defaults(int slots, long slotNanos) {
    return NetworkSettings.of(DEFAULT_NAME, slots, slotNanos);
  }

  /** Returns the rule that a table names, before the rest of it is read. */
  public static RuleName ruleOf(Section table) {
    return NetworkKey.of(NetworkSetting.RULE).read(table, defaults(1, 1_000)).rule();
  }

  /** Returns the table for a node file. It names no setting that is at its default. */
  public static String toToml(NetworkSettings network) {
    StringJoiner lines = new StringJoiner("\n").add("[" + TABLE + "]");
    lines.add(TomlSyntax.line(NAME.key(), network.name()));
    KEYS.stream()
        .filter(key -> !network.isDefault(key.setting()))
        .forEach(key -> lines.add(TomlSyntax.line(key.typed().key(), key.write(network))));
    return lines.toString();
  }

  /** Checks the values, fills in the defaults, and refuses a slot that is below the budget. */
  public static NetworkSettings read(
      Section table, NetworkSettings defaults, SlotBudget anyBudget) {
    NetworkSettings network = table.get(NAME).map(defaults::named).orElse(defaults);
    for (NetworkKey<?> key : KEYS) {
      network = key.read(table, network);
    }
    SlotBudget budget = anyBudget.under(network.rule());
    if (network.slotNanos() < budget.shortestSlotNanos()) {
      throw table.error(
          SLOT,
          "of %s is too short for this radio and host. Set slot to %s or more.\nA slot must hold:\n%s"
              .formatted(
                  Durations.format(network.slotNanos()),
                  Durations.format(budget.shortestSlotNanos()),
                  itemise(budget)));
    }
    return network;
  }

  /** Returns the budget as indented lines that end with the shortest slot. */
  public static String itemise(SlotBudget budget) {
    StringJoiner lines = new StringJoiner("\n");
    budget.items().forEach(item -> lines.add(budgetLine(item.label(), item.nanos())));
    return lines
        .add(budgetLine("shortest slot (the sum, rounded up)", budget.shortestSlotNanos()))
        .toString();
  }

  /** Returns one more line in the layout of {@link #itemise}. */
  public static String budgetLine(String label, long nanos) {
    return String.format(Locale.ROOT, "  %-38s%9.3f ms", label, nanos / 1e6);
  }
}
