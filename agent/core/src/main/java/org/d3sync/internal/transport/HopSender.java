package org.d3sync.internal.transport;

import static org.d3sync.internal.link.BigEndian.get;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.d3sync.internal.mac.PeerTurns;
import org.jspecify.annotations.Nullable;

/**
 * The envelopes that are crossing to one neighbour. The air neither reorders nor delays packets, so
 * what the neighbour says that it lacks is lost. If it says nothing, it is asked.
 */
final class HopSender {
  /** Well under the numbers that there are, so that one rests before it is used again. */
  static final int MAX_CROSSINGS = 96;

  /** After so many turns without progress, the neighbour is asked in every few frames only. */
  private static final int EAGER_TRIES = 12;

  private static final int MAX_PAUSE_FRAMES = 4;

  /** A neighbour that has not been tried for so long gets another chance. */
  private static final int FORGIVING_FRAMES = 32;

  final int peerId;
  private final List<Crossing> crossings = new ArrayList<>(16);
  private final BitSet numbers = new BitSet(Chunk.NUMBERS);
  private final byte[] states = new byte[Chunk.NUMBERS];
  private int nextNumber;
  private boolean sentInThisTurn;
  private boolean awaitsAnswer;
  private long sentSlot;
  private int framesSinceSent;
  private int fruitlessTries;
  private int unansweredTries;
  private int unansweredFrames;

  HopSender(int peerId, int firstNumber) {
    this.peerId = peerId;
    nextNumber = firstNumber;
  }

  boolean isBusy() {
    return !crossings.isEmpty();
  }

  int freeNumbers() {
    return MAX_CROSSINGS - crossings.size();
  }

  /** Returns in how many turns running the neighbour was sent to, and had its chance to answer. */
  int unansweredTries() {
    return unansweredTries;
  }

  /** Returns the frames since the first of the {@link #unansweredTries}. */
  int unansweredFrames() {
    return unansweredFrames;
  }

  void add(Crossing crossing) {
    while (numbers.get(nextNumber)) {
      nextNumber = (nextNumber + 1) % Chunk.NUMBERS;
    }
    crossing.number = nextNumber;
    numbers.set(nextNumber);
    nextNumber = (nextNumber + 1) % Chunk.NUMBERS;
    fruitlessTries = isBusy() ? fruitlessTries : 0;
    crossings.add(crossing);
  }

  void remove(Crossing crossing) {
    numbers.clear(crossing.number);
    crossings.remove(crossings.indexOf(crossing));
  }

  void onSent() {
    sentInThisTurn = true;
    framesSinceSent = 0;
  }

  void onFrame() {
    framesSinceSent = Math.min(framesSinceSent + 1, FORGIVING_FRAMES);
    if (framesSinceSent == FORGIVING_FRAMES) {
      unansweredTries = 0;
    }
    unansweredFrames = unansweredTries == 0 ? 0 : unansweredFrames + 1;
  }

  /** Begins a turn. If an answer is overdue, it makes up to so many bytes due again. */
  void onTurn(long lastSlot, long slot, PeerTurns peers, int askingBytes) {
    if (sentInThisTurn) {
      // While this node sends turn after turn, the first of them is what goes unanswered.
      sentSlot = awaitsAnswer ? sentSlot : lastSlot;
      awaitsAnswer = true;
      sentInThisTurn = false;
    }
    if (!isBusy()) {
      return;
    }
    int turns = peers.turnsBetween(peerId, sentSlot, slot);
    int pauseFrames = Math.min(MAX_PAUSE_FRAMES, fruitlessTries - EAGER_TRIES);
    if (turns < 1 << (Math.min(fruitlessTries, EAGER_TRIES) / 3) || framesSinceSent < pauseFrames) {
      return;
    }
    unansweredTries += awaitsAnswer ? 1 : 0;
    awaitsAnswer = false;
    if (!hasDue()) {
      fruitlessTries++;
      ask(askingBytes);
    }
  }

  private boolean hasDue() {
    for (int i = 0; i < crossings.size(); i++) {
      if (!crossings.get(i).due.isEmpty()) {
        return true;
      }
    }
    return false;
  }

  /** Repeats the oldest envelopes, since that may save a round trip. Held ones take turns. */
  private void ask(int askingBytes) {
    int leftBytes = askingBytes;
    for (int i = 0; i < crossings.size(); i++) {
      Crossing crossing = crossings.get(i);
      if (!crossing.isHeld && (leftBytes == askingBytes || crossing.length() <= leftBytes)) {
        crossing.ask(askingBytes);
        leftBytes -= crossing.length();
      }
    }
    for (int i = 0; i < crossings.size() && leftBytes == askingBytes; i++) {
      Crossing crossing = crossings.get((i + fruitlessTries) % crossings.size());
      if (crossing.flow().isFirst(crossing)) {
        crossing.ask(askingBytes);
        return;
      }
    }
  }

  private void onAnswer() {
    unansweredTries = 0;
    unansweredFrames = 0;
    awaitsAnswer = false;
    sentInThisTurn = false;
  }

  /** Takes the body of a {@link Chunk#STATUS}. */
  void onStatus(int bits, byte[] packet, int from, int to) {
    onAnswer();
    int first = get(packet, from, 1);
    int end = first;
    Arrays.fill(states, (byte) Chunk.ABSENT);
    for (int at = from + 1; at < to; at++) {
      int runEnd = Math.min(Chunk.NUMBERS, end + 1 + (packet[at] & (Chunk.MAX_RUN - 1)));
      Arrays.fill(states, end, runEnd, (byte) (get(packet, at, 1) >> Chunk.RUN_BITS));
      end = runEnd;
    }
    int lowest = (bits & Chunk.NONE_BEFORE) != 0 ? 0 : first;
    int highest = (bits & Chunk.NONE_AFTER) != 0 ? Chunk.NUMBERS : end;
    for (int i = 0; i < crossings.size(); ) {
      Crossing crossing = crossings.get(i);
      boolean isNamed = crossing.number >= lowest && crossing.number < highest;
      i += isNamed && onState(crossing, states[crossing.number]) ? 0 : 1;
    }
  }

  /** Returns whether the crossing has ended. */
  private boolean onState(Crossing crossing, int state) {
    if (state == Chunk.ABSENT) {
      crossing.isHeld = false;
      crossing.lacks(0, crossing.length());
    } else if (state == Chunk.PARTIAL) {
      crossing.isHeld = false;
    } else if (state == Chunk.HELD && crossing.hasLeft()) {
      crossing.flow().onHeld(crossing);
    } else if (crossing.hasLeft()) {
      fruitlessTries = 0;
      crossing.flow().onTaken(crossing);
      return true;
    }
    return false;
  }

  /** Takes the body of a {@link Chunk#HOLES}. */
  void onHoles(int bits, byte[] packet, int from, int to) {
    onAnswer();
    Crossing crossing = find(get(packet, from, 1));
    if (crossing == null || to - from < 3) {
      return;
    }
    fruitlessTries = 0;
    int offset = get(packet, from + 1, 2);
    boolean has = true;
    for (int at = from + 3; at < to; has = !has) {
      int count = get(packet, at++, 1);
      if (count >= Chunk.LONG_RUN && at < to) {
        count = ((count - Chunk.LONG_RUN) << Byte.SIZE) | get(packet, at++, 1);
      }
      if (has) {
        crossing.has(offset, offset + count);
      } else {
        crossing.lacks(offset, offset + count);
      }
      offset += count;
    }
    if ((bits & Chunk.NONE_AFTER) != 0) {
      crossing.lacks(offset, Math.max(offset, crossing.length()));
    }
  }

  private @Nullable Crossing find(int number) {
    for (int i = 0; i < crossings.size(); i++) {
      if (crossings.get(i).number == number) {
        return crossings.get(i);
      }
    }
    return null;
  }
}
