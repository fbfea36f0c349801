package org.d3sync.internal.link;

/** CRC-16 with polynomial 1021, initial value FFFF and no reflection. */
public final class Crc16 {
  /** Bytes that are taken at once, each by a table of its own, so that none waits for another. */
  private static final int STRIDE = 4;

  /** What a byte adds to the CRC, by the number of bytes that follow it in its stride. */
  private static final char[] TABLES = tables();

  private Crc16() {}

  private static char[] tables() {
    char[] tables = new char[STRIDE << Byte.SIZE];
    for (int value = 0; value <= 0xFF; value++) {
      int crc = value << Byte.SIZE;
      for (int following = 0; following < STRIDE; following++) {
        for (int bit = 0; bit < Byte.SIZE; bit++) {
          crc = ((crc << 1) ^ ((crc & 0x8000) == 0 ? 0 : 0x1021)) & 0xFFFF;
        }
        tables[(following << Byte.SIZE) | value] = (char) crc;
      }
    }
    return tables;
  }

  private static int added(int value, int following) {
    return TABLES[(following << Byte.SIZE) | (value & 0xFF)];
  }

  public static int of(byte[] bytes, int length) {
    int crc = 0xFFFF;
    int at = 0;
    for (; at + STRIDE <= length; at += STRIDE) {
      crc =
          added(bytes[at] ^ (crc >> Byte.SIZE), 3)
              ^ added(bytes[at + 1] ^ crc, 2)
              ^ added(bytes[at + 2], 1)
              ^ added(bytes[at + 3], 0);
    }
    for (; at < length; at++) {
      crc = ((crc << Byte.SIZE) & 0xFFFF) ^ added(bytes[at] ^ (crc >> Byte.SIZE), 0);
    }
    return crc;
  }

  public static int of(byte[] bytes) {
    return of(bytes, bytes.length);
  }
}
