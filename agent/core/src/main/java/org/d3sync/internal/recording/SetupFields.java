package org.d3sync.internal.recording;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.d3sync.internal.hal.RadioTiming;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.link.Sealed;
import org.d3sync.internal.mac.HopPlan;
import org.d3sync.internal.mac.NetworkSetting;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Weight;
import org.d3sync.internal.node.AgentSetup;
import org.d3sync.internal.node.AirtimeLimit;
import org.d3sync.internal.node.NodeRole;
import org.d3sync.internal.node.PacketSize;
import org.d3sync.internal.node.SlotBudget;

/** An agent's setup as the fields of a header. Only the protocol that wrote them reads them. */
final class SetupFields {
  private SetupFields() {}

  static Map<String, Object> of(AgentSetup setup) {
    NetworkSettings network = setup.network();
    RadioTiming beacon = setup.budget().ringBeacon();
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("id", setup.id());
    fields.put("seed", setup.seed());
    fields.put("network", network.name());
    fields.putAll(network.fields());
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

    HopPlan hops = setup.hops();
    if (hops.hops()) {
      fields.put(
          "hop_hz",
          hops.frequenciesHz().stream().map(String::valueOf).collect(Collectors.joining(",")));
      fields.put("tune_ns", hops.tuneNanos());
      fields.put("dwell_ns", hops.dwellNanos());
    }
    return fields;
  }

  static AgentSetup parse(HeaderFields fields) {
    AgentSetup setup =
        new AgentSetup(
            network(fields),
            (int) fields.whole("id", NodeId.MIN, NodeId.MAX),
            budget(fields),
            packets(fields.text("packets")),
            new AirtimeLimit(
                fields.number("duty_share", Double::valueOf, share -> share > 0 && share <= 1)),
            fields.whole("seed", Long.MIN_VALUE, Long.MAX_VALUE),
            new NodeRole((int) fields.whole("weight", Weight.AUTO, Weight.MAX)),
            hops(fields));
    fields.requireAllTaken();
    return setup;
  }

  private static HopPlan hops(HeaderFields fields) {
    if (!fields.has("hop_hz")) {
      return HopPlan.NONE;
    }
    String text = fields.text("hop_hz");
    if (!text.matches("[0-9]{1,10}(,[0-9]{1,10}){1,127}")) {
      throw Unreadable.badHeader("hop_hz is not a list of frequencies");
    }
    return new HopPlan(
        Stream.of(text.split(",")).map(Long::valueOf).toList(),
        fields.nanos("tune_ns"),
        fields.nanos("dwell_ns"));
  }

  private static SlotBudget budget(HeaderFields fields) {
    RadioTiming beacon =
        new RadioTiming(
            fields.nanos("load_ns"),
            fields.nanos("send_lag_ns"),
            fields.nanos("airtime_ns"),
            fields.nanos("report_lag_ns"),
            fields.nanos("read_ns"),
            fields.nanos("turnaround_ns"),
            fields.nanos("uncertainty_ns"));
    return new SlotBudget(
        beacon,
        timing(fields.text("mesh_beacon")),
        (int) fields.whole("mesh_packets", 1, 2),
        fields.nanos("host_latency_ns"),
        false,
        fields.has("hello") ? timing(fields.text("hello")) : null);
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

  private static List<PacketSize> packets(String text) {
    List<PacketSize> sizes = new ArrayList<>();
    for (String item : text.split(",", -1)) {
      if (!item.matches("[0-9]{2,3}(:[0-9]{1,13}){3}:[1-9]")) {
        throw Unreadable.badHeader("packets is not a list of sizes");
      }
      long[] values = Stream.of(item.split(":")).mapToLong(Long::parseLong).toArray();
      int least = sizes.isEmpty() ? Sealed.HELLO_BYTES : sizes.get(sizes.size() - 1).bytes() + 1;
      if (values[0] < least || values[0] > 255) {
        throw Unreadable.badHeader("packets is out of range");
      }
      sizes.add(new PacketSize((int) values[0], values[1], values[2], values[3], (int) values[4]));
    }
    return List.copyOf(sizes);
  }

  private static NetworkSettings network(HeaderFields fields) {
    // The loop replaces every setting, these two included.
    NetworkSettings network =
        NetworkSettings.of(
            fields.text("network"), NetworkSettings.MAX_SLOTS, NetworkSettings.MAX_SLOT_NANOS);
    for (NetworkSetting<?> setting : NetworkSetting.ALL) {
      network = with(network, setting, fields);
    }
    return network;
  }

  private static <T> NetworkSettings with(
      NetworkSettings network, NetworkSetting<T> setting, HeaderFields fields) {
    return network.with(setting, fields.setting(setting));
  }
}
