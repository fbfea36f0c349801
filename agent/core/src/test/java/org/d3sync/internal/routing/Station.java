package org.d3sync.internal.routing;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.Link;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.Alarm;
import org.d3sync.internal.mac.Heard;
import org.d3sync.internal.mac.MacView;
import org.d3sync.internal.mac.PeerTurns;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;

/** A data path in a ring, with its user. The test moves its packets and its time. */
final class Station implements DataPort, Reporter {
  static final long FRAME_NANOS = 600_000_000;

  final Queue<Message> outbox = new ArrayDeque<>();
  final List<String> inbox = new ArrayList<>();
  final List<Long> agesNanos = new ArrayList<>();

  /** The number of each message that has come or has been reported missing. */
  final List<Integer> accounted = new ArrayList<>();

  final List<Outcome> outcomes = new ArrayList<>();
  final Map<Counter, Integer> counts = new EnumMap<>(Counter.class);
  int inboxRoom = Integer.MAX_VALUE;
  int maxUnderWay = 32;
  long stored = Long.MAX_VALUE;
  final Link link;
  private final int id;
  private final int packetBytes;
  private final MacView view;
  private final LongSupplier clock;
  private DataPath path;
  private int underWay;
  private long slot;

  Station(int id, int neighbourId, int tag, int packetBytes, LongSupplier clock, long seed) {
    this.id = id;
    this.packetBytes = packetBytes;
    this.clock = clock;
    link = new ChecksumLink(tag, packetBytes, this);
    view = new Pair(neighbourId);
    restart(seed);
  }

  void restart(long seed) {
    underWay = 0;
    path = new DataPath(link, id, this, new Random(seed), this);
    path.advance(clock.getAsLong());
  }

  void beginFrame() {
    path.advance(clock.getAsLong());
    path.onFrame(view, FRAME_NANOS);
    path.collect();
  }

  void beginTurn() {
    beginFrame();
    path.onTurn(++slot, (peerId, fromSlot, toSlot) -> PeerTurns.MANY);
  }

  boolean isBusy() {
    return path.collect();
  }

  /** Returns the next packet, which has not left yet, or null. */
  byte[] prepare(int maxBytes) {
    byte[] packet = new byte[packetBytes];
    path.advance(clock.getAsLong());
    int length = path.collect() ? path.prepare(packet, maxBytes, clock.getAsLong()) : 0;
    return length == 0 ? null : Arrays.copyOf(packet, length);
  }

  void sent() {
    path.sent();
  }

  byte[] send(int maxBytes) {
    byte[] packet = prepare(maxBytes);
    if (packet != null) {
      sent();
    }
    return packet;
  }

  void receive(byte[] packet) {
    byte[] padded = Arrays.copyOf(packet, 255);
    path.advance(clock.getAsLong());
    if (link.check(padded, padded.length) == Link.Destination.TRANSPORT) {
      path.onPacket(padded, clock.getAsLong());
    }
  }

  Message offer(Delivery delivery, int receiverId, byte[] bytes) {
    Message message = new Message();
    message.set(
        delivery, delivery == Delivery.BROADCAST ? NodeId.NONE : receiverId, bytes, bytes.length);
    outbox.add(message);
    return message;
  }

  int countOf(Counter counter) {
    return counts.getOrDefault(counter, 0);
  }

  @Override
  public boolean poll(Message into) {
    Message next = underWay < maxUnderWay ? outbox.poll() : null;
    if (next != null) {
      underWay++;
      into.set(next.delivery(), next.peerId(), next.bytes(), next.length());
      into.route(next.port(), next.hops());
      into.date(next.ageNanos(), next.lifetimeNanos());
      into.setLatest(next.isLatest());
    }
    return next != null;
  }

  @Override
  public boolean deliver(Message message) {
    if (inbox.size() >= inboxRoom && message.port() == Port.DEFAULT) {
      return false;
    }
    accounted.add(message.sequence());
    agesNanos.add(message.ageNanos());
    return inbox.add(HexFormat.of().formatHex(message.bytes(), 0, message.length()));
  }

  @Override
  public long stored() {
    return stored;
  }

  @Override
  public void finished(long number, Outcome outcome) {
    underWay--;
    outcomes.add(outcome);
  }

  @Override
  public void missed(int senderId, int onPort, Delivery delivery, int firstSequence, int count) {
    IntStream.range(firstSequence, firstSequence + count).forEach(accounted::add);
  }

  @Override
  public void event(EventKind kind, int peerId) {}

  @Override
  public void add(Counter counter, int amount) {
    counts.merge(counter, amount, Integer::sum);
  }

  /** A settled ring of two. */
  private record Pair(int id) implements MacView, Heard {
    @Override
    public boolean isSettled() {
      return true;
    }

    @Override
    public Alarm alarm() {
      return new Alarm(Reporter.SILENT);
    }

    @Override
    public EventKind mismatch() {
      return null;
    }

    @Override
    public long edgeErrorNanos() {
      return 0;
    }

    @Override
    public int gapBefore() {
      return 30;
    }

    @Override
    public int gapAfter() {
      return 30;
    }

    @Override
    public int neighbours() {
      return 1;
    }

    @Override
    public Heard neighbour(int index) {
      return this;
    }

    @Override
    public int offsetSlots(int index) {
      return 30;
    }

    @Override
    public int silentFrames(int index) {
      return 0;
    }

    @Override
    public double lossShare() {
      return 0;
    }

    @Override
    public int rssiDbm() {
      return 0;
    }
  }
}
