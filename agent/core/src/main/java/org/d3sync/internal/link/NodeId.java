package org.d3sync.internal.link;

import java.nio.charset.StandardCharsets;
import java.util.zip.CRC32;

/** The 24-bit numbers that tell nodes apart on the air. */
public final class NodeId {
  /** No node. */
  public static final int NONE = 0;

  public static final int MIN = 1;

  public static final int MAX = 0xFFFFFE;

  /** In place of a receiver: whichever gateway is nearest. It is never on the air. */
  public static final int GATEWAY = 0xFFFFFF;

  /** What users write for {@link #GATEWAY}. */
  public static final String GATEWAY_WORD = "gateway";

  private NodeId() {}

  public static boolean isValid(int id) {
    return id >= MIN && id <= MAX;
  }

  /** Derives an ID from a text that is unique to the board. Stable across releases. */
  public static int derive(String uniqueText) {
    CRC32 crc = new CRC32();
    crc.update(uniqueText.getBytes(StandardCharsets.UTF_8));
    return MIN + (int) (crc.getValue() % MAX);
  }
}
