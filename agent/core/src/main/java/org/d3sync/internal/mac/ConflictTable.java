package org.d3sync.internal.mac;

import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.report.EventKind;
import org.jspecify.annotations.Nullable;

/**
 * The nodes with which this one cannot share the air: those of its network with other settings or
 * another protocol, and one with its own ID. Their beacons never move a node, but one side has to
 * fall silent.
 */
public final class ConflictTable {
  private static final int MEMORY_FRAMES = 24;

  /** Long enough for the rest of a network that is powering on to break the tie. */
  private static final int TIE_FRAMES = 8;

  private static final int MAX_STRANGERS = 64;

  private static final class Stranger {
    int id;
    EventKind cause = EventKind.SETTINGS_MISMATCH;
    int digest;
    boolean confirmed;
    long heardFrame;
  }

  private final int ownDigest;
  private final List<Stranger> strangers = new ArrayList<>();
  private long duplicateIdUntilFrame;
  private long tiedFrames;

  public ConflictTable(int ownDigest) {
    this.ownDigest = ownDigest;
  }

  public void onDuplicateId(long frame) {
    duplicateIdUntilFrame = frame + MEMORY_FRAMES;
  }

  public boolean hasDuplicateId(long frame) {
    return frame < duplicateIdUntilFrame;
  }

  /** Returns what sets the strangers apart, another protocol first, or null if there are none. */
  public @Nullable EventKind mismatch() {
    for (int i = 0; i < strangers.size(); i++) {
      if (strangers.get(i).cause == EventKind.OTHER_PROTOCOL) {
        return EventKind.OTHER_PROTOCOL;
      }
    }
    return strangers.isEmpty() ? null : EventKind.SETTINGS_MISMATCH;
  }

  /** Takes the fields of a beacon whose protocol or digest is not this node's. */
  public void onStranger(
      int id, EventKind cause, int digest, boolean confirmed, boolean goodbye, long frame) {
    forget(id);
    if (strangers.size() < MAX_STRANGERS && !goodbye) {
      Stranger stranger = new Stranger();
      stranger.id = id;
      stranger.cause = cause;
      stranger.digest = digest;
      stranger.confirmed = confirmed;
      stranger.heardFrame = frame;
      strangers.add(stranger);
    }
  }

  /** Forgets a stranger, as when it comes back with the right settings. */
  public void forget(int id) {
    if (!strangers.isEmpty()) {
      strangers.removeIf(stranger -> stranger.id == id);
    }
  }

  /**
   * Called once a frame. Returns whether more nodes agree on some other settings than on this
   * node's. In a lasting tie, the higher digest yields.
   */
  public boolean mustYield(long frame, int ownGroup) {
    if (strangers.isEmpty()) {
      tiedFrames = 0;
      return false;
    }
    strangers.removeIf(stranger -> frame - stranger.heardFrame > MEMORY_FRAMES);
    boolean tied = false;
    for (Stranger stranger : strangers) {
      long heard = strangers.stream().filter(other -> other.digest == stranger.digest).count();
      // A confirmed node is one of two at least, even if the other's long frame has yet to come
      // round.
      long group = Math.max(heard, stranger.confirmed ? 2 : 1);
      if (group > ownGroup) {
        return true;
      }
      tied |= group == ownGroup && stranger.digest < ownDigest;
    }
    tiedFrames = tied ? tiedFrames + 1 : 0;
    return tiedFrames >= TIE_FRAMES;
  }
}
