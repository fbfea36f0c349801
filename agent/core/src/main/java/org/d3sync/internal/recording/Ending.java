package org.d3sync.internal.recording;

import java.util.Locale;

/** Why a recording goes no further. */
public enum Ending {
  CLOSED(1, "The recording is complete."),
  SIZE_LIMIT(2, "The recording stopped at its size limit; the agent went on."),
  SLOW_DISK(3, "The recording stopped because the disk fell behind; the agent went on."),
  DRIVER_CRASH(4, "The recording stopped at an unexpected error in the radio's driver."),
  CUT_OFF(
      0,
      "The recording is cut off (a power cut, a kill, a full disk, or it is still being written)."
          + " It was read up to its last whole block."),
  DAMAGED(0, "The file is damaged, and nothing after the damage was read.");

  /** What stands in the end block, which is released; 0 for what only a reader can find. */
  final int code;

  private final String sentence;

  Ending(int code, String sentence) {
    this.code = code;
    this.sentence = sentence;
  }

  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  public String sentence() {
    return sentence;
  }
}
