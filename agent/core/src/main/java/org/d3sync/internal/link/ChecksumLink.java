package org.d3sync.internal.link;

import static org.d3sync.internal.link.BigEndian.get;
import static org.d3sync.internal.link.BigEndian.put;

import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;

/**
 * A link that ends each packet with a checksum, because not every radio's can be relied on, and
 * tells networks apart by a tag. The layouts stand in docs/wire-format.md.
 */
public final class ChecksumLink implements Link {
  public static final int CHECKSUM_BYTES = 2;

  /** A beacon has a fixed length, and its tag in a field. */
  public static final int BEACON_BYTES = 17;

  private static final int BEACON_TAG_AT = 2;
  private static final int BEACON_CHECKSUM_AT = BEACON_BYTES - CHECKSUM_BYTES;

  /**
   * A beacon with this flag goes on after its checksum: with its whole length, a tail, and a second
   * one.
   */
  private static final int HAS_TAIL = 0x80;

  private static final int BEACON_FLAGS_AT = 1;
  public static final int BEACON_TAIL_AT = BEACON_BYTES + 1;

  /** Other packets state their length, since some radios pad them. */
  private static final int LENGTH_AT = 1;

  private final int tag;

  /** Mixed into a checksum, it keeps out other networks and protocols, and costs no byte. */
  private final int checksumMask;

  private final int maxPacketBytes;
  private final Reporter reporter;

  public ChecksumLink(int tag, int maxPacketBytes, Reporter reporter) {
    this.tag = tag;
    checksumMask = tag ^ Crc16.of(new byte[] {Protocol.NUMBER});
    this.maxPacketBytes = maxPacketBytes;
    this.reporter = reporter;
  }

  /**
   * Returns the length that was given to {@link #finish}, for a checked packet that is no beacon.
   */
  public static int statedBytes(byte[] packet) {
    return get(packet, LENGTH_AT, 1) - CHECKSUM_BYTES;
  }

  /** Returns the length that was given to {@link #finish}, for a checked beacon. */
  public static int beaconContentBytes(byte[] packet) {
    return hasTail(packet) ? get(packet, BEACON_BYTES, 1) - CHECKSUM_BYTES : BEACON_CHECKSUM_AT;
  }

  /** Returns the least that {@link #beaconContentBytes} may be for a beacon with these flags. */
  public static int leastBeaconContentBytes(byte[] packet) {
    return hasTail(packet) ? BEACON_TAIL_AT : BEACON_CHECKSUM_AT;
  }

  private static boolean hasTail(byte[] beacon) {
    return (beacon[BEACON_FLAGS_AT] & HAS_TAIL) != 0;
  }

  @Override
  public int mtuBytes() {
    return maxPacketBytes - CHECKSUM_BYTES;
  }

  @Override
  public int finish(byte[] packet, int length) {
    if (packet[0] == PacketKind.BEACON) {
      put(packet, BEACON_TAG_AT, 2, tag);
      if (length > BEACON_CHECKSUM_AT) {
        put(packet, BEACON_FLAGS_AT, 1, packet[BEACON_FLAGS_AT] | HAS_TAIL);
        put(packet, BEACON_CHECKSUM_AT, CHECKSUM_BYTES, Crc16.of(packet, BEACON_CHECKSUM_AT));
        put(packet, BEACON_BYTES, 1, length + CHECKSUM_BYTES);
      }
      put(packet, length, CHECKSUM_BYTES, Crc16.of(packet, length));
    } else {
      put(packet, LENGTH_AT, 1, length + CHECKSUM_BYTES);
      put(packet, length, CHECKSUM_BYTES, Crc16.of(packet, length) ^ checksumMask);
    }
    return length + CHECKSUM_BYTES;
  }

  @Override
  public Destination check(byte[] packet, int length) {
    if (length == 0 || !PacketKind.statesLength(packet[0])) {
      return checkBeacon(packet, length);
    }
    if (hasValidChecksum(packet, length)) {
      return packet[0] == PacketKind.DATA ? Destination.TRANSPORT : Destination.MAC;
    }
    reporter.count(Counter.DATA_CORRUPT);
    return Destination.NOBODY;
  }

  @Override
  public boolean isOwnBeacon(byte[] packet) {
    return get(packet, BEACON_TAG_AT, 2) == tag;
  }

  private boolean hasValidChecksum(byte[] packet, int length) {
    int checksumAt = length > LENGTH_AT ? statedBytes(packet) : 0;
    return checksumAt > LENGTH_AT
        && checksumAt + CHECKSUM_BYTES <= length
        && get(packet, checksumAt, CHECKSUM_BYTES) == (Crc16.of(packet, checksumAt) ^ checksumMask);
  }

  private Destination checkBeacon(byte[] packet, int length) {
    boolean ofThisVersion = length > 0 && PacketKind.isOfThisVersion(packet[0]);
    boolean ofUnknownKind = ofThisVersion && packet[0] != PacketKind.BEACON;
    boolean whole =
        length >= BEACON_BYTES
            && get(packet, BEACON_CHECKSUM_AT, CHECKSUM_BYTES)
                == Crc16.of(packet, BEACON_CHECKSUM_AT);
    if (!whole) {
      return ofUnknownKind
          ? Destination.NOBODY
          : refuse(Counter.BEACONS_CORRUPT, EventKind.CORRUPT_BEACON);
    }
    if (!ofThisVersion || get(packet, BEACON_TAG_AT, 2) != tag) {
      return refuse(Counter.BEACONS_FOREIGN, EventKind.FOREIGN_BEACON);
    }
    if (ofUnknownKind) {
      return Destination.NOBODY;
    }
    return hasTail(packet) && !isTailWhole(packet, length)
        ? refuse(Counter.BEACONS_CORRUPT, EventKind.CORRUPT_BEACON)
        : Destination.MAC;
  }

  private static boolean isTailWhole(byte[] packet, int length) {
    int checksumAt = length > BEACON_BYTES ? beaconContentBytes(packet) : 0;
    return checksumAt >= BEACON_TAIL_AT
        && checksumAt + CHECKSUM_BYTES <= length
        && get(packet, checksumAt, CHECKSUM_BYTES) == Crc16.of(packet, checksumAt);
  }

  private Destination refuse(Counter counter, EventKind kind) {
    reporter.count(counter);
    reporter.event(kind, NodeId.NONE);
    return Destination.NOBODY;
  }
}
