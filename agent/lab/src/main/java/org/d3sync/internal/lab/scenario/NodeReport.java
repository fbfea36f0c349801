package org.d3sync.internal.lab.scenario;

import java.util.List;
import java.util.Objects;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.node.RouteState;
import org.d3sync.internal.schema.State;
import org.jspecify.annotations.Nullable;

/** What a node says of itself. */
public record NodeReport(Phase phase, @Nullable String alarm, int id, List<RouteState> routes) {
  /** For a node that is not running. */
  public static final NodeReport OFF = new NodeReport(Phase.STOPPED, null, NodeId.NONE, List.of());

  public static NodeReport of(Phase phase, State state) {
    return new NodeReport(
        phase, state.alarm(), state.id(), Objects.requireNonNullElse(state.routes(), List.of()));
  }
}
