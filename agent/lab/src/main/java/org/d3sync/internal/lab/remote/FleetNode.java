package org.d3sync.internal.lab.remote;

import java.util.Optional;
import org.d3sync.internal.schema.Availability;
import org.d3sync.internal.schema.Info;
import org.d3sync.internal.schema.State;
import org.jspecify.annotations.Nullable;

/**
 * What the broker had told of a node at one moment.
 *
 * @param availability null if it has not been told on this connection
 * @param stateRetained whether the state is the broker's stored copy, which may be of any age
 * @param stateNanos when the state arrived, by the fleet's clock
 */
public record FleetNode(
    String network,
    String name,
    @Nullable Availability availability,
    Info info,
    @Nullable State state,
    boolean stateRetained,
    long stateNanos) {

  static FleetNode unknown(String network, String name) {
    return new FleetNode(network, name, null, Info.UNKNOWN, null, false, 0);
  }

  public boolean isOnline() {
    return availability == Availability.ONLINE;
  }

  /** Returns the settings in force, or nothing if its info is too poor to steer it by. */
  Optional<RemoteSettings> settings() {
    return RemoteSettings.of(info);
  }

  FleetNode with(Availability word) {
    return new FleetNode(network, name, word, info, state, stateRetained, stateNanos);
  }

  FleetNode withoutAvailability() {
    return new FleetNode(network, name, null, info, state, stateRetained, stateNanos);
  }

  FleetNode with(Info next) {
    return new FleetNode(network, name, availability, next, state, stateRetained, stateNanos);
  }

  /** A state that was published just now shows that the node is there. */
  FleetNode with(State next, boolean retained, long nowNanos) {
    Availability word = availability == null && !retained ? Availability.ONLINE : availability;
    return new FleetNode(network, name, word, info, next, retained, nowNanos);
  }
}
