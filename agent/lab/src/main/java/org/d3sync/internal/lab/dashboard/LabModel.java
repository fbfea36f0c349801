package org.d3sync.internal.lab.dashboard;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.d3sync.internal.lab.remote.Fleet;
import org.d3sync.internal.lab.remote.FleetNode;
import org.d3sync.internal.lab.remote.NameOrder;
import org.d3sync.internal.lab.store.RunWriter;
import org.d3sync.internal.lab.store.Stored;
import org.d3sync.internal.schema.Event;
import org.d3sync.internal.schema.State;
import org.jspecify.annotations.Nullable;

/**
 * What the dashboard makes of the {@link Fleet}: verdicts, history and events. Safe for any thread.
 * What it hands out is immutable.
 */
final class LabModel implements Fleet.Listener {
  static final int MAX_NETWORKS = 16;

  /** In all networks together. */
  static final int MAX_NODES = 512;

  interface Clock {
    /** Never jumps. Ages are measured by it. */
    long steadyMillis();

    /** Only labels things for people. */
    long unixMillis();
  }

  private final Fleet fleet;
  private final Clock clock;
  private final Positions positions;
  private final @Nullable RunWriter writer;
  private final Map<String, TrackedNetwork> networks = new TreeMap<>(NameOrder::compare);
  private final Map<String, Stored.Run> earlierRuns = new HashMap<>();
  private long networksSeen;

  /** A network carries on the count of frames of its newest run among the {@code earlier} ones. */
  LabModel(
      String prefix,
      Clock clock,
      @Nullable RunWriter writer,
      List<Stored.Run> earlier,
      Positions positions) {
    this.positions = positions;
    earlier.forEach(
        run ->
            earlierRuns.merge(
                run.network(), run, (one, other) -> one.id() > other.id() ? one : other));
    this.writer = writer;
    this.clock = clock;
    fleet =
        new Fleet(
            prefix,
            new Fleet.Limits(MAX_NETWORKS, MAX_NODES),
            () -> TimeUnit.MILLISECONDS.toNanos(clock.steadyMillis()));
    fleet.addListener(this);
  }

  /** Do not call the fleet under this model's lock, since it calls this model under its own. */
  Fleet fleet() {
    return fleet;
  }

  @Override
  public synchronized void onAvailability(FleetNode node, boolean retained) {
    network(node).onAvailability(track(node), node.isOnline(), retained);
  }

  @Override
  public synchronized void onInfo(FleetNode node) {
    network(node).onInfo(track(node));
  }

  @Override
  public synchronized void onState(FleetNode node, State state) {
    network(node).onState(track(node), node, state);
  }

  @Override
  public synchronized void onEvent(FleetNode node, Event event) {
    network(node).onEvent(track(node), event);
  }

  @Override
  public synchronized void onRemoved(FleetNode node) {
    network(node).nodes().remove(node.name());
    network(node).recorder().forget(node.name());
    if (network(node).nodes().isEmpty()) {
      endRun(node.network());
      networks.remove(node.network());
    }
  }

  @Override
  public synchronized void onBroker(boolean connected) {
    networks.values().forEach(network -> network.onBroker(connected));
  }

  private TrackedNetwork network(FleetNode node) {
    return networks.computeIfAbsent(
        node.network(),
        name ->
            new TrackedNetwork(
                name, networksSeen++, clock, new RunRecorder(name, writer, earlierRuns.get(name))));
  }

  private TrackedNode track(FleetNode node) {
    TrackedNode tracked =
        network(node)
            .nodes()
            .computeIfAbsent(
                node.name(), name -> new TrackedNode(node, positions, clock.steadyMillis()));
    tracked.update(node);
    return tracked;
  }

  /** The network's next state begins a new run. */
  synchronized void endRun(String network) {
    Objects.requireNonNull(networks.get(resolve(network))).recorder().end();
  }

  synchronized void tick() {
    networks.values().forEach(TrackedNetwork::tick);
  }

  /** Returns whether a network has fallen silent, so that the broker must show that it works. */
  synchronized boolean doubtsBroker() {
    return networks.values().stream().anyMatch(network -> network.outage().doubtsBroker());
  }

  synchronized void onBrokerAnswered() {
    networks.values().forEach(network -> network.outage().onBrokerAnswered());
  }

  synchronized List<Views.Network> views() {
    return networks.values().stream().map(TrackedNetwork::view).toList();
  }

  /**
   * Returns the frames that a client lacks.
   *
   * @param lastFrames the client's bookmarks, empty at first, which this call moves on
   */
  synchronized List<Views.History> historiesAfter(Map<Long, Long> lastFrames) {
    List<Views.History> news = new ArrayList<>();
    Map<Long, Long> before = Map.copyOf(lastFrames);
    lastFrames.clear();
    networks.forEach(
        (name, network) -> {
          Long last = before.get(network.serial());
          Views.History history = network.history().gapsAfter(name, last);
          List<Long> frames = history.frames();
          if (!frames.isEmpty()) {
            news.add(history);
            last = frames.get(frames.size() - 1);
          }
          if (last != null) {
            lastFrames.put(network.serial(), last);
          }
        });
    return news;
  }

  /** Returns the name of a known network. It may be left out while there is only one. */
  synchronized String resolve(@Nullable String name) {
    if (name == null && networks.size() == 1) {
      return networks.keySet().iterator().next();
    }
    if (name != null && networks.containsKey(name)) {
      return name;
    }
    throw new Refusal(
        404,
        "unknown_network",
        networks.isEmpty()
            ? "No node has reported yet. Start one."
            : "Set network to one of these: " + String.join(", ", networks.keySet()) + ".");
  }

  /** As {@link #read}, for a network that need not be known. */
  synchronized <T> Optional<T> find(String name, Function<TrackedNetwork, T> reader) {
    return Optional.ofNullable(networks.get(name)).map(reader);
  }

  /** Reads from a network under the lock. The result must not hold on to mutable parts of it. */
  synchronized <T> T read(String name, Function<TrackedNetwork, T> reader) {
    return reader.apply(Objects.requireNonNull(networks.get(resolve(name))));
  }
}
