package org.d3sync.internal.report;

import java.util.Locale;

/** Something worth telling the operator. */
public enum EventKind {
  JOINED(false),
  NEIGHBOUR_FOUND(false),
  NEIGHBOUR_LOST(false),
  NEIGHBOUR_LEFT(false),
  COLLISION(false),
  SETTLED(false),
  UNSETTLED(false),
  MESH_SETTLED(false),
  HEARS_NOBODY(true),
  HIDDEN_NODE(true),
  NOT_HEARD(true),
  NOT_NAMED(true),
  INTERFERENCE(true),
  TOO_MANY_NODES(true),
  TOO_MANY_ROUTES(true),
  KEY_MISSING(true),
  WRONG_KEY(true),
  OTHERS_HAVE_NO_KEY(true),
  NO_FREE_SLOT(true),
  NO_ROOM_FOR_DATA(true),
  NO_AIRTIME_FOR_DATA(true),
  OVERLOADED(true),
  STORE_FAULT(true),
  SETTINGS_MISMATCH(true),
  OTHER_PROTOCOL(true),
  DUPLICATE_ID(true),
  FOREIGN_BEACON(true),
  CORRUPT_BEACON(true),
  STALLED(true),
  AIRTIME_SPENT(true),
  RULE_FAILED(true),
  RULE_LATE(true),
  RADIO_FAULT(true),
  RADIO_RESET(false),
  PAUSED(false),
  RESUMED(false),
  REJOINING(false),
  SETTINGS_CHANGED(false),
  LOSS_CHANGED(false),
  STOPPED(false);

  private final boolean warning;

  EventKind(boolean warning) {
    this.warning = warning;
  }

  /** Returns the name in telemetry. Some kinds differ from another only in their wording. */
  public String key() {
    return switch (this) {
      case MESH_SETTLED -> SETTLED.key();
      case OTHER_PROTOCOL -> SETTINGS_MISMATCH.key();
      case NOT_NAMED -> NOT_HEARD.key();
      default -> name().toLowerCase(Locale.ROOT);
    };
  }

  /** Returns whether somebody should look into it. */
  public boolean isWarning() {
    return warning;
  }
}
