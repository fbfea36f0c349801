package org.d3sync.internal.lab.network;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.d3sync.internal.config.network.NetworkKey;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.config.plugin.Plugins;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.mac.PluginRule;
import org.d3sync.internal.mac.RuleName;

/** The keys that choose and tune a baseline. Other rules ignore the tuning, so rules can vary. */
final class BaselineKeys {
  private static final Setting<Long> BACKOFF =
      Setting.duration("backoff", 1_000, 3_600_000_000_000L);
  private static final Setting<Integer> COPIES = Setting.integer("copies", 1, 16);
  private static final Setting<Integer> BURST_PACKETS = Setting.integer("burst_packets", 1, 64);
  static final List<Setting<?>> SETTINGS = List.of(BACKOFF, COPIES, BURST_PACKETS);

  /** The default mean wait, in airtimes of a full packet. */
  private static final int BACKOFF_PACKETS = 10;

  private BaselineKeys() {}

  /** Returns the baseline that the table names. A plug-in of the same name goes first. */
  static Optional<BaselineRule> ruleOf(Section networkTable, Plugins plugins) {
    List<BaselineRule> baselines =
        Stream.of(BaselineRule.values())
            .filter(rule -> !plugins.byName().containsKey(rule.key()))
            .toList();
    List<RuleName> known = new ArrayList<>(plugins.rules());
    baselines.forEach(rule -> known.add(new PluginRule(rule.key())));
    return networkTable
        .get(NetworkKey.ruleAmong(known))
        .flatMap(named -> baselines.stream().filter(b -> b.key().equals(named.key())).findFirst());
  }

  /** Returns the table as the settings of the baseline's rival. */
  static Section ofRival(Section networkTable, BaselineRule rule) {
    return networkTable.replacing(NetworkTable.RULE, Map.of(NetworkTable.RULE, rule.rival().key()));
  }

  static Baseline read(BaselineRule rule, Section sim, SimRadio radio) {
    if (rule != BaselineRule.DESYNC && radio.sealed()) {
      throw sim.error(
          "the baseline %s seals no packets. Set secure = false in [sim]".formatted(rule.key()));
    }
    RadioSettings settings = radio.settings();
    int burst =
        sim.get(BURST_PACKETS).orElse(rule == BaselineRule.FLOODING ? settings.burstPackets() : 1);
    if (burst > settings.burstPackets()) {
      throw sim.error(
          BURST_PACKETS,
          "is more than the %d that this radio sends in a row. Lower it"
              .formatted(settings.burstPackets()));
    }
    long packetNanos = settings.timing(settings.maxPayloadBytes()).airtimeNanos();
    return new Baseline(
        rule,
        sim.get(BACKOFF).orElse(BACKOFF_PACKETS * packetNanos),
        burst,
        sim.get(COPIES).orElse(1),
        Baseline.Host.LISTENS);
  }
}
