package org.d3sync.internal.node;

import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.Alarm;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;

/** Watches frame by frame whether waiting messages find room and airtime, and says why not. */
final class DataWatch {
  /** A settled node whose messages have found no room in so many frames raises an alarm. */
  private static final int NO_ROOM_FRAMES = 16;

  /** Earning a packet's airtime may take long. */
  private static final int NO_AIRTIME_FRAMES = 200;

  private final Alarm alarm;
  private boolean hadRoom;
  private int framesWithoutRoom;
  private boolean lackedAirtime;
  private int framesWithoutAirtime;

  DataWatch(Reporter reporter) {
    alarm = new Alarm(reporter);
  }

  Alarm alarm() {
    return alarm;
  }

  /** Returns whether this frame has had a turn with time for a packet. */
  boolean hadRoom() {
    return hadRoom;
  }

  void onRoom() {
    hadRoom = true;
  }

  void onLackOfAirtime() {
    hadRoom = true;
    lackedAirtime = true;
  }

  void onSent() {
    framesWithoutAirtime = 0;
  }

  void endFrame(boolean waiting, boolean settled, boolean isOverloaded) {
    if (hadRoom || !settled) {
      framesWithoutRoom = 0;
    } else if (waiting) {
      framesWithoutRoom++;
    }
    if (!waiting) {
      framesWithoutAirtime = 0;
    } else if (lackedAirtime) {
      framesWithoutAirtime++;
    }
    if (framesWithoutRoom >= NO_ROOM_FRAMES) {
      alarm.raise(EventKind.NO_ROOM_FOR_DATA, NodeId.NONE);
    } else if (framesWithoutAirtime >= NO_AIRTIME_FRAMES) {
      alarm.raise(EventKind.NO_AIRTIME_FOR_DATA, NodeId.NONE);
    } else if (isOverloaded) {
      alarm.raise(EventKind.OVERLOADED, NodeId.NONE);
    } else {
      alarm.clear();
    }
    hadRoom = false;
    lackedAirtime = false;
  }
}
