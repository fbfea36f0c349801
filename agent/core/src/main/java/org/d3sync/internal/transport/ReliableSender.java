package org.d3sync.internal.transport;

import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import java.util.stream.Stream;
import org.d3sync.internal.link.BigEndian;
import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.mac.PeerTurns;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.Reporter;
import org.jspecify.annotations.Nullable;

/**
 * Sends the reliable messages for one node by selective repeat.
 *
 * <p>The receiver names each session, so one that has restarted knows no old session and cannot
 * take a repeated segment for a new one. The air neither reorders nor delays packets, so a segment
 * that an acknowledgement lacks is lost.
 *
 * <p>A segment keeps its size within a session. If the window has become too short for the oldest,
 * and the receiver says that it lacks it, no later message can have been delivered. So the sender
 * takes a new session and cuts them smaller.
 */
final class ReliableSender implements PacketSource {

  private static final int NO_PROGRESS_FRAMES = 400;

  /** Windows vary. One that stays too short for a segment in so many frames has shrunk. */
  private static final int TOO_SHORT_FRAMES = 8;

  private static final int MAX_UNANSWERED_TURNS = 36;

  private enum State {
    DUE,
    SENT,
    ARRIVED
  }

  private static final class Segment {
    @Nullable Message message;
    int offset;
    int bytes;
    boolean last;
    boolean sentBefore;
    State state = State.DUE;
  }

  private final DataFormat format;
  private final MessagePool pool;
  private final Reporter reporter;
  private final int receiverId;
  private final int mark;
  private final Segment[] ring;
  private final Queue<Message> unacknowledged;
  private final Queue<Message> uncut;
  private int cutBytes;
  private int session = Segments.NO_SESSION;

  // Segments from the oldest up to the next are under way, and none before the cursor is due.
  private long oldest;
  private long cursor;
  private long next;

  private boolean sentInThisFrame;

  /** Whether the receiver has had its chance to answer the last packet. */
  private boolean answerIsDue = true;

  private boolean sentInThisTurn;

  private long sentSlot;
  private int unansweredTurns;

  private boolean askedForSession;
  private boolean receiverIsFull;
  private int silentFrames;
  private int stuckFrames;
  private long frame;
  private int unaskedFrames;

  private int maxSegmentBytes = Integer.MAX_VALUE;
  private boolean wasTooShort;
  private boolean sentSegment;
  private int tooShortFrames;

  /** The most room that was offered since the window became too short. */
  private int shortRoomBytes;

  private boolean preparedProbe;

  ReliableSender(
      DataFormat format,
      MessagePool pool,
      Reporter reporter,
      int receiverId,
      int mark,
      int inFlight) {
    this.mark = mark;
    this.reporter = reporter;
    this.format = format;
    unacknowledged = new ArrayDeque<>(format.settings.buffers());
    uncut = new ArrayDeque<>(format.settings.buffers());
    this.pool = pool;
    this.receiverId = receiverId;
    ring = Stream.generate(Segment::new).limit(inFlight).toArray(Segment[]::new);
  }

  void add(Message message) {
    if (!isBusy()) {
      silentFrames = 0;
      stuckFrames = 0;
      unaskedFrames = 0;
    }
    message.mayHaveArrived = false;
    unacknowledged.add(message);
    uncut.add(message);
  }

  @Override
  public boolean isBusy() {
    return !unacknowledged.isEmpty();
  }

  /** Returns whether one more message would have to wait here behind others. */
  boolean isBackedUp() {
    return !uncut.isEmpty() || receiverIsFull;
  }

  @Override
  public void onFrame(boolean hadRoom) {
    frame++;
    if (isBusy() && hadRoom && !sentInThisFrame) {
      unaskedFrames++;
    } else {
      unaskedFrames = sentInThisFrame ? 0 : unaskedFrames;
      silentFrames++;
      stuckFrames++;
    }
    if (sentSegment) {
      tooShortFrames = 0;
      shortRoomBytes = 0;
    } else if (wasTooShort) {
      tooShortFrames++;
    }
    sentInThisFrame = false;
    sentSegment = false;
    wasTooShort = false;
    if (silentFrames
        > (isBusy() ? format.settings.noAnswerFrames() : format.settings.idleSessionFrames())) {
      endSession(Outcome.NO_ANSWER);
    } else if (stuckFrames > NO_PROGRESS_FRAMES && isBusy()) {
      endSession(Outcome.RECEIVER_FULL);
    } else if (unaskedFrames > NO_PROGRESS_FRAMES) {
      endSession(Outcome.NO_AIRTIME);
    }
  }

  /**
   * The longer the receiver stays silent or full, the more of its turns pass before it is asked
   * again.
   */
  @Override
  public void onTurn(long lastSlot, long slot, PeerTurns peers) {
    if (sentInThisTurn) {
      sentSlot = lastSlot;
      sentInThisTurn = false;
      unansweredTurns = Math.min(unansweredTurns + 1, MAX_UNANSWERED_TURNS);
    }
    answerIsDue =
        answerIsDue
            || !isBusy()
            || peers.turnsBetween(receiverId, sentSlot, slot) >= 1 << (unansweredTurns / 3);
  }

  /** Fails all messages, the later ones too: they must not overtake one that is missing. */
  private void endSession(Outcome outcome) {
    while (!unacknowledged.isEmpty()) {
      Message message = unacknowledged.remove();
      // No receiver takes a message, restarts and answers within a frame.
      message.mayHaveArrived &=
          outcome != Outcome.RECEIVER_RESTARTED || frame - message.sentFrame > 1;
      pool.finish(message, outcome);
    }
    maxSegmentBytes = Integer.MAX_VALUE;
    beginAgain();
  }

  /** Leaves the session. What is unacknowledged will be cut anew in the next. */
  private void beginAgain() {
    uncut.clear();
    if (isBusy()) {
      uncut.addAll(unacknowledged);
    }
    cutBytes = 0;
    tooShortFrames = 0;
    shortRoomBytes = 0;
    wasTooShort = false;
    unaskedFrames = 0;
    session = Segments.NO_SESSION;
    askedForSession = false;
    receiverIsFull = false;
    oldest = 0;
    cursor = 0;
    next = 0;
    silentFrames = 0;
    stuckFrames = 0;
  }

  @Override
  public int prepare(byte[] packet, int maxBytes) {
    preparedProbe = false;
    if (session == Segments.NO_SESSION) {
      return isBusy() && answerIsDue ? finish(packet, mark, 0) : 0;
    }
    while (cursor < next && at(cursor).state != State.DUE) {
      cursor++;
    }
    int room = DataFormat.room(PacketKind.RELIABLE, maxBytes);
    if (cursor == next && !uncut.isEmpty() && next - oldest < ring.length) {
      cut(Math.min(room, maxSegmentBytes));
    }
    if (cursor == next && oldest < next && answerIsDue) {
      cursor = oldest; // Repeating any segment asks for an acknowledgement.
      at(cursor).state = State.DUE;
    }
    Segment segment = at(cursor);
    if (cursor == next) {
      return 0;
    }
    if (segment.bytes > room) {
      return probe(packet, room);
    }
    byte[] bytes = Objects.requireNonNull(segment.message).bytes();
    System.arraycopy(
        bytes, segment.offset, packet, DataFormat.contentAt(PacketKind.RELIABLE), segment.bytes);
    return finish(
        packet, (int) (cursor & Segments.MASK) | (segment.last ? Segments.LAST : 0), segment.bytes);
  }

  /** Asks for an acknowledgement with an empty segment, numbered as one that is past. */
  private int probe(byte[] packet, int room) {
    wasTooShort = true;
    shortRoomBytes = Math.max(shortRoomBytes, room);
    if (tooShortFrames < TOO_SHORT_FRAMES || !answerIsDue) {
      return 0;
    }
    preparedProbe = true;
    return finish(packet, (int) ((oldest - 1) & Segments.MASK), 0);
  }

  private int finish(byte[] packet, int number, int contentBytes) {
    return format.finish(packet, PacketKind.RELIABLE, receiverId, session, number, contentBytes);
  }

  private void cut(int room) {
    Message message = uncut.element();
    Segment segment = at(next++);
    segment.message = message;
    segment.offset = cutBytes;
    segment.bytes = Math.min(room, message.length() - cutBytes);
    segment.sentBefore = false;
    segment.state = State.DUE;
    cutBytes += segment.bytes;
    segment.last = cutBytes == message.length();
    if (segment.last) {
      uncut.remove();
      cutBytes = 0;
    }
  }

  @Override
  public void sent() {
    sentInThisFrame = true;
    sentInThisTurn = true;
    answerIsDue = false;
    if (session == Segments.NO_SESSION) {
      askedForSession = true;
      return;
    }
    if (preparedProbe) {
      return;
    }
    sentSegment = true;
    Segment segment = at(cursor);
    if (segment.sentBefore) {
      reporter.count(Counter.DATA_REPEATED);
    }
    Message message = Objects.requireNonNull(segment.message);
    if (segment.last && !message.mayHaveArrived) {
      message.mayHaveArrived = true;
      message.sentFrame = frame;
    }
    segment.state = message.urgent && !segment.sentBefore ? State.DUE : State.SENT;
    segment.sentBefore = true;
  }

  void onAcknowledgement(byte[] packet) {
    int theirSession = DataFormat.firstField(packet);
    int number = DataFormat.secondField(packet);
    if (session == Segments.NO_SESSION) {
      if (askedForSession && (number & Segments.FRESH) != 0 && isOwnOffer(packet)) {
        session = theirSession;
        silentFrames = 0;
      }
    } else if (theirSession != session) {
      endSession(Outcome.RECEIVER_RESTARTED);
    } else if (((number - oldest) & Segments.MASK) <= next - oldest
        && DataFormat.contentBytes(packet) > 0) {
      silentFrames = 0;
      acknowledgeUpTo(oldest + ((number - oldest) & Segments.MASK));
      readBitmap(packet);
      // Only a full inbox keeps a receiver from taking the segment that it expects.
      receiverIsFull = oldest < next && at(oldest).state == State.ARRIVED;
      if (isOldestLostAndTooLong(packet)) {
        maxSegmentBytes = shortRoomBytes;
        beginAgain();
      }
    }
  }

  private boolean isOwnOffer(byte[] offer) {
    int markAt = DataFormat.contentAt(PacketKind.ACK) + 1;
    return DataFormat.contentBytes(offer) < 1 + Segments.MARK_BYTES
        || BigEndian.get(offer, markAt, Segments.MARK_BYTES) == mark;
  }

  private boolean isOldestLostAndTooLong(byte[] acknowledgement) {
    boolean isFirstBlock = (acknowledgement[DataFormat.contentAt(PacketKind.ACK)] & 0x7F) == 0;
    return tooShortFrames >= TOO_SHORT_FRAMES
        && !sentSegment
        && isFirstBlock
        && oldest < next
        && at(oldest).state == State.DUE
        && at(oldest).bytes > shortRoomBytes;
  }

  private void acknowledgeUpTo(long end) {
    for (; oldest < end; oldest++) {
      stuckFrames = 0;
      unansweredTurns = 0;
      if (at(oldest).last) {
        pool.finish(unacknowledged.remove(), Outcome.DELIVERED);
      }
    }
    cursor = oldest;
  }

  /** The last block speaks for all later segments too: none of them has arrived. */
  private void readBitmap(byte[] packet) {
    int at = DataFormat.contentAt(PacketKind.ACK);
    boolean isOffer = (DataFormat.secondField(packet) & Segments.FRESH) != 0;
    int bits = isOffer ? 0 : Byte.SIZE * (DataFormat.contentBytes(packet) - 1);
    long first = oldest + (long) (packet[at] & 0x7F) * format.blockSegments;
    long end = packet[at] < 0 ? next : Math.min(next, first + format.blockSegments);
    for (int bit = 0; first + bit < end; bit++) {
      boolean arrived =
          bit < bits && ((packet[at + 1 + bit / Byte.SIZE] >> (bit % Byte.SIZE)) & 1) != 0;
      at(first + bit).state = arrived ? State.ARRIVED : State.DUE;
    }
  }

  private Segment at(long number) {
    return ring[(int) (number % ring.length)];
  }
}
