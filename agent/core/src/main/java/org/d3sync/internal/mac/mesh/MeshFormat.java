package org.d3sync.internal.mac.mesh;

import static org.d3sync.internal.link.BigEndian.get;
import static org.d3sync.internal.link.BigEndian.put;

import java.util.Arrays;
import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.link.Protocol;
import org.d3sync.internal.link.Sealed;

/**
 * The mesh's packets as bytes; docs/wire-format.md has the layout. A beacon begins as the ring's
 * does, so that a node of any rule sees other settings in it.
 */
public final class MeshFormat {
  /** Frame numbers have 20 bits. */
  public static final int FRAME_NUMBERS = 1 << 20;

  private static final int GOODBYE = 0x01;
  private static final int JOINED = 0x02;
  private static final int ESTABLISHED = 0x04;
  private static final int RENUMBERED = 0x08;

  /** Beside an entry's quality. */
  private static final int DROWNED = 0x10;

  private static final int FLAGS_AT = 1;
  private static final int DIGEST_AT = 4;
  private static final int ID_AT = 6;
  private static final int NUMBER_AT = 9;
  private static final int WINDOW_AT = 13;
  private static final int PLACES_AT = ChecksumLink.BEACON_TAIL_AT;
  private static final int AGE_AT = PLACES_AT + 3;
  private static final int DEGREE_AT = AGE_AT + 1;
  private static final int HUSH = 0x80;
  private static final int BEACON_ENTRIES_AT = DEGREE_AT + 1;

  private static final int REPORT_SENDER_AT = 2;
  private static final int REPORT_ENTRIES_AT = 5;
  private static final int ENTRY_BYTES = 7;
  private static final int SLOT_BITS = 12;
  private static final int SLOT_MASK = 0xFFF;

  /** A beacon with its report in it. A radio with shorter packets sends the report after it. */
  public static final int LONG_BEACON_BYTES =
      BEACON_ENTRIES_AT + Report.MAX_ENTRIES * ENTRY_BYTES + ChecksumLink.CHECKSUM_BYTES;

  private MeshFormat() {}

  /** Returns whether a packet that a node sent is a mesh's beacon. */
  public static boolean isBeacon(byte[] packet) {
    return packet.length > BEACON_ENTRIES_AT
        && Sealed.plainKind(packet[0]) == PacketKind.BEACON
        && ChecksumLink.beaconContentBytes(packet) >= BEACON_ENTRIES_AT;
  }

  /** Reads the fields that the beacons of all rules share. */
  static void readHead(byte[] packet, MeshBeacon into) {
    into.id = get(packet, ID_AT, 3);
    into.digest = get(packet, DIGEST_AT, 2);
    into.goodbye = (packet[FLAGS_AT] & GOODBYE) != 0;
    into.joined = (packet[FLAGS_AT] & JOINED) != 0;
  }

  /** Reads a packet that {@link #isBeacon}. */
  public static void read(byte[] packet, MeshBeacon into) {
    readHead(packet, into);
    into.established = (packet[FLAGS_AT] & ESTABLISHED) != 0;
    into.renumbered = (packet[FLAGS_AT] & RENUMBERED) != 0;
    int number = get(packet, NUMBER_AT, 4);
    into.frameNumber = number >>> SLOT_BITS;
    into.slotInFrame = number & SLOT_MASK;
    int window = get(packet, WINDOW_AT, 2);
    into.weight = (window >> SLOT_BITS) + 1;
    into.windowCells = window & SLOT_MASK;
    int places = get(packet, PLACES_AT, 3);
    into.offsetCells = places >> SLOT_BITS;
    into.nextPosition = places & SLOT_MASK;
    into.ageFrames = get(packet, AGE_AT, 1);
    into.degree = get(packet, DEGREE_AT, 1) & ~HUSH;
    into.asksForHush = (packet[DEGREE_AT] & HUSH) != 0;
  }

  /** Writes a beacon without a report, but for what the link adds. Returns the length. */
  static int write(MeshBeacon beacon, byte[] packet) {
    packet[0] = PacketKind.BEACON;
    int flags =
        Protocol.FLAGS
            | (beacon.goodbye ? GOODBYE : 0)
            | (beacon.joined ? JOINED : 0)
            | (beacon.established ? ESTABLISHED : 0)
            | (beacon.renumbered ? RENUMBERED : 0);
    put(packet, FLAGS_AT, 1, flags);
    put(packet, DIGEST_AT, 2, beacon.digest);
    put(packet, ID_AT, 3, beacon.id);
    put(packet, NUMBER_AT, 4, beacon.frameNumber << SLOT_BITS | beacon.slotInFrame);
    put(
        packet,
        WINDOW_AT,
        2,
        (beacon.weight - 1) << SLOT_BITS | Math.min(beacon.windowCells, SLOT_MASK));
    put(packet, PLACES_AT, 3, beacon.offsetCells << SLOT_BITS | beacon.nextPosition);
    put(packet, AGE_AT, 1, beacon.ageFrames);
    put(packet, DEGREE_AT, 1, beacon.degree | (beacon.asksForHush ? HUSH : 0));
    return BEACON_ENTRIES_AT;
  }

  /** Adds the report to a beacon. Its length is fixed, since some radios' lags depend on it. */
  static int append(Report report, byte[] packet) {
    int end = BEACON_ENTRIES_AT + Report.MAX_ENTRIES * ENTRY_BYTES;
    Arrays.fill(packet, writeEntries(report, packet, BEACON_ENTRIES_AT), end, (byte) 0);
    return end;
  }

  /** Writes the report as a packet of its own. */
  static int write(int senderId, Report report, byte[] packet) {
    packet[0] = PacketKind.REPORT;
    put(packet, REPORT_SENDER_AT, 3, senderId);
    return writeEntries(report, packet, REPORT_ENTRIES_AT);
  }

  private static int writeEntries(Report report, byte[] packet, int from) {
    int at = from;
    for (int i = 0; i < report.size(); i++, at += ENTRY_BYTES) {
      Report.Entry entry = report.get(i);
      put(packet, at, 3, entry.id);
      put(packet, at + 3, 2, (entry.weight - 1) << SLOT_BITS | entry.position);
      put(packet, at + 5, 1, entry.quality | (entry.isDrowned ? DROWNED : 0));
      put(packet, at + 6, 1, entry.ageFrames);
    }
    return at;
  }

  /** Returns who sent a packet of the kind {@link PacketKind#REPORT}. */
  static int reportSender(byte[] packet) {
    return ChecksumLink.statedBytes(packet) < REPORT_ENTRIES_AT
        ? NodeId.NONE
        : get(packet, REPORT_SENDER_AT, 3);
  }

  /** Reads the entries of a beacon or a report, without those that are empty or out of range. */
  static void readEntries(byte[] packet, int slots, Report into) {
    boolean inBeacon = packet[0] == PacketKind.BEACON;
    int end = inBeacon ? ChecksumLink.beaconContentBytes(packet) : ChecksumLink.statedBytes(packet);
    into.clear();
    for (int at = inBeacon ? BEACON_ENTRIES_AT : REPORT_ENTRIES_AT;
        at + ENTRY_BYTES <= end && into.size() < Report.MAX_ENTRIES;
        at += ENTRY_BYTES) {
      int place = get(packet, at + 3, 2);
      if (NodeId.isValid(get(packet, at, 3)) && (place & SLOT_MASK) < slots) {
        Report.Entry entry = into.add();
        entry.id = get(packet, at, 3);
        entry.weight = (place >> SLOT_BITS) + 1;
        entry.position = place & SLOT_MASK;
        entry.quality = packet[at + 5] & Report.BEST_QUALITY;
        entry.isDrowned = (packet[at + 5] & DROWNED) != 0;
        entry.ageFrames = get(packet, at + 6, 1);
      }
    }
  }
}
