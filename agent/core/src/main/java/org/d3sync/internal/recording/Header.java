package org.d3sync.internal.recording;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.d3sync.internal.hal.RadioTiming;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.link.Sealed;
import org.d3sync.internal.mac.NetworkSetting;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.PluginRule;
import org.d3sync.internal.mac.ValueRange;
import org.d3sync.internal.mac.Weight;
import org.d3sync.internal.node.AgentSetup;
import org.d3sync.internal.node.AirtimeLimit;
import org.d3sync.internal.node.NodeRole;
import org.d3sync.internal.node.PacketSize;
import org.d3sync.internal.node.Revision;
import org.d3sync.internal.node.SlotBudget;
import org.d3sync.internal.text.Printable;
import org.jspecify.annotations.Nullable;

/**
 * The setup as lines of {@code name=value}. The names are released.
 *
 * <p>A new field is one line in {@link #of} and one in {@link #parse}, with a default that makes
 * the agent do what it did before the field existed; a {@link NetworkSetting} needs neither. A
 * reader refuses a field that it does not know, since it might change decisions, unless its name
 * starts with {@code info.}.
 *
 * @param info what is there for people only, without the prefix
 */
public record Header(AgentSetup setup, Map<String, String> info) {
  private static final String INFO = "info.";

  /** Tells a plug-in's name from that of a later release's own rule. */
  private static final String PLUGIN = "plugin";

  private static final long MAX_NANOS = 3_600_000_000_000L;

  byte[] toBytes() {
    Map<String, Object> fields = of(setup);
    new TreeMap<>(info).forEach((name, value) -> fields.put(INFO + name, value));
    StringBuilder text = new StringBuilder();
    fields.forEach(
        (name, value) -> text.append(name + "=" + Printable.masked(value.toString()) + "\n"));
    return text.toString().getBytes(StandardCharsets.UTF_8);
  }

  private static Map<String, Object> of(AgentSetup setup) {
    NetworkSettings network = setup.network();
    RadioTiming beacon = setup.budget().ringBeacon();
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("revision", setup.revision().number());
    fields.put("id", setup.id());
    fields.put("seed", setup.seed());
    fields.put("network", network.name());
    fields.putAll(network.storedFields());
    if (network.rule() instanceof PluginRule) {
      fields.put(PLUGIN, true);
    }
    fields.put("host_latency_ns", setup.budget().hostLatencyNanos());
    fields.put("load_ns", beacon.loadNanos());
    fields.put("send_lag_ns", beacon.sendLagNanos());
    fields.put("airtime_ns", beacon.airtimeNanos());
    fields.put("report_lag_ns", beacon.reportLagNanos());
    fields.put("read_ns", beacon.readNanos());
    fields.put("turnaround_ns", beacon.turnaroundNanos());
    fields.put("uncertainty_ns", beacon.uncertaintyNanos());
    fields.put(
        "packets",
        setup.packets().stream()
            .map(
                size ->
                    size.bytes()
                        + ":"
                        + size.loadNanos()
                        + ":"
                        + size.passageNanos()
                        + ":"
                        + size.airtimeNanos()
                        + ":"
                        + size.burstPackets())
            .collect(Collectors.joining(",")));
    fields.put("duty_share", setup.airtime().dutyShare());
    RadioTiming mesh = setup.budget().meshBeacon();
    fields.put("mesh_beacon", text(mesh));
    RadioTiming hello = setup.budget().hello();
    if (hello != null) {
      fields.put("hello", text(hello));
    }
    fields.put("mesh_packets", setup.budget().meshPackets());
    fields.put("weight", setup.role().weight());

    return fields;
  }

  static Header parse(byte[] bytes) {
    Fields fields = new Fields(new String(bytes, StandardCharsets.UTF_8));
    AgentSetup setup =
        new AgentSetup(
            network(fields),
            (int) fields.whole("id", null, NodeId.MIN, NodeId.MAX),
            budget(fields),
            packets(fields.text("packets", null)),
            new AirtimeLimit(
                fields.number(
                    "duty_share", "1", Double::valueOf, share -> share > 0 && share <= 1)),
            fields.whole("seed", null, Long.MIN_VALUE, Long.MAX_VALUE),
            revision(fields),
            new NodeRole((int) fields.whole("weight", "1", Weight.AUTO, Weight.MAX)));
    return new Header(setup, fields.rest());
  }

  private static SlotBudget budget(Fields fields) {
    RadioTiming beacon =
        new RadioTiming(
            fields.nanos("load_ns"),
            fields.nanos("send_lag_ns"),
            fields.nanos("airtime_ns"),
            fields.nanos("report_lag_ns"),
            fields.nanos("read_ns"),
            fields.nanos("turnaround_ns"),
            fields.nanos("uncertainty_ns"));
    String hello = fields.text("hello", "");
    String mesh = fields.text("mesh_beacon", "");
    return new SlotBudget(
        beacon,
        mesh.isEmpty() ? beacon : timing(mesh),
        (int) fields.whole("mesh_packets", "2", 1, 2),
        fields.nanos("host_latency_ns"),
        false,
        hello.isEmpty() ? null : timing(hello));
  }

  private static String text(RadioTiming timing) {
    return LongStream.of(
            timing.loadNanos(),
            timing.sendLagNanos(),
            timing.airtimeNanos(),
            timing.reportLagNanos(),
            timing.readNanos(),
            timing.turnaroundNanos(),
            timing.uncertaintyNanos())
        .mapToObj(Long::toString)
        .collect(Collectors.joining(":"));
  }

  private static RadioTiming timing(String text) {
    if (!text.matches("[0-9]{1,13}(:[0-9]{1,13}){6}")) {
      throw Unreadable.badHeader("a packet's timing is not a list of seven times");
    }
    long[] nanos = Stream.of(text.split(":")).mapToLong(Long::parseLong).toArray();
    return new RadioTiming(nanos[0], nanos[1], nanos[2], nanos[3], nanos[4], nanos[5], nanos[6]);
  }

  private static Revision revision(Fields fields) {
    long number = fields.whole("revision", "1", 1, Integer.MAX_VALUE);
    return Revision.of(number).orElseThrow(() -> Unreadable.newer("the revision " + number));
  }

  private static List<PacketSize> packets(String text) {
    List<PacketSize> sizes = new ArrayList<>();
    for (String item : text.split(",", -1)) {
      if (!item.matches("[0-9]{2,3}(:[0-9]{1,13}){3}(:[1-9])?")) {
        throw Unreadable.badHeader("packets is not a list of sizes");
      }
      long[] values = Stream.of(item.split(":")).mapToLong(Long::parseLong).toArray();
      int least = sizes.isEmpty() ? Sealed.HELLO_BYTES : sizes.get(sizes.size() - 1).bytes() + 1;
      if (values[0] < least || values[0] > 255) {
        throw Unreadable.badHeader("packets is out of range");
      }
      sizes.add(
          new PacketSize(
              (int) values[0],
              values[1],
              values[2],
              values[3],
              values.length > 4 ? (int) values[4] : 1));
    }
    return List.copyOf(sizes);
  }

  private static NetworkSettings network(Fields fields) {
    NetworkSettings network =
        NetworkSettings.of(
            fields.text("network", null),
            fields.setting(NetworkSetting.SLOTS),
            fields.setting(NetworkSetting.SLOT));
    for (NetworkSetting<?> setting : NetworkSetting.ALL) {
      network = fields.applyTo(network, setting);
    }
    if (network.rule() instanceof PluginRule && !fields.text(PLUGIN, "false").equals("true")) {
      throw Unreadable.newer("the rule " + network.rule().key());
    }
    return network;
  }

  /** The fields that have not been taken yet. One whose default is null must be there. */
  private static final class Fields {
    private final Map<String, String> values = new TreeMap<>();

    Fields(String text) {
      for (String line : text.lines().map(Printable::masked).toList()) {
        int at = line.indexOf('=');
        if (at < 1 || values.put(line.substring(0, at), line.substring(at + 1)) != null) {
          throw Unreadable.badHeader("a line is repeated or is not name=value");
        }
      }
    }

    String text(String name, @Nullable String fallback) {
      String value = values.containsKey(name) ? values.remove(name) : fallback;
      if (value == null) {
        throw Unreadable.badHeader(name + " is missing");
      }
      return value;
    }

    long whole(String name, @Nullable String fallback, long min, long max) {
      return number(name, fallback, Long::valueOf, value -> value >= min && value <= max);
    }

    long nanos(String name) {
      return whole(name, "0", 0, MAX_NANOS);
    }

    <T> T setting(NetworkSetting<T> setting) {
      String name = setting.field();
      String text = text(name, null);
      try {
        return setting
            .range()
            .parse(text)
            .orElseThrow(
                () ->
                    setting.range() instanceof ValueRange.Rules
                        ? Unreadable.newer("the " + name + " " + text)
                        : Unreadable.badHeader(name + " is out of range"));
      } catch (NumberFormatException e) {
        throw Unreadable.badHeader(name + " is not a number");
      }
    }

    /** Takes the setting's field if it is still there. */
    <T> NetworkSettings applyTo(NetworkSettings network, NetworkSetting<T> setting) {
      return values.containsKey(setting.field())
          ? network.with(setting, setting(setting))
          : network;
    }

    private <T> T number(
        String name, @Nullable String fallback, Function<String, T> parser, Predicate<T> allowed) {
      T value;
      try {
        value = parser.apply(text(name, fallback));
      } catch (NumberFormatException e) {
        throw Unreadable.badHeader(name + " is not a number");
      }
      if (!allowed.test(value)) {
        throw Unreadable.badHeader(name + " is out of range");
      }
      return value;
    }

    Map<String, String> rest() {
      Map<String, String> info = new TreeMap<>();
      values.forEach(
          (name, value) -> {
            if (!name.startsWith(INFO)) {
              throw Unreadable.newer("the setting " + name);
            }
            info.put(name.substring(INFO.length()), value);
          });
      return info;
    }
  }
}
