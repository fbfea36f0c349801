package org.d3sync.internal.lab.network;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;

/** What the judge saw in a stretch of frames. */
public final class Tally {
  private final long fromFrame;
  private final long toFrame;
  private final BitSet senders = new BitSet();
  private final Map<Integer, Long> airNanosByNode = new HashMap<>();
  private long frames;
  private long tdmFrames;
  private long tdmRunFrames;
  private long cleanRunFrames;
  private long collisions;
  private long receptions;
  private long spoilt;
  private long due;
  private long delivered;

  public Tally(long fromFrame, long toFrame) {
    this.fromFrame = fromFrame;
    this.toFrame = toFrame;
  }

  /** Takes a frame that has ended. Frames come in order. */
  public void add(long frame, boolean tdm, int collided, BitSet sent) {
    if (frame >= fromFrame && frame < toFrame) {
      senders.or(sent);
      frames++;
      tdmFrames += tdm ? 1 : 0;
      tdmRunFrames = tdm ? tdmRunFrames + 1 : 0;
      collisions += collided;
    }
  }

  void addReceptions(long frame, long receptions, long spoilt) {
    if (frame >= fromFrame && frame < toFrame) {
      this.receptions += receptions;
      this.spoilt += spoilt;
    }
  }

  void addAirtime(long frame, int node, long nanos) {
    if (frame >= fromFrame && frame < toFrame) {
      airNanosByNode.merge(node, nanos, Long::sum);
    }
  }

  /** Returns the share of the time for which the busiest node has sent, beacons included. */
  public double busiestDutyCycle(long frameNanos) {
    long airNanos = airNanosByNode.values().stream().max(Long::compare).orElse(0L);
    return frames == 0 ? 0 : (double) airNanos / (double) (frames * frameNanos);
  }

  void addClean(long frame, boolean clean) {
    if (frame >= fromFrame && frame < toFrame) {
      cleanRunFrames = clean ? cleanRunFrames + 1 : 0;
    }
  }

  void addMessages(long frame, long due, long delivered) {
    if (frame >= fromFrame && frame < toFrame) {
      this.due += due;
      this.delivered += delivered;
    }
  }

  boolean endsBy(long frame) {
    return toFrame <= frame;
  }

  /** Returns how many messages arrived, counting each receiver. */
  public long deliveries() {
    return delivered;
  }

  /** Returns the share of the messages sent that arrived; 0 if none was sent. */
  public double deliveredShare() {
    return due == 0 ? 0 : Math.min(1, (double) delivered / (double) due);
  }

  /** Returns the first frame from which TDM has held ever since, if it holds. */
  public OptionalLong settledFrame() {
    return tdmRunFrames == 0
        ? OptionalLong.empty()
        : OptionalLong.of(fromFrame + frames - tdmRunFrames);
  }

  /**
   * Returns the first frame from which every node has had a window to itself and no reception was
   * spoilt.
   */
  public OptionalLong cleanFrame() {
    return cleanRunFrames == 0
        ? OptionalLong.empty()
        : OptionalLong.of(fromFrame + frames - cleanRunFrames);
  }

  public boolean hasSent(int node) {
    return senders.get(node);
  }

  public long frames() {
    return frames;
  }

  public long tdmFrames() {
    return tdmFrames;
  }

  /** Returns how many packets arrived at live nodes, counting each receiver. */
  public long receptions() {
    return receptions;
  }

  /** Returns how many of the receptions an overlap destroyed, or met a node that was sending. */
  public long spoilt() {
    return spoilt;
  }

  /** Returns the share of the receptions that were spoilt; 0 if there was none. */
  public double spoiltShare() {
    return receptions == 0 ? 0 : (double) spoilt / (double) receptions;
  }

  /** Returns how many transmissions collided, as the {@link Judge} defines it. */
  public long collisions() {
    return collisions;
  }
}
