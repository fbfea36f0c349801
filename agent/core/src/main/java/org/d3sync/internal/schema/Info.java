package org.d3sync.internal.schema;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.SharedSettings;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.config.syntax.Version;
import org.d3sync.internal.link.Protocol;
import org.d3sync.internal.mac.NetworkSetting;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.node.Overrides;
import org.jspecify.annotations.Nullable;

/**
 * The document on the {@code info} topic: what changes only with a restart or a remote request.
 *
 * @param runId tells this run from earlier ones, and from another node of the same name
 * @param protocol the node's {@link Protocol#NUMBER}, if it is known
 * @param settings every {@link NetworkSetting} under its field, and two of the host's
 */
public record Info(
    int schema,
    @Nullable String network,
    @Nullable String node,
    int id,
    @Nullable String runId,
    @Nullable String version,
    @Nullable Integer protocol,
    @Nullable String hostModel,
    @Nullable String board,
    Map<String, Object> radio,
    boolean control,
    boolean modified,
    Map<String, Object> settings)
    implements Document {
  /** Stands for a node that has sent none. */
  public static final Info UNKNOWN =
      new Info(
          Schema.VERSION,
          null,
          null,
          0,
          null,
          null,
          null,
          null,
          null,
          Map.of(),
          false,
          false,
          Map.of());

  private static final String GATEWAY = "relayed_by";
  private static final String KEYS = "key_fingerprints";
  private static final String CHANGES = "changed";
  private static final String IS_GATEWAY = "gateway";
  private static final String STATE_INTERVAL = "state_interval_ns";

  public Info {
    radio = Collections.unmodifiableMap(Objects.requireNonNullElse(radio, Map.of()));
    settings = Collections.unmodifiableMap(Objects.requireNonNullElse(settings, Map.of()));
  }

  /** The node must have a broker. */
  public static Info of(
      NodeConfig config, String runId, String hostModel, Overrides overrides, boolean control) {
    Map<String, Object> radio = new LinkedHashMap<>();
    radio.put("chip", config.radio().chip());
    radio.putAll(config.radio().describe());
    Map<String, Object> settings =
        new LinkedHashMap<>(overrides.networkOr(config.network()).fields());
    settings.put("host_latency_ns", config.hostLatencyNanos());
    if (config.keyFile() != null) {
      settings.put(KEYS, String.join(" ", config.keyFingerprints()));
    }
    putChanges(settings, SharedSettings.describe(config.steering().changes()));
    MqttSettings mqtt = Objects.requireNonNull(config.mqtt());
    settings.put(STATE_INTERVAL, mqtt.stateIntervalNanos());
    if (mqtt.gateway()) {
      settings.put(IS_GATEWAY, true);
    }
    return new Info(
        Schema.VERSION,
        config.network().name(),
        config.name(),
        config.id(),
        runId,
        Version.current(),
        Protocol.NUMBER,
        hostModel,
        config.board(),
        radio,
        control,
        overrides.network() != null || !config.steering().changes().isEmpty(),
        settings);
  }

  /** Returns what a gateway knows of a node that reports through it so often. */
  public static Info ofRelayed(
      NodeConfig gateway,
      NetworkSettings network,
      String name,
      int id,
      String runId,
      long intervalNanos,
      @Nullable Traits traits) {
    Map<String, Object> settings = new LinkedHashMap<>(network.fields());
    settings.put(STATE_INTERVAL, intervalNanos);
    settings.put(GATEWAY, gateway.name());
    if (traits != null) {
      putChanges(settings, traits.changes());
      if (!traits.keys().isEmpty()) {
        settings.put(KEYS, traits.keys());
      }
    }
    return new Info(
        Schema.VERSION,
        network.name(),
        name,
        id,
        runId,
        traits == null ? null : traits.version(),
        Protocol.NUMBER,
        null,
        null,
        Map.of(),
        traits != null && traits.control(),
        traits != null && traits.modified(),
        settings);
  }

  private static void putChanges(Map<String, Object> settings, String changes) {
    if (!changes.isEmpty()) {
      settings.put(CHANGES, changes);
    }
  }

  /**
   * Returns what a change of the whole network has laid over the node's file, as a user would type
   * it.
   */
  public String changes() {
    return settings.get(CHANGES) instanceof String text ? StrictScalars.clean(text) : "";
  }

  public String keyFingerprints() {
    return settings.get(KEYS) instanceof String text ? StrictScalars.clean(text) : "";
  }

  /** Returns whether this node publishes those that have no broker. */
  public boolean isGateway() {
    return Boolean.TRUE.equals(settings.get(IS_GATEWAY));
  }

  /** Returns the gateway that publishes this node, or null if it does so itself. */
  public @Nullable String gateway() {
    return settings.get(GATEWAY) instanceof String name ? StrictScalars.clean(name) : null;
  }

  public @Nullable Integer slots() {
    return settings.get(NetworkSetting.SLOTS.field()) instanceof Number n ? n.intValue() : null;
  }

  public @Nullable Long slotNanos() {
    return settings.get(NetworkSetting.SLOT.field()) instanceof Number n ? n.longValue() : null;
  }

  public @Nullable Double alpha() {
    return settings.get(NetworkSetting.ALPHA.field()) instanceof Number n ? n.doubleValue() : null;
  }

  /** Returns text, since a newer node may know more rules. */
  public @Nullable String rule() {
    return settings.get(NetworkSetting.RULE.field()) instanceof String rule
        ? StrictScalars.clean(rule)
        : null;
  }

  /** Returns 0 if it is not known. */
  public long stateIntervalNanos() {
    return settings.get(STATE_INTERVAL) instanceof Number n ? Math.max(0, n.longValue()) : 0;
  }
}
