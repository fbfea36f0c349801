package org.d3sync.internal.node;

import java.util.List;
import java.util.Map;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.report.Counter;
import org.jspecify.annotations.Nullable;

/**
 * A node's view at the end of one of its frames, or when its phase changed.
 *
 * @param frame frames since the node started
 * @param gapBefore slots from the predecessor's firing to this node's; 0 while it does not fire
 * @param gapAfter slots from this node's firing to the successor's; 0 while it does not fire
 * @param settled whether every gap on the ring, as this node hears it, is fair, or in a mesh
 *     whether its window has come to rest; never when alone
 * @param alarm what is wrong and how to cure it, or null
 * @param edgeErrorNanos the worst distance of a beacon from this node's slot edges in that frame
 * @param latenessNanos how late the host was for its last firing
 * @param neighbours every node that is heard, in firing order after this one
 */
public record NodeStatus(
    int id,
    Phase phase,
    long frame,
    int gapBefore,
    int gapAfter,
    boolean settled,
    @Nullable String alarm,
    long edgeErrorNanos,
    long latenessNanos,
    List<Neighbour> neighbours,
    Map<Counter, Long> counters,
    Airtime airtime,
    Overrides overrides,
    @Nullable MeshState mesh,
    List<RouteState> routes,
    DeliveryState delivery) {
  /** Describes a node that is in no mesh, and has sent nothing. */
  public NodeStatus(
      int id,
      Phase phase,
      long frame,
      int gapBefore,
      int gapAfter,
      boolean settled,
      @Nullable String alarm,
      long edgeErrorNanos,
      long latenessNanos,
      List<Neighbour> neighbours,
      Map<Counter, Long> counters,
      Airtime airtime,
      Overrides overrides) {
    this(
        id,
        phase,
        frame,
        gapBefore,
        gapAfter,
        settled,
        alarm,
        edgeErrorNanos,
        latenessNanos,
        neighbours,
        counters,
        airtime,
        overrides,
        null,
        List.of(),
        DeliveryState.IDLE);
  }

  /** Time on the air since the agent started, and in the last hour of that. */
  public record Airtime(long totalNanos, long lastHourNanos) {}

  /**
   * A node that this one hears.
   *
   * @param offsetSlots from this node's firing to the neighbour's
   * @param loss the share of its recent beacons that were missed
   * @param silentFrames frames since it was last heard
   * @param rssiDbm of its last beacon; null if the radio measures none
   */
  public record Neighbour(
      int id, int offsetSlots, double loss, int silentFrames, @Nullable Integer rssiDbm) {}
}
