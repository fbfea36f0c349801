package org.d3sync.internal.telemetry;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.node.DeliveryState;
import org.d3sync.internal.node.MeshState;
import org.d3sync.internal.node.NodeEvent;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.node.Overrides;
import org.d3sync.internal.node.RouteState;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.schema.State;
import org.d3sync.internal.schema.Traits;
import org.d3sync.internal.transport.Message;

/** An {@link AirReport} as few bytes. {@link #write} gives the layout. */
final class AirReportFormat {
  static final int MAX_EVENTS = 4;

  private static final int REPORT = 1;
  private static final int PACE = 2;
  private static final int ASK_TRAITS = 3;
  private static final int TRAITS = 4;
  private static final int MAX_ROUTES = 3;
  private static final int MAX_ALARM_CHARS = 240;
  private static final int SETTLED = 0x10;
  private static final int IN_MESH = 0x20;
  private static final int PHASE_MASK = 0x0F;
  private static final int QUALITY_STEPS = 15;

  private static final List<Phase> PHASES =
      List.of(
          Phase.LISTENING,
          Phase.JOINING,
          Phase.JOINED,
          Phase.FULL,
          Phase.MISMATCH,
          Phase.DUPLICATE_ID,
          Phase.RADIO_FAULT,
          Phase.PAUSED,
          Phase.STOPPED);
  private static final List<Counter> COUNTERS =
      List.of(
          Counter.BYTES_SENT,
          Counter.BYTES_RECEIVED,
          Counter.BEACONS_SKIPPED,
          Counter.COLLISIONS,
          Counter.MESSAGES_CONFIRMED,
          Counter.MESSAGES_FAILED,
          Counter.MESSAGES_REFUSED,
          Counter.MESSAGES_RELAYED,
          Counter.RELAY_DROPPED);

  private AirReportFormat() {}

  /** Returns a gateway's word on how often to report. */
  static byte[] pace(int intervalSeconds) {
    return ByteBuffer.allocate(3).put((byte) PACE).putChar((char) intervalSeconds).array();
  }

  static OptionalInt readPace(byte[] bytes) {
    return bytes.length >= 3 && bytes[0] == PACE
        ? OptionalInt.of(ByteBuffer.wrap(bytes).getChar(1))
        : OptionalInt.empty();
  }

  static byte[] askTraits() {
    return new byte[] {ASK_TRAITS};
  }

  static boolean asksTraits(byte[] bytes) {
    return bytes.length > 0 && bytes[0] == ASK_TRAITS;
  }

  static byte[] write(Traits traits) {
    ByteBuffer out = ByteBuffer.allocate(Message.MAX_BYTES).put((byte) TRAITS);
    putNumbers(out, traits.control() ? 1 : 0, traits.modified() ? 1 : 0);
    Stream.of(traits.version(), traits.keys(), traits.changes())
        .forEach(text -> putText(out, text));
    return Arrays.copyOf(out.array(), out.position());
  }

  static Optional<Traits> readTraits(byte[] bytes) {
    try {
      ByteBuffer in = ByteBuffer.wrap(bytes);
      if (in.get() != TRAITS) {
        return Optional.empty();
      }
      boolean control = small(in) == 1;
      boolean modified = small(in) == 1;
      return Optional.of(new Traits(text(in), control, modified, text(in), text(in)));
    } catch (BufferUnderflowException | IndexOutOfBoundsException | ArithmeticException e) {
      return Optional.empty();
    }
  }

  static byte[] write(AirReport report) {
    NodeStatus status = report.status();
    MeshState mesh = status.mesh();
    ByteBuffer out = ByteBuffer.allocate(Message.MAX_BYTES).put((byte) REPORT);
    putText(out, report.name());
    out.putInt(report.run())
        .put(
            (byte)
                (PHASES.indexOf(status.phase())
                    | (status.settled() ? SETTLED : 0)
                    | (mesh != null ? IN_MESH : 0)));
    putNumbers(
        out,
        report.intervalSeconds(),
        status.frame(),
        status.gapBefore(),
        status.gapAfter(),
        status.edgeErrorNanos() / 1000,
        status.latenessNanos() / 1000,
        status.airtime().totalNanos() / 1_000_000,
        status.airtime().lastHourNanos() / 1_000_000);
    COUNTERS.forEach(counter -> putNumbers(out, status.counters().getOrDefault(counter, 0L)));
    putText(out, shortened(Objects.requireNonNullElse(status.alarm(), "")));
    if (mesh != null) {
      putNumbers(
          out,
          mesh.frameNumber(),
          mesh.position(),
          mesh.windowSlots(),
          mesh.weight(),
          mesh.stillFrames(),
          mesh.relayQueue());
    }
    putList(
        out,
        status.neighbours().stream()
            .sorted(Comparator.comparingDouble(NodeStatus.Neighbour::loss))
            .limit(State.MAX_RELAYED_NEIGHBOURS)
            .toList(),
        heard -> {
          double outRatio =
              mesh == null
                  ? 0
                  : mesh.conflicts().stream()
                      .filter(each -> each.id() == heard.id())
                      .mapToDouble(MeshState.Conflict::outRatio)
                      .sum();
          putId(out, heard.id());
          out.put(
              (byte)
                  (Math.round((1 - heard.loss()) * QUALITY_STEPS) << 4
                      | Math.round(outRatio * QUALITY_STEPS)));
          putNumbers(
              out,
              heard.offsetSlots(),
              heard.silentFrames(),
              heard.rssiDbm() == null ? 0 : Math.max(1, -heard.rssiDbm()));
        });
    putList(
        out,
        status.routes().stream()
            .sorted(
                Comparator.comparing((RouteState route) -> !route.gateway())
                    .thenComparing(route -> !isReceiver(status.delivery(), route.id()))
                    .thenComparingDouble(RouteState::transmissions))
            .limit(MAX_ROUTES)
            .toList(),
        route -> {
          putId(out, route.id());
          putId(out, route.via());
          putNumbers(out, 2 * Math.round(route.transmissions() * 8) + (route.gateway() ? 1 : 0));
        });
    putDelivery(out, status.delivery());
    putNumbers(out, report.firstEvent());
    putList(
        out,
        report.events(),
        event -> {
          putText(out, event.kind().name());
          putId(out, event.peerId());
          putNumbers(out, Math.max(0, status.frame() - event.frame()));
          putText(
              out,
              event.message().equals(NodeEvent.worded(event.kind(), 0, event.peerId()).message())
                  ? ""
                  : shortened(event.message()));
        });
    return Arrays.copyOf(out.array(), out.position());
  }

  /** Returns nothing for bytes that are no report. */
  static Optional<AirReport> read(int senderId, byte[] bytes, int slots) {
    try {
      ByteBuffer in = ByteBuffer.wrap(bytes);
      return in.get() == REPORT ? Optional.of(readReport(senderId, in, slots)) : Optional.empty();
    } catch (BufferUnderflowException | IndexOutOfBoundsException | ArithmeticException e) {
      return Optional.empty();
    }
  }

  private static AirReport readReport(int id, ByteBuffer in, int slots) {
    String name = text(in);
    int run = in.getInt();
    int flags = in.get();
    int intervalSeconds = small(in);
    long frame = number(in);
    int gapBefore = small(in);
    int gapAfter = small(in);
    long edgeErrorNanos = Math.multiplyExact(number(in), 1000);
    long latenessNanos = Math.multiplyExact(number(in), 1000);
    NodeStatus.Airtime airtime =
        new NodeStatus.Airtime(
            Math.multiplyExact(number(in), 1_000_000), Math.multiplyExact(number(in), 1_000_000));
    Map<Counter, Long> counters = new EnumMap<>(Counter.class);
    COUNTERS.forEach(counter -> counters.put(counter, number(in)));
    String alarm = text(in);
    MeshState place =
        (flags & IN_MESH) == 0
            ? null
            : new MeshState(
                small(in), small(in), small(in), small(in), small(in), small(in), List.of(), null);
    List<NodeStatus.Neighbour> neighbours = new ArrayList<>();
    List<MeshState.Conflict> conflicts = new ArrayList<>();
    for (int left = in.get(); left > 0; left--) {
      int neighbourId = id(in);
      int quality = in.get();
      double inRatio = share(quality >> 4);
      int offsetSlots = small(in);
      int silentFrames = small(in);
      int weakness = small(in);
      neighbours.add(
          new NodeStatus.Neighbour(
              neighbourId,
              offsetSlots,
              1 - inRatio,
              silentFrames,
              weakness == 0 ? null : -weakness));
      conflicts.add(
          new MeshState.Conflict(
              neighbourId,
              Math.floorMod((place == null ? 0L : place.position()) + offsetSlots, slots),
              0,
              1,
              inRatio,
              share(quality)));
    }
    neighbours.sort(Comparator.comparingInt(NodeStatus.Neighbour::offsetSlots));
    MeshState mesh =
        place == null
            ? null
            : new MeshState(
                place.frameNumber(),
                place.position(),
                place.windowSlots(),
                place.weight(),
                place.stillFrames(),
                place.relayQueue(),
                conflicts,
                null);
    NodeStatus status =
        new NodeStatus(
            id,
            PHASES.get(flags & PHASE_MASK),
            frame,
            gapBefore,
            gapAfter,
            (flags & SETTLED) != 0,
            alarm.isEmpty() ? null : alarm,
            edgeErrorNanos,
            latenessNanos,
            neighbours,
            counters,
            airtime,
            Overrides.NONE,
            mesh,
            routes(in),
            delivery(in));
    return new AirReport(name, run, intervalSeconds, status, small(in), events(in, frame));
  }

  private static boolean isReceiver(DeliveryState delivery, int id) {
    return delivery.receivers().stream().anyMatch(receiver -> receiver.id() == id);
  }

  /** Ages are in milliseconds. The confirmed one is sent plus 1, so that 0 is none. */
  private static void putDelivery(ByteBuffer out, DeliveryState delivery) {
    Long confirmedNanos = delivery.confirmedAgeNs();
    putNumbers(
        out,
        delivery.waiting(),
        delivery.waitingAgeNs() / 1_000_000,
        confirmedNanos == null ? 0 : 1 + confirmedNanos / 1_000_000,
        2L * delivery.stored() + (delivery.storeRefuses() ? 1 : 0),
        delivery.kept());
    if (delivery.kept() > 0) {
      putNumbers(out, delivery.keptAgeNs() / 1_000_000);
    }
    putList(
        out,
        delivery.receivers(),
        receiver -> {
          putId(out, receiver.id());
          putNumbers(out, 2L * receiver.waiting() + (receiver.failed() ? 1 : 0));
        });
  }

  private static DeliveryState delivery(ByteBuffer in) {
    int waiting = small(in);
    long waitingNanos = Math.multiplyExact(number(in), 1_000_000);
    long confirmedNanos = Math.multiplyExact(number(in) - 1, 1_000_000);
    int store = small(in);
    int kept = small(in);
    long keptNanos = kept == 0 ? 0 : Math.multiplyExact(number(in), 1_000_000);
    List<DeliveryState.Receiver> receivers = new ArrayList<>();
    for (int left = in.get(); left > 0; left--) {
      int id = id(in);
      int field = small(in);
      receivers.add(new DeliveryState.Receiver(id, field >> 1, field % 2 == 1));
    }
    return new DeliveryState(
        waiting,
        waitingNanos,
        confirmedNanos < 0 ? null : confirmedNanos,
        receivers,
        store >> 1,
        kept,
        keptNanos,
        store % 2 == 1);
  }

  private static List<RouteState> routes(ByteBuffer in) {
    List<RouteState> routes = new ArrayList<>();
    for (int left = in.get(); left > 0; left--) {
      int id = id(in);
      int via = id(in);
      int cost = small(in);
      routes.add(new RouteState(id, via, (cost >> 1) / 8.0, cost % 2 == 1));
    }
    return routes;
  }

  /** An unknown kind is left out. */
  private static List<NodeEvent> events(ByteBuffer in, long frame) {
    List<NodeEvent> events = new ArrayList<>();
    for (int left = Math.min(MAX_EVENTS, in.get()); left > 0; left--) {
      String name = text(in);
      int peerId = id(in);
      long eventFrame = Math.max(0, frame - number(in));
      String message = text(in);
      Stream.of(EventKind.values())
          .filter(kind -> kind.name().equals(name))
          .forEach(
              kind ->
                  events.add(
                      message.isEmpty()
                          ? NodeEvent.worded(kind, eventFrame, peerId)
                          : new NodeEvent(kind, eventFrame, peerId, message)));
    }
    return events;
  }

  private static double share(int quality) {
    return Math.round(100.0 * (quality & QUALITY_STEPS) / QUALITY_STEPS) / 100.0;
  }

  private static String shortened(String text) {
    return text.length() <= MAX_ALARM_CHARS ? text : text.substring(0, MAX_ALARM_CHARS);
  }

  private static <T> void putList(ByteBuffer out, List<T> items, Consumer<T> writer) {
    out.put((byte) items.size());
    items.forEach(writer);
  }

  private static void putId(ByteBuffer out, int id) {
    out.put((byte) (id >> 16)).putChar((char) id);
  }

  private static int id(ByteBuffer in) {
    return (in.get() & 0xFF) << 16 | in.getChar();
  }

  /** Seven bits a byte, the lowest first. */
  private static void putNumbers(ByteBuffer out, long... numbers) {
    for (long number : numbers) {
      long rest = Math.max(0, number);
      for (; rest > 0x7F; rest >>= 7) {
        out.put((byte) (rest | 0x80));
      }
      out.put((byte) rest);
    }
  }

  private static long number(ByteBuffer in) {
    long number = 0;
    for (int shift = 0; shift < 56; shift += 7) {
      byte next = in.get();
      number |= (long) (next & 0x7F) << shift;
      if (next >= 0) {
        return number;
      }
    }
    throw new ArithmeticException("too large");
  }

  private static int small(ByteBuffer in) {
    return Math.toIntExact(number(in));
  }

  private static void putText(ByteBuffer out, String text) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    putNumbers(out, bytes.length);
    out.put(bytes);
  }

  private static String text(ByteBuffer in) {
    byte[] bytes = new byte[Objects.checkIndex(small(in), in.remaining() + 1)];
    in.get(bytes);
    return new String(bytes, StandardCharsets.UTF_8);
  }
}
