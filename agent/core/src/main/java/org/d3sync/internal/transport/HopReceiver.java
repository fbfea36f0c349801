package org.d3sync.internal.transport;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.d3sync.internal.table.Pool;
import org.jspecify.annotations.Nullable;

/**
 * What one neighbour sends to this node. It hands each envelope to the user after the one that it
 * follows, and holds those that the user cannot take yet.
 *
 * <p>A hop has no session. After a restart of either end it may pass on a repeat or lose an
 * envelope, and the numbers from end to end mend that.
 */
final class HopReceiver {
  /** With more than this, the user must take or drop, so that other flows still find numbers. */
  private static final int MAX_HELD = 64;

  /** An envelope waits so long for one of which nothing has come. Its sender may have given up. */
  private static final int ORPHAN_FRAMES = 32;

  private static final int NONE = 0;

  private static final class Held {
    @Nullable Envelope envelope;
    int number;
    int afterNumber;
    int prefix;
    int orphanFrames;
  }

  private final Transport transport;
  private final int peerId;
  private final Assemblies assemblies;
  private final Pool<Held> spare = new Pool<>(8, Held::new);
  private final List<Held> held = new ArrayList<>(8);

  /** By number: the prefix of the envelope that was taken with it lately. */
  private final int[] takenPrefixes = new int[Chunk.NUMBERS];

  private int newestNumber;
  private boolean hasNews;
  final Acknowledgement acknowledgement;

  HopReceiver(Transport transport, int peerId) {
    this.transport = transport;
    this.peerId = peerId;
    assemblies =
        new Assemblies(transport.assemblies, HopSender.MAX_CROSSINGS, Assemblies.MAX_IDLE_FRAMES);
    acknowledgement = new Acknowledgement(peerId, assemblies);
  }

  /** Returns whether it has something to say, or to hand over. */
  boolean isBusy() {
    return acknowledgement.isOwed() || !held.isEmpty();
  }

  /** Takes an envelope's bytes, with room for the prefix before them. */
  void onWhole(int number, byte[] bytes, int length, long airNanos) {
    int prefix = transport.format.prefixOf(bytes, length);
    if (!isKnown(number, prefix, EnvelopeFormat.afterNumber(bytes, number))) {
      accept(number, prefix, bytes, airNanos - EnvelopeFormat.transitNanos(bytes));
    }
    handOver();
  }

  void onFragment(int number, int offset, byte[] packet, int from, int to, long airNanos) {
    boolean isRepeat;
    if (offset == 0) {
      byte[] lead = transport.scratch;
      System.arraycopy(packet, from, lead, 0, to - from);
      isRepeat =
          isKnown(
              number, EnvelopeFormat.statedPrefix(lead), EnvelopeFormat.afterNumber(lead, number));
    } else {
      isRepeat = acknowledgement.namesWhole(number);
      acknowledgement.owe();
    }
    if (!isRepeat) {
      Assembly assembly = assemblies.open(number);
      if (assembly.add(offset, packet, from, to, airNanos, transport.format)) {
        accept(number, assembly.prefix, assembly.bytes, assembly.leftNanos);
      }
    }
    if (offset == 0 || !isRepeat) {
      handOver();
    }
  }

  /** Returns whether this envelope has come before. If not, it forgets what had its number. */
  private boolean isKnown(int number, int prefix, int afterNumber) {
    acknowledgement.owe();
    if (takenPrefixes[number] == prefix) {
      assemblies.close(number);
      acknowledgement.onTaken(number);
      return true;
    }
    int index = indexOf(number);
    if (index >= 0 && held.get(index).prefix == prefix) {
      held.get(index).afterNumber = afterNumber;
      return true;
    }
    if (index >= 0) {
      drop(index);
    }
    acknowledgement.forget(number);
    takenPrefixes[number] = NONE;
    advanceTo(number);
    return false;
  }

  /** Forgets what the numbers that come next were used for in their last round. */
  private void advanceTo(int number) {
    int ahead = (byte) (number - newestNumber);
    boolean isLateComer = ahead <= 0 && ahead > -HopSender.MAX_CROSSINGS;
    if (!isLateComer) {
      int fromAhead = ahead > 0 ? Math.max(1, HopSender.MAX_CROSSINGS - ahead) : 1;
      for (int i = fromAhead; i <= HopSender.MAX_CROSSINGS; i++) {
        takenPrefixes[(number + i) % Chunk.NUMBERS] = NONE;
      }
      newestNumber = number;
    }
  }

  private void accept(int number, int prefix, byte[] bytes, long leftNanos) {
    int afterNumber = EnvelopeFormat.afterNumber(bytes, number);
    Envelope envelope = transport.read(bytes, EnvelopeFormat.lengthOf(prefix), peerId, false);
    assemblies.close(number);
    if (envelope == null) {
      acknowledgement.onTaken(number);
      return;
    }
    envelope.leftNanos = leftNanos;
    Held entry = spare.take();
    entry.envelope = envelope;
    entry.number = number;
    entry.afterNumber = afterNumber;
    entry.prefix = prefix;
    entry.orphanFrames = 0;
    held.add(entry);
    acknowledgement.onHeld(number);
    hasNews = true;
  }

  /** Offers the user what it holds, if something has changed. */
  private void handOver() {
    if (hasNews) {
      retry();
    }
  }

  /** Offers the user each envelope that waits for no other. */
  void retry() {
    hasNews = false;
    for (boolean goesOn = true; goesOn; ) {
      goesOn = false;
      for (int i = 0; i < held.size(); i++) {
        Held entry = held.get(i);
        if (isNext(entry)
            && transport.user.take(
                Objects.requireNonNull(entry.envelope), held.size() <= MAX_HELD)) {
          takenPrefixes[entry.number] = entry.prefix;
          acknowledgement.onTaken(entry.number);
          goesOn |= i > 0;
          spare.release(held.remove(i--));
        }
      }
    }
  }

  private boolean isNext(Held entry) {
    return entry.afterNumber == entry.number || takenPrefixes[entry.afterNumber] != NONE;
  }

  private int indexOf(int number) {
    for (int i = 0; i < held.size(); i++) {
      if (held.get(i).number == number) {
        return i;
      }
    }
    return -1;
  }

  private void drop(int index) {
    Held entry = held.remove(index);
    acknowledgement.forget(entry.number);
    transport.envelopes.release(Objects.requireNonNull(entry.envelope));
    spare.release(entry);
  }

  void onFrame() {
    assemblies.onFrame();
    acknowledgement.onFrame();
    for (int i = held.size() - 1; i >= 0; i--) {
      Held entry = held.get(i);
      boolean isOrphan =
          !isNext(entry)
              && indexOf(entry.afterNumber) < 0
              && assemblies.find(entry.afterNumber) == null;
      entry.orphanFrames = isOrphan ? entry.orphanFrames + 1 : 0;
      if (entry.orphanFrames > ORPHAN_FRAMES) {
        drop(i);
      }
    }
    retry();
  }

  /** Lets go of its buffers. */
  void clear() {
    assemblies.clear();
    while (!held.isEmpty()) {
      drop(0);
    }
  }
}
