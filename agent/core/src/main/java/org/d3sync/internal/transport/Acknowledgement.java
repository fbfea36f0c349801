package org.d3sync.internal.transport;

import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/**
 * What this node owes a neighbour: the status of each of its envelopes, and the holes in those that
 * are not whole. It may take several chunks, and several packets.
 */
final class Acknowledgement {
  /** An envelope that has been taken is named in so many, in case one is lost. */
  private static final int MENTIONS = 2;

  /** But not after the neighbour has been silent for so long, since it may have restarted. */
  private static final int MENTION_FRAMES = 3;

  /** The first number, and one run. */
  private static final int LEAST_STATUS_BYTES = 2;

  /** The number, an offset, and a long run each of bytes that are there and that are not. */
  private static final int LEAST_HOLES_BYTES = 7;

  final int peerId;
  private final Assemblies assemblies;
  private final BitSet held = new BitSet(Chunk.NUMBERS);

  /** At index i, the numbers that have been taken and are to be named i + 1 more times. */
  private final List<BitSet> taken =
      Stream.generate(() -> new BitSet(Chunk.NUMBERS)).limit(MENTIONS).toList();

  private final BitSet partial = new BitSet(Chunk.NUMBERS);
  private final BitSet named = new BitSet(Chunk.NUMBERS);
  private boolean isOwed;
  private int owedFrames;
  private int quietFrames;

  // How far the present one has got: the next number of the status, and then of the holes.
  private boolean isUnderWay;
  private int statusFrom;
  private int holesNumber;
  private int holesFrom;

  Acknowledgement(int peerId, Assemblies assemblies) {
    this.peerId = peerId;
    this.assemblies = assemblies;
  }

  boolean isOwed() {
    return isOwed || isUnderWay;
  }

  int owedFrames() {
    return owedFrames;
  }

  void owe() {
    isOwed = true;
    quietFrames = 0;
  }

  void onHeld(int number) {
    forget(number);
    held.set(number);
  }

  void onTaken(int number) {
    forget(number);
    taken.get(MENTIONS - 1).set(number);
    owe();
  }

  void forget(int number) {
    held.clear(number);
    for (int i = 0; i < MENTIONS; i++) {
      taken.get(i).clear(number);
    }
  }

  /** Returns whether the envelope with this number is held, or has only just been taken. */
  boolean namesWhole(int number) {
    return held.get(number) || taken.get(MENTIONS - 1).get(number);
  }

  void onFrame() {
    owedFrames = isOwed() ? owedFrames + 1 : 0;
    if (!isOwed() && ++quietFrames == MENTION_FRAMES) {
      for (int i = 0; i < MENTIONS; i++) {
        taken.get(i).clear();
      }
    }
  }

  /** Writes as much as fits, if one is owed. Returns whether that was all. */
  boolean write(PacketWriter packet) {
    if (!isUnderWay) {
      if (!isOwed || !hasRoom(packet, LEAST_STATUS_BYTES)) {
        return !isOwed;
      }
      isOwed = false;
      statusFrom = 0;
      holesNumber = 0;
      holesFrom = 0;
    }
    isUnderWay = !writeStatus(packet) || !writeHoles(packet);
    owedFrames = isUnderWay ? owedFrames : 0;
    return !isUnderWay;
  }

  private boolean hasRoom(PacketWriter packet, int bodyBytes) {
    return packet.roomBytes() >= Chunk.headBytes(peerId) + bodyBytes;
  }

  private boolean writeStatus(PacketWriter packet) {
    if (statusFrom == Chunk.NUMBERS) {
      return true;
    }
    if (!hasRoom(packet, LEAST_STATUS_BYTES)) {
      return false;
    }
    list();
    int number = statusFrom == 0 ? Math.max(0, named.nextSetBit(0)) : statusFrom;
    packet.open(Chunk.STATUS | (statusFrom == 0 ? Chunk.NONE_BEFORE : 0), peerId);
    packet.put(1, number);
    while (number < named.length() && packet.leftBytes() > 0) {
      int state = stateOf(number);
      int count = 0;
      while (number < named.length() && count < Chunk.MAX_RUN && stateOf(number) == state) {
        onMentioned(number++);
        count++;
      }
      packet.put(1, (state << Chunk.RUN_BITS) | (count - 1));
    }
    statusFrom = number < named.length() ? number : Chunk.NUMBERS;
    packet.mark(statusFrom == Chunk.NUMBERS ? Chunk.NONE_AFTER : 0);
    return statusFrom == Chunk.NUMBERS;
  }

  private void list() {
    partial.clear();
    for (int i = 0; i < assemblies.size(); i++) {
      partial.set(assemblies.get(i).number);
    }
    named.clear();
    named.or(partial);
    named.or(held);
    for (int i = 0; i < MENTIONS; i++) {
      named.or(taken.get(i));
    }
  }

  private int stateOf(int number) {
    if (!named.get(number)) {
      return Chunk.ABSENT;
    }
    if (partial.get(number)) {
      return Chunk.PARTIAL;
    }
    return held.get(number) ? Chunk.HELD : Chunk.TAKEN;
  }

  private void onMentioned(int number) {
    for (int i = 0; i < MENTIONS; i++) {
      taken.get(i).set(number, i + 1 < MENTIONS && taken.get(i + 1).get(number));
    }
  }

  private boolean writeHoles(PacketWriter packet) {
    for (int number = partial.nextSetBit(holesNumber);
        number >= 0;
        number = partial.nextSetBit(holesNumber)) {
      Assembly assembly = assemblies.find(number);
      // What has not grown lately may be of an envelope that its sender has given up.
      if (assembly != null && assembly.idleFrames < MENTION_FRAMES + owedFrames) {
        if (!hasRoom(packet, LEAST_HOLES_BYTES) || !writeHoles(packet, assembly)) {
          return false;
        }
      }
      holesNumber = number + 1;
      holesFrom = 0;
    }
    return true;
  }

  private boolean writeHoles(PacketWriter packet, Assembly assembly) {
    packet.open(Chunk.HOLES, peerId);
    packet.put(1, assembly.number);
    packet.put(2, holesFrom);
    while (true) {
      int holeFrom = assembly.have.nextClearBit(holesFrom);
      int holeTo = assembly.have.nextSetBit(holeFrom);
      int hasBytes = holeFrom - holesFrom;
      if (packet.leftBytes()
          < runBytes(hasBytes) + (holeTo < 0 ? 0 : runBytes(holeTo - holeFrom))) {
        return false;
      }
      putRun(packet, hasBytes);
      if (holeTo < 0) {
        packet.mark(Chunk.NONE_AFTER);
        return true;
      }
      putRun(packet, holeTo - holeFrom);
      holesFrom = holeTo;
    }
  }

  private static int runBytes(int count) {
    return count < Chunk.LONG_RUN ? 1 : 2;
  }

  private static void putRun(PacketWriter packet, int count) {
    packet.put(
        runBytes(count), count < Chunk.LONG_RUN ? count : (Chunk.LONG_RUN << Byte.SIZE) | count);
  }
}
