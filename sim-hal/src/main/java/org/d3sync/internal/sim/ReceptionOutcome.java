package org.d3sync.internal.sim;

/** What became of a packet at one station that it arrived at. */
public enum ReceptionOutcome {
  /** Nothing overlapped it there, and the antenna passed it on. */
  CLEAR,
  /** Only much weaker packets overlapped it there, and the antenna passed it on. */
  CAPTURED,
  /** Another packet destroyed it there, or the station was sending. */
  SPOILT,
  /**
   * As {@link #SPOILT}, but it came over a link that is not {@link RadioLink#isSteady steady}, or
   * it took senders without such a link to destroy it.
   */
  SPOILT_FROM_AFAR,
  /** It was not spoilt, but fell to loss, jamming, Wi-Fi or deafness. */
  LOST;

  public boolean isSpoilt() {
    return this == SPOILT || this == SPOILT_FROM_AFAR;
  }
}
