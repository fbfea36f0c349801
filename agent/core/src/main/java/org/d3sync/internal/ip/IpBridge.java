package org.d3sync.internal.ip;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.d3sync.internal.config.IpOutlook;
import org.d3sync.internal.config.IpSettings;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.Outgoing;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Carries IP packets to the node that has their destination address, or that of their router. It
 * asks all nodes who that is, and learns from the packets that come. Each hop repeats what it
 * loses, and a short queue drops the rest, which TCP takes as congestion. Thread-safe.
 */
public final class IpBridge {
  private static final Logger LOG = LoggerFactory.getLogger(IpBridge.class);

  // The first byte of a message that is no IP packet. An address follows.
  private static final byte WHO_HAS = 1;
  private static final byte HERE = 2;

  private static final int MAX_ADDRESSES = 1024;
  private static final int MAX_ASKED = 16;
  private static final int MAX_HELD_PACKETS = 4;
  private static final int MAX_QUESTIONS = 8;
  private static final int QUESTION_FRAMES = 3;

  /**
   * An address that has not been heard from for so long is asked for again, while it is still used.
   */
  private static final int STALE_FRAMES = 200;

  /** TCP begins with ten packets. */
  private static final int MAX_QUEUE_BYTES = 16 * 1280;

  private static final int MIN_QUEUE_BYTES = 2 * 1280;
  private static final int QUEUE_SECONDS = 2;

  /** Pings and acknowledgements pass a queue that is full. */
  private static final int SMALL_PACKET_BYTES = 128;

  private static final int MAX_QUEUE_PACKETS = 48;

  /** Tells which node's address a packet is to go to. */
  public interface NextHops {
    /** Returns the address of the router on the way, or the destination itself if there is none. */
    ByteBuffer of(ByteBuffer destination, long nowNanos);
  }

  private record Owner(int id, long heardNanos) {}

  private static final class Question {
    final Queue<byte[]> held = new ArrayDeque<>();
    int asked;
    long dueNanos;
  }

  private final Mailbox mailbox;
  private final NextHops nextHops;
  private final Consumer<byte[]> kernel;
  private final long frameNanos;
  private final int maxQueueBytes;
  private final Set<ByteBuffer> own;
  private final Map<ByteBuffer, Owner> owners = new LinkedHashMap<>();
  private final Map<ByteBuffer, Question> questions = new HashMap<>();
  private final AtomicInteger queuedBytes = new AtomicInteger();
  private final AtomicInteger queuedPackets = new AtomicInteger();
  private boolean toldOfTwin;

  /** {@code kernel} takes the packets that arrive. */
  public IpBridge(
      NodeConfig config,
      IpSettings settings,
      Mailbox mailbox,
      NextHops nextHops,
      Consumer<byte[]> kernel) {
    this.nextHops = nextHops;
    this.mailbox = mailbox;
    this.kernel = kernel;
    frameNanos = config.network().frameNanos();
    maxQueueBytes =
        (int)
            Math.max(
                MIN_QUEUE_BYTES,
                Math.min(
                    MAX_QUEUE_BYTES,
                    QUEUE_SECONDS * IpOutlook.of(config).bitsPerSecond() / Byte.SIZE));
    own =
        settings.addresses().stream()
            .map(address -> ByteBuffer.wrap(address.host().getAddress()))
            .collect(Collectors.toSet());
  }

  /** Takes a packet from the kernel. Multicast and broadcast stay off the air. */
  public synchronized void send(byte[] packet, long nowNanos) {
    ByteBuffer destination = addressIn(packet, false);
    if (destination == null
        || (destination.get(0) & 0xFF) >= (destination.limit() == Integer.BYTES ? 224 : 0xFF)
        || packet.length > Message.MAX_BYTES) {
      return;
    }
    ByteBuffer nextHop = nextHops.of(destination, nowNanos);
    Owner owner = owners.get(nextHop);
    if (owner != null) {
      forward(owner.id, packet);
    }
    boolean isUnsure = owner == null || nowNanos - owner.heardNanos > STALE_FRAMES * frameNanos;
    if (isUnsure && (questions.containsKey(nextHop) || questions.size() < MAX_ASKED)) {
      Question question = questions.computeIfAbsent(nextHop, unused -> new Question());
      if (owner == null && question.held.size() < MAX_HELD_PACKETS) {
        question.held.add(packet);
      }
      advance(nowNanos);
    }
  }

  /** Asks again, or gives up. Call it a few times a second. */
  public synchronized void advance(long nowNanos) {
    questions
        .values()
        .removeIf(question -> question.asked == MAX_QUESTIONS && nowNanos - question.dueNanos >= 0);
    questions.forEach(
        (address, question) -> {
          if (question.asked == 0 || nowNanos - question.dueNanos >= 0) {
            question.dueNanos = nowNanos + (long) ++question.asked * QUESTION_FRAMES * frameNanos;
            mailbox.offer(
                Outgoing.of(Delivery.BROADCAST, NodeId.NONE, word(WHO_HAS, address))
                    .onPort(Port.IP));
          }
        });
  }

  /** Takes a message of the IP port. */
  public synchronized void receive(int senderId, byte[] bytes, long nowNanos) {
    ByteBuffer source = addressIn(bytes, true);
    if (source != null) {
      learn(source, senderId, nowNanos);
      kernel.accept(bytes);
    } else if (bytes.length == 5 || bytes.length == 17) {
      ByteBuffer address = ByteBuffer.wrap(Arrays.copyOfRange(bytes, 1, bytes.length));
      if (bytes[0] == HERE) {
        learn(address, senderId, nowNanos);
      } else if (bytes[0] == WHO_HAS && own.contains(address)) {
        forward(senderId, word(HERE, address));
      }
    }
  }

  private void learn(ByteBuffer address, int id, long nowNanos) {
    if (own.contains(address) && !toldOfTwin) {
      toldOfTwin = true;
      LOG.warn("Node {} has an IP address of this node. Give one of them another ip.address", id);
    }
    if (owners.remove(address) == null && owners.size() == MAX_ADDRESSES) {
      owners.remove(owners.keySet().iterator().next());
    }
    owners.put(address, new Owner(id, nowNanos));
    Question answered = questions.remove(address);
    if (answered != null) {
      answered.held.forEach(packet -> forward(id, packet));
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // No fate is exceptional.
  private void forward(int id, byte[] packet) {
    if (queuedPackets.get() >= MAX_QUEUE_PACKETS
        || (packet.length > SMALL_PACKET_BYTES
            && queuedBytes.get() + packet.length > maxQueueBytes)) {
      return;
    }
    mailbox
        .offer(Outgoing.of(Delivery.ADDRESSED, id, packet).onPort(Port.IP))
        .ifPresent(
            fate -> {
              count(1, packet.length);
              fate.thenRun(() -> count(-1, -packet.length));
            });
  }

  private void count(int packets, int bytes) {
    queuedPackets.addAndGet(packets);
    queuedBytes.addAndGet(bytes);
  }

  private static byte[] word(byte kind, ByteBuffer address) {
    return ByteBuffer.allocate(1 + address.limit()).put(kind).put(address.duplicate()).array();
  }

  /** Returns a packet's source or destination, or null if it is no IP packet. */
  private static @Nullable ByteBuffer addressIn(byte[] packet, boolean source) {
    int version = packet.length == 0 ? 0 : packet[0] >> 4;
    int bytes = version == 4 ? 4 : 16;
    int sourceAt = version == 4 ? 12 : 8;
    if ((version != 4 && version != 6) || packet.length < sourceAt + 2 * bytes) {
      return null;
    }
    int at = source ? sourceAt : sourceAt + bytes;
    return ByteBuffer.wrap(Arrays.copyOfRange(packet, at, at + bytes));
  }
}
