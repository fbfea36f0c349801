package org.d3sync.internal.cli.setup;

import com.google.gson.Gson;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import java.math.BigDecimal;
import java.math.MathContext;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.d3sync.internal.band.Region;
import org.d3sync.internal.band.SubBand;
import org.d3sync.internal.config.BandWarnings;
import org.d3sync.internal.config.IpOutlook;
import org.d3sync.internal.config.IpSettings;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.NodeFile;
import org.d3sync.internal.config.key.KeyFile;
import org.d3sync.internal.config.mqtt.BrokerUrl;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.config.region.BandRules;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.link.Protocol;
import org.d3sync.internal.mac.HopPlan;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Weight;
import org.d3sync.internal.mac.mesh.MeshFormat;
import org.d3sync.internal.mac.ring.Beacon;
import org.d3sync.internal.node.AirtimeLimit;
import org.d3sync.internal.node.SlotBudget;

/** What {@code check} says of a valid node file, to people and to programs. */
public final class CheckReport {

  private static final Set<String> STOCK_HOST_NAMES = Set.of("raspberrypi", "ubuntu", "localhost");
  private static final String NANOS_SUFFIX = "_ns";

  private final NodeConfig config;
  private final NetworkSettings network;
  private final SlotBudget budget;
  private final List<String> fileWarnings;

  public CheckReport(NodeFile.Checked file) {
    config = file.config();
    fileWarnings = file.warnings();
    network = config.network();
    budget = config.budget();
  }

  JsonObject json() {
    JsonObject document = new JsonObject();
    document.addProperty("schema", 1);
    document.addProperty("protocol", Protocol.NUMBER);
    settings().asMap().forEach(document::add);
    document.add("timing", timing());
    document.add("airtime", airtime());
    document.add("warnings", new Gson().toJsonTree(warnings()));
    return document;
  }

  String text() {
    StringJoiner lines = new StringJoiner("\n");
    settings().asMap().forEach((table, keys) -> addTable(lines, table, keys));
    lines
        .add("Timing: what one slot must hold")
        .add(NetworkTable.itemise(budget))
        .add(NetworkTable.budgetLine("your slot", network.slotNanos()))
        .add(NetworkTable.budgetLine("to spare", spareNanos()))
        .add("")
        .add("Airtime: each node sends one beacon in each frame")
        .add(
            row(
                "frame",
                "%s (%s x %s)"
                    .formatted(
                        Durations.format(network.frameNanos()),
                        network.slots(),
                        Durations.format(network.slotNanos()))))
        .add(
            row(
                "most nodes",
                network.slots()
                    + (budget.isMesh() ? " within two hops of each other" : " (one in each slot)")))
        .add(
            row(
                "beacon",
                "%s on the air (%s bytes)"
                    .formatted(Durations.format(beaconNanos()), beaconBytes())))
        .add(
            row(
                "duty cycle",
                "%s %% of the time, or %ss in an hour"
                    .formatted(rounded(100 * dutyCycle()), rounded(nanosPerHour() / 1e9))))
        .add(row("band", config.band().describe() + ": " + limit()));
    lines.add(
        row(
            "the air",
            config.keyFile() == null
                ? config.refusesData()
                    ? "beacons only, since it has no key"
                    : "open: anybody in range can read and forge. `d3sync keygen` makes a key"
                : "sealed"));
    BandWarnings.otherUsers(config).ifPresent(users -> lines.add(row("shared with", users)));
    lines.add("");
    warnings().forEach(warning -> lines.add("Warning: " + warning));
    return lines.add("The file is valid. The radio and the broker were not contacted.").toString();
  }

  private JsonObject settings() {
    JsonObject tables = new JsonObject();
    JsonObject node = addObject(tables, "node");
    node.addProperty("name", config.name());
    node.addProperty("id", config.id());
    node.addProperty("socket", config.socket().toString());
    node.addProperty("host_latency_ns", config.hostLatencyNanos());
    node.addProperty("spi_driver", config.spiDriver().key());
    if (budget.isMesh()) {
      node.addProperty(
          "weight",
          config.role().weight() == Weight.AUTO ? "auto" : String.valueOf(config.role().weight()));
    }

    JsonObject shared = addObject(tables, "network");
    shared.addProperty("name", network.name());
    addAll(shared, network.fields());
    KeyFile keys = config.keyFile();
    shared.addProperty("key_file", keys == null ? null : keys.path().toString());
    if (keys != null) {
      shared.addProperty("key_fingerprints", String.join(" ", config.keyFingerprints()));
    }

    JsonObject radio = addObject(tables, "radio");
    radio.addProperty("board", config.board());
    radio.addProperty("chip", config.radio().chip());
    radio.addProperty("region", config.band().region().key());
    radio.addProperty("antenna_gain_dbi", config.band().antennaGainDbi());
    if (config.band().region() == Region.CUSTOM) {
      SubBand limits = config.band().subBand();
      radio.addProperty("band_low_mhz", limits.lowHz() / 1e6);
      radio.addProperty("band_high_mhz", limits.highHz() / 1e6);
      radio.addProperty("max_eirp_dbm", limits.maxEirpDbm());
      radio.addProperty("duty_cycle_percent", new BigDecimal(rounded(100 * limits.dutyShare())));
    }
    if (config.air() != null) {
      radio.addProperty("air", config.air().toString());
    }
    addAll(radio, config.radio().describe());
    HopPlan hops = config.band().hops();
    if (hops.hops()) {
      radio.addProperty(
          "hop",
          hops.frequenciesHz().stream()
              .map(BandRules::megahertz)
              .collect(Collectors.joining(", ", "", " MHz")));
    }

    MqttSettings mqtt = config.mqtt();
    tables.add("mqtt", mqtt == null ? JsonNull.INSTANCE : broker(mqtt));
    IpSettings ip = config.ip();
    if (ip != null) {
      JsonObject keysOfIp = addObject(tables, "ip");
      keysOfIp.addProperty("name", ip.name());
      keysOfIp.addProperty(
          "address", ip.addresses().stream().map(String::valueOf).collect(Collectors.joining(" ")));
      keysOfIp.addProperty("expect", IpOutlook.of(config).describe());
    }
    return tables;
  }

  private static JsonObject broker(MqttSettings mqtt) {
    JsonObject keys = new JsonObject();
    keys.addProperty("url", mqtt.url().toString());
    keys.addProperty("prefix", mqtt.prefix());
    keys.addProperty("username", mqtt.username());
    keys.addProperty("password_file", Objects.toString(mqtt.passwordFile(), null));
    keys.addProperty("ca_file", Objects.toString(mqtt.caFile(), null));
    keys.addProperty("state_interval_ns", mqtt.stateIntervalNanos());
    keys.addProperty("rx", mqtt.rx());
    keys.addProperty("tx", mqtt.tx());
    keys.addProperty("gateway", mqtt.gateway());
    MqttSettings.ClientCertificate certificate = mqtt.certificate();
    keys.addProperty("cert_file", certificate == null ? null : certificate.certFile().toString());
    keys.addProperty("key_file", certificate == null ? null : certificate.keyFile().toString());
    keys.addProperty("control", mqtt.control());
    return keys;
  }

  private JsonObject timing() {
    JsonObject timing = new JsonObject();
    JsonObject items = addObject(timing, "budget");
    budget.items().forEach(item -> items.addProperty(item.key() + NANOS_SUFFIX, item.nanos()));
    timing.addProperty("shortest_slot_ns", budget.shortestSlotNanos());
    timing.addProperty("spare_ns", spareNanos());
    timing.addProperty("frame_ns", network.frameNanos());
    return timing;
  }

  private JsonObject airtime() {
    JsonObject airtime = new JsonObject();
    airtime.addProperty("beacon_bytes", beaconBytes());
    airtime.addProperty("beacon_ns", beaconNanos());
    airtime.addProperty("duty_cycle", dutyCycle());
    airtime.addProperty("per_hour_ns", nanosPerHour());
    airtime.addProperty("sub_band", config.band().subBand().name());
    airtime.addProperty("limit_per_hour_ns", config.airtime().perHourNanos());
    airtime.addProperty("shortest_frame_ns", config.airtime().shortestFrameNanos(beaconNanos()));
    return airtime;
  }

  private String limit() {
    AirtimeLimit limit = config.airtime();
    return limit.isLimited()
        ? "at most %s %%, which takes a frame of %ss or more"
            .formatted(
                rounded(100 * limit.dutyShare()),
                rounded(limit.shortestFrameNanos(beaconNanos()) / 1e9))
        : "no limit on the duty cycle";
  }

  public List<String> warnings() {
    List<String> warnings = new ArrayList<>(fileWarnings);
    MqttSettings mqtt = config.mqtt();
    if (mqtt != null && STOCK_HOST_NAMES.contains(config.name())) {
      warnings.add(
          "nodes that are all called %s overwrite each other's topics. Set name in [node]."
              .formatted(config.name()));
    }
    if (mqtt != null && mqtt.passwordFile() != null && crossesNetworkInClear(mqtt.url())) {
      warnings.add("the password goes to the broker unencrypted. Use an ssl:// url.");
    }

    return warnings;
  }

  private static boolean crossesNetworkInClear(URI url) {
    return url.getScheme().equals("tcp")
        && !BrokerUrl.host(url).matches("localhost|127[.0-9]+|\\[::1\\]");
  }

  private int beaconBytes() {
    return budget.isMesh() ? MeshFormat.LONG_BEACON_BYTES : Beacon.LENGTH_BYTES;
  }

  private long spareNanos() {
    return network.slotNanos() - budget.shortestSlotNanos();
  }

  private long beaconNanos() {
    return budget.firingAirtimeNanos();
  }

  private double dutyCycle() {
    return (double) beaconNanos() / network.frameNanos();
  }

  private long nanosPerHour() {
    return Math.round(dutyCycle() * AirtimeLimit.HOUR_NANOS);
  }

  /** Shows a table under the keys and in the units of the node file. */
  private static void addTable(StringJoiner lines, String table, JsonElement keys) {
    lines.add("[" + table + "]");
    if (keys.isJsonNull()) {
      lines.add("  not set");
    } else {
      keys.getAsJsonObject().asMap().forEach((key, value) -> lines.add(setting(key, value)));
    }
    lines.add("");
  }

  private static String setting(String key, JsonElement value) {
    if (key.endsWith(NANOS_SUFFIX)) {
      String fileKey = key.substring(0, key.length() - NANOS_SUFFIX.length());
      return row(fileKey, Durations.format(value.getAsLong()));
    }
    if (key.equals("id")) {
      return row(key, "%s (0x%06X)".formatted(value.getAsInt(), value.getAsInt()));
    }
    if (key.endsWith("_pin") && value.getAsJsonPrimitive().isNumber()) {
      return row(key, "GPIO " + value);
    }
    return row(key, value.isJsonNull() ? "not set" : value.getAsString());
  }

  private static String row(String label, String value) {
    return "  %-16s  %s".formatted(label, value);
  }

  private static String rounded(double value) {
    return BigDecimal.valueOf(value).round(new MathContext(3)).stripTrailingZeros().toPlainString();
  }

  private static void addAll(JsonObject parent, Map<String, Object> values) {
    new Gson().toJsonTree(values).getAsJsonObject().asMap().forEach(parent::add);
  }

  private static JsonObject addObject(JsonObject parent, String key) {
    JsonObject child = new JsonObject();
    parent.add(key, child);
    return child;
  }
}
