package org.d3sync.internal.lab.scenario;

import static org.d3sync.internal.lab.scenario.EventKeys.BURST;
import static org.d3sync.internal.lab.scenario.EventKeys.COUNT;
import static org.d3sync.internal.lab.scenario.EventKeys.DURATION;
import static org.d3sync.internal.lab.scenario.EventKeys.EVERY;
import static org.d3sync.internal.lab.scenario.EventKeys.GAIN_DB;
import static org.d3sync.internal.lab.scenario.EventKeys.HEARD_BY;
import static org.d3sync.internal.lab.scenario.EventKeys.NODES;
import static org.d3sync.internal.lab.scenario.EventKeys.PER_SECOND;
import static org.d3sync.internal.lab.scenario.EventKeys.SHARE;
import static org.d3sync.internal.lab.scenario.EventKeys.WANDER_PPM;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.lab.network.SimTable;

/** What an event does, with the keys that it needs and those that it may have. */
@SuppressWarnings("ImmutableEnumChecker") // The lists and the settings in them are immutable.
public enum Action {
  KILL(List.of(NODES), List.of()),
  STOP(List.of(NODES), List.of()),
  START(List.of(NODES), EventKeys.START),
  RESTART(List.of(NODES), EventKeys.START),
  PAUSE(List.of(NODES), List.of()),
  RESUME(List.of(NODES), List.of()),
  STALL(List.of(DURATION), List.of(NODES, EVERY)),
  LATE_SEND(List.of(DURATION), List.of(NODES)),
  LOSE_EDGES(List.of(), List.of(NODES, COUNT)),
  JITTER(List.of(SimTable.JITTER), List.of(NODES)),
  OUTLIERS(List.of(SHARE, DURATION), List.of(NODES)),
  WANDER(List.of(WANDER_PPM, SimTable.DRIFT_PPM), List.of(NODES)),
  BROWNOUT(List.of(), List.of(NODES)),
  UNPLUG(List.of(DURATION), List.of(NODES)),
  GARBLE(List.of(), List.of(NODES, COUNT)),
  FILL_DISK(List.of(), List.of(NODES)),
  BREAK_DISK(List.of(), List.of(NODES)),
  SLOW_DISK(List.of(DURATION), List.of(NODES)),
  STOP_READING(List.of(), List.of(NODES)),
  DEAF(List.of(NODES), List.of()),
  LOSS(List.of(SimTable.LOSS), List.of(NODES, HEARD_BY, BURST)),
  GAIN(List.of(NODES, GAIN_DB), List.of()),
  CORRUPT(List.of(SHARE), List.of(NODES)),
  PHANTOMS(List.of(PER_SECOND), List.of()),
  OUTSIDER(List.of(PER_SECOND), List.of()),
  JAM(List.of(DURATION), List.of(NODES, EVERY)),
  PARTITION(List.of(NODES), List.of()),
  HEAL(List.of(), List.of()),
  LINK(List.of(NODES, EventKeys.TO), List.of(EventKeys.PDR, EventKeys.RSSI_DBM, EventKeys.ONE_WAY)),
  CUT(List.of(NODES), List.of(EventKeys.TO, EventKeys.ONE_WAY)),
  MOVE(List.of(NODES, EventKeys.POSITION), List.of(EventKeys.SPEED_MPS)),
  WIFI(List.of(EventKeys.WIFI_CHANNEL, SHARE), List.of(NODES)),
  SET(List.of(NODES), EventKeys.CHANGE),
  CHANGE_KEY(List.of(NODES), List.of(DURATION)),
  MEND(List.of(), List.of(NODES));

  static final Setting<Action> SETTING = Setting.choice("action", List.of(values()), Action::key);

  final List<Setting<?>> required;
  private final List<Setting<?>> optional;

  Action(List<Setting<?>> required, List<Setting<?>> optional) {
    this.required = required;
    this.optional = optional;
  }

  /** Returns the name in files. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  List<Setting<?>> settings() {
    return Stream.of(List.<Setting<?>>of(EventKeys.FRAME, SETTING), required, optional)
        .flatMap(List::stream)
        .toList();
  }
}
