package org.d3sync.internal.telemetry;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.control.JsonSender;
import org.d3sync.internal.schema.Topics;
import org.d3sync.internal.store.Store;
import org.d3sync.internal.store.StoreClock;
import org.eclipse.paho.client.mqttv3.IMqttToken;
import org.eclipse.paho.client.mqttv3.MqttMessage;
import org.jspecify.annotations.Nullable;

/**
 * A connection of its own for a node's {@code tx} topic, whose session the broker keeps while the
 * node is away. It says of each command how long that may have waited.
 *
 * <p>MQTT does not mark what has waited. So the node publishes a marker on the topic, and all that
 * comes before the marker counts as old.
 */
final class TxLink implements AutoCloseable {
  /** Gets each command on the client's thread, where it must not wait. */
  interface Receiver {
    void onCommand(MqttMessage message, long waitedNanos);
  }

  private static final String MARKER_START = "{\"marker\":";

  /** Where an access list drops the marker, a pause this long ends the old commands. */
  private static final long QUIET_NANOS = TimeUnit.SECONDS.toNanos(3);

  private static final long LONGEST_BACKLOG_NANOS = TimeUnit.SECONDS.toNanos(30);
  private static final int REMEMBERED_COMMANDS = 256;

  private final String topic;
  private final BrokerLink link;
  private final Store store;

  /** A connection is found dead up to so long after its end. */
  private final long doubtNanos;

  // Guarded by this.
  private final Deque<Long> recent = new ArrayDeque<>();
  private Receiver receiver = (message, waitedNanos) -> {};
  private @Nullable BrokerSession session;
  private @Nullable IMqttToken subscription;
  private String marker = "";
  private boolean isLive;
  private boolean hasFailed;
  private long connectedNanos;
  private long lastCommandNanos;

  /** When all that had been published had certainly come, or nothing if nobody knows. */
  private OptionalLong attendedNanos;

  TxLink(
      MqttSettings settings,
      Topics topics,
      LinkTiming timing,
      BrokerSession.ClientFactory clients,
      Store store) {
    this.store = store;
    topic = topics.of(Topics.TX);
    doubtNanos = 2 * TimeUnit.SECONDS.toNanos(timing.keepAliveSeconds());
    ByteBuffer mark = store.take(Store.Shelf.MARKS).get(0L);
    StoreClock.Moment attended = mark == null ? null : StoreClock.Moment.read(mark);
    attendedNanos =
        attended == null || store.clock().isBeforeBoot(attended)
            ? OptionalLong.empty()
            : OptionalLong.of(store.clock().machineNanos(attended));
    link =
        new BrokerLink(
            settings,
            new BrokerLink.Identity(
                topics.node() + " (tx)",
                clientIdOf(topic),
                options -> options.setCleanSession(false),
                this::onAttempt),
            timing,
            clients);
  }

  /** Brokers need take no ID of more than 23 letters and digits. */
  private static String clientIdOf(String topic) {
    long hash =
        UUID.nameUUIDFromBytes(topic.getBytes(StandardCharsets.UTF_8)).getLeastSignificantBits();
    return "d3synctx" + HexFormat.of().toHexDigits(hash).substring(1);
  }

  synchronized void setReceiver(Receiver newReceiver) {
    receiver = newReceiver;
  }

  private void onAttempt(BrokerSession attempt) {
    isLive = false;
    marker = MARKER_START + '"' + UUID.randomUUID() + "\"}";
    attempt.handle(topic, this::onMessage);
  }

  /** Returns whether a command that is published now is taken as new, or cannot come at all. */
  synchronized boolean isSettled() {
    return isLive || hasFailed;
  }

  /** It connects only while the node's main connection stands, which names the broker's faults. */
  synchronized void step(boolean isBrokerThere, long nowNanos) {
    if (!isBrokerThere && session == null) {
      link.close();
      return;
    }
    BrokerSession current = link.step(nowNanos);
    hasFailed = isBrokerThere && link.isDown();
    if (current == null) {
      isLive = false;
    } else if (!current.equals(session)) {
      connectedNanos = nowNanos;
      lastCommandNanos = nowNanos;
      subscription = current.subscribeAtLeastOnce(topic);
      if (current.wasResumed()) {
        current.publish(topic, marker, false);
      }
    } else if (!isLive && hasCaughtUp(current, nowNanos)) {
      goLive(nowNanos);
    } else if (isLive) {
      attend(nowNanos - doubtNanos);
    }
    session = current;
  }

  private boolean hasCaughtUp(BrokerSession current, long nowNanos) {
    return current.wasResumed()
        ? nowNanos - lastCommandNanos >= QUIET_NANOS
            || nowNanos - connectedNanos >= LONGEST_BACKLOG_NANOS
        : subscription == null || subscription.isComplete();
  }

  private void goLive(long nowNanos) {
    isLive = true;
    attend(nowNanos - doubtNanos);
    store.commit();
  }

  /** The mark goes to the disk with whatever is written next, so an idle node writes nothing. */
  private void attend(long nanos) {
    attendedNanos = OptionalLong.of(nanos);
    ByteBuffer mark = ByteBuffer.allocate(StoreClock.Moment.BYTES);
    store.clock().at(nanos).write(mark);
    store.put(Store.Shelf.MARKS, 0, mark.array());
  }

  private synchronized void onMessage(MqttMessage message) {
    long nowNanos = System.nanoTime();
    String text = new String(message.getPayload(), StandardCharsets.UTF_8);
    if (text.equals(marker)) {
      goLive(nowNanos);
    } else if (!text.startsWith(MARKER_START) && !isRepeat(message)) {
      lastCommandNanos = nowNanos;
      boolean isNew = isLive || (session != null && !session.wasResumed());
      receiver.onCommand(message, isNew ? 0 : awayNanos(nowNanos));
    }
  }

  private long awayNanos(long nowNanos) {
    return attendedNanos.isEmpty()
        ? JsonSender.UNKNOWN_NANOS
        : nowNanos - attendedNanos.getAsLong();
  }

  /** A broker sends a command again if the connection broke before its acknowledgement. */
  private boolean isRepeat(MqttMessage message) {
    long print = (long) message.getId() << Integer.SIZE ^ Arrays.hashCode(message.getPayload());
    if (message.isDuplicate() && recent.contains(print)) {
      return true;
    }
    recent.addLast(print);
    if (recent.size() > REMEMBERED_COMMANDS) {
      recent.removeFirst();
    }
    return false;
  }

  /** Returns the filters that the broker has turned down. */
  synchronized List<String> refusedSubscriptions() {
    return session == null ? List.of() : session.refusedSubscriptions();
  }

  /** What is published from now on waits at the broker. */
  @Override
  public synchronized void close() {
    link.close();
    session = null;
  }
}
