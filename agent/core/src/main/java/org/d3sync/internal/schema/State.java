package org.d3sync.internal.schema;

import static org.d3sync.internal.schema.InvalidDocumentException.require;
import static org.d3sync.internal.schema.InvalidDocumentException.requireWithin;

import com.google.gson.annotations.JsonAdapter;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.SharedSettings;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.node.DeliveryState;
import org.d3sync.internal.node.MeshState;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.node.RouteState;
import org.d3sync.internal.report.Counter;
import org.jspecify.annotations.Nullable;

/**
 * The document on the {@code state} topic and the agent's socket; docs/mqtt.md has each key. A part
 * that not every node has is a nullable component with {@link OmitIfNull}.
 *
 * @param phase text, like the keys of the counters, since a newer node may know more of them
 */
public record State(
    int schema,
    @Nullable String network,
    @Nullable String node,
    int id,
    String phase,
    long frame,
    int slots,
    long slotNs,
    double injectedLossRatio,
    int gapBefore,
    int gapAfter,
    boolean settled,
    @Nullable String alarm,
    long edgeErrorNs,
    long latenessNs,
    Airtime airtime,
    List<Neighbour> neighbours,
    Map<String, Long> counters,
    @JsonAdapter(value = OmitIfNull.class, nullSafe = false) @Nullable MeshState mesh,
    @JsonAdapter(value = OmitIfNull.class, nullSafe = false) @Nullable List<RouteState> routes,
    @JsonAdapter(value = OmitIfNull.class, nullSafe = false) @Nullable DeliveryState delivery,
    @JsonAdapter(value = OmitIfNull.class, nullSafe = false) @Nullable Relayed relayed,
    @JsonAdapter(value = OmitIfNull.class, nullSafe = false) @Nullable List<String> keyFingerprints,
    @JsonAdapter(value = OmitIfNull.class, nullSafe = false) @Nullable String changed)
    implements Document {
  public static final int MAX_NEIGHBOURS = 1024;

  /** A report over the air lists only the best so many. */
  public static final int MAX_RELAYED_NEIGHBOURS = 16;

  /** Exact in JavaScript, with room to add. */
  private static final long MAX_FRAME = 1L << 48;

  private static final Pattern WORD = Pattern.compile("[a-z0-9_]{1,32}");

  /** Time on the air, and the band's limit if it has one. */
  public record Airtime(long totalNs, long lastHourNs, @Nullable Long limitPerHourNs) {
    public Airtime {
      require(totalNs >= 0 && lastHourNs >= 0, "airtime must not be negative");
    }

    /** Returns the share of the hourly limit that is used, if there is a limit. */
    public @Nullable Double dutyCycleRatio() {
      return limitPerHourNs == null || limitPerHourNs <= 0
          ? null
          : (double) lastHourNs / (double) limitPerHourNs;
    }
  }

  /** Marks a state that a gateway has published, so long after its node had it. */
  public record Relayed(@Nullable String gateway, long ageNs) {}

  /** A node that this one hears. */
  public record Neighbour(
      int id, int offsetSlots, double lossRatio, int silentFrames, @Nullable Integer rssiDbm) {
    public Neighbour {
      requireWithin("a neighbour's id", id, NodeId.MIN, NodeId.MAX);
      requireWithin("loss_ratio", lossRatio, 0, 1);
    }

    static Neighbour of(NodeStatus.Neighbour heard) {
      return new Neighbour(
          heard.id(),
          heard.offsetSlots(),
          Math.round(heard.loss() * 1000) / 1000.0,
          heard.silentFrames(),
          heard.rssiDbm());
    }
  }

  public State {
    airtime = Objects.requireNonNullElse(airtime, new Airtime(0, 0, null));
    neighbours = List.copyOf(Objects.requireNonNullElse(neighbours, List.of()));
    counters = Collections.unmodifiableMap(Objects.requireNonNullElse(counters, Map.of()));
    require(counters.values().stream().allMatch(n -> n != null && n >= 0), "a counter is no count");
    require(phase != null && WORD.matcher(phase).matches(), "phase must be one word");
    requireWithin("id", id, NodeId.MIN, NodeId.MAX);
    requireWithin("frame", (double) frame, 0, MAX_FRAME);
    requireWithin("slots", slots, NetworkSettings.MIN_SLOTS, NetworkSettings.MAX_SLOTS);
    requireWithin("slot_ns", (double) slotNs, 1, NetworkSettings.MAX_SLOT_NANOS);
    requireWithin("gap_before", gapBefore, 0, NetworkSettings.MAX_SLOTS);
    requireWithin("gap_after", gapAfter, 0, NetworkSettings.MAX_SLOTS);
  }

  public static State of(NodeConfig config, NodeStatus status) {
    NetworkSettings network = status.overrides().networkOr(config.network());
    Map<String, Long> counters = new LinkedHashMap<>();
    for (Counter counter : Counter.values()) {
      counters.put(counter.key(), status.counters().getOrDefault(counter, 0L));
    }
    return of(config, network, config.name(), status, counters, null);
  }

  /**
   * Returns the state of a node in this gateway's network and band, with the counters that it has
   * told.
   */
  public static State ofRelayed(
      NodeConfig gateway,
      NetworkSettings network,
      String name,
      NodeStatus status,
      Relayed relayed) {
    Map<String, Long> counters = new LinkedHashMap<>();
    status.counters().forEach((counter, count) -> counters.put(counter.key(), count));
    return of(gateway, network, name, status, counters, relayed);
  }

  private static State of(
      NodeConfig config,
      NetworkSettings network,
      String name,
      NodeStatus status,
      Map<String, Long> counters,
      @Nullable Relayed relayed) {
    return new State(
        Schema.VERSION,
        network.name(),
        name,
        status.id(),
        status.phase().key(),
        status.frame(),
        network.slots(),
        network.slotNanos(),
        status.overrides().injectedLoss(),
        status.gapBefore(),
        status.gapAfter(),
        status.settled(),
        status.alarm(),
        status.edgeErrorNanos(),
        status.latenessNanos(),
        new Airtime(
            status.airtime().totalNanos(),
            status.airtime().lastHourNanos(),
            config.airtime().perHourNanos()),
        status.neighbours().stream().map(Neighbour::of).toList(),
        counters,
        status.mesh(),
        status.routes().isEmpty() ? null : status.routes(),
        status.delivery().equals(DeliveryState.IDLE) ? null : status.delivery(),
        relayed,
        relayed != null || config.keyFile() == null ? null : config.keyFingerprints(),
        relayed != null || config.steering().changes().isEmpty()
            ? null
            : SharedSettings.describe(config.steering().changes()));
  }

  public boolean is(Phase other) {
    return phase.equals(other.key());
  }

  /** Returns nothing for a phase of a newer node. */
  public Optional<Phase> knownPhase() {
    return Phase.ofKey(phase);
  }

  public boolean fires() {
    return is(Phase.JOINING) || is(Phase.JOINED);
  }

  public boolean isPaused() {
    return is(Phase.PAUSED);
  }

  public long frameNanos() {
    return slots * slotNs;
  }

  /** Returns 0 for a counter that the node's release lacks. */
  public long count(Counter counter) {
    return counters.getOrDefault(counter.key(), 0L);
  }

  public DeliveryState deliveryOrIdle() {
    return Objects.requireNonNullElse(delivery, DeliveryState.IDLE);
  }

  public Optional<Neighbour> neighbour(int neighbourId) {
    return neighbours.stream().filter(each -> each.id() == neighbourId).findFirst();
  }
}
