package org.d3sync.internal.lab.dashboard;

import java.util.Locale;

/** What the evidence says of a node. docs/dashboard.md explains how it is weighed. */
enum Presence {
  /** Its reports arrive. */
  REPORTING,
  /** Nothing can be known, since its way to the dashboard has had an outage. */
  AWAITED,
  /** Its reports do not arrive, but it is heard on the air. */
  UNREPORTED,
  /** Its neighbours miss it, but not for long enough to be sure. */
  MISSED,
  /** It does not report, and nobody hears it who would. */
  DOWN,
  /** Its reports do not reach a gateway, and no node that reports could hear it. */
  UNSEEN,
  /** It has said goodbye. */
  STOPPED;

  boolean isGone() {
    return this == DOWN || this == STOPPED;
  }

  String key() {
    return name().toLowerCase(Locale.ROOT);
  }
}
