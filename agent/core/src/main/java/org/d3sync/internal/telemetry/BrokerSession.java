package org.d3sync.internal.telemetry;

import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.logging.Level;
import org.eclipse.paho.client.mqttv3.IMqttActionListener;
import org.eclipse.paho.client.mqttv3.IMqttAsyncClient;
import org.eclipse.paho.client.mqttv3.IMqttDeliveryToken;
import org.eclipse.paho.client.mqttv3.IMqttToken;
import org.eclipse.paho.client.mqttv3.MqttAsyncClient;
import org.eclipse.paho.client.mqttv3.MqttCallback;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.MqttMessage;
import org.eclipse.paho.client.mqttv3.ScheduledExecutorPingSender;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One attempt to connect, and the connection if it succeeds. No method waits or throws for the
 * broker's sake: the owner polls {@link #failure}. Each attempt has its own Paho client, socket and
 * threads, so that nothing carries over from a bad one.
 */
final class BrokerSession implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(BrokerSession.class);
  private static final int AT_LEAST_ONCE = 1;
  private static final int MAX_IN_FLIGHT = 32 + RxFeed.MAX_UNACKNOWLEDGED;

  /** Paho's receiver, sender and callbacks, and one for connecting and pings. */
  private static final int THREADS = 4;

  private static final int INBOX_CAPACITY = 64;
  private static final int MAX_INBOUND_BYTES = 16 << 10;

  /** Paho prints stalls on stderr by itself. The field keeps the setting from being collected. */
  private static final java.util.logging.Logger PAHO_LOG =
      java.util.logging.Logger.getLogger("org.eclipse.paho");

  static {
    PAHO_LOG.setLevel(Level.OFF);
  }

  interface ClientFactory {
    ClientFactory PAHO =
        (uri, clientId, threads) ->
            new MqttAsyncClient(
                uri,
                clientId,
                new MemoryPersistence(),
                new ScheduledExecutorPingSender(threads),
                threads);

    IMqttAsyncClient create(String uri, String clientId, ScheduledExecutorService threads)
        throws MqttException;
  }

  interface Receipt {
    boolean isAcknowledged();
  }

  record Inbound(String topic, String text) {}

  private final BrokerSocket socket;
  private final ScheduledThreadPoolExecutor threads;
  private final Queue<Inbound> inbox = new ArrayBlockingQueue<>(INBOX_CAPACITY);
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private final Map<String, IMqttToken> subscriptions = new LinkedHashMap<>();
  private @Nullable IMqttAsyncClient client;
  private final Map<String, Consumer<MqttMessage>> handlers = new ConcurrentHashMap<>();
  private volatile Consumer<Inbound> retainedHandler = message -> {};
  private volatile Predicate<Inbound> interceptor = message -> false;
  private volatile boolean accepted;
  private volatile boolean wasResumed;
  private volatile @Nullable BiConsumer<String, MqttMessage> diversion;

  BrokerSession(BrokerSocket socket) {
    this.socket = socket;
    threads =
        new ScheduledThreadPoolExecutor(
            THREADS,
            task -> {
              Thread thread = new Thread(task, "MQTT");
              thread.setDaemon(true);
              return thread;
            });
    threads.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
  }

  void connect(ClientFactory clients, URI url, String clientId, MqttConnectOptions options) {
    // Left open, the version makes Paho repeat a failed attempt with 3.1 and hide the first cause.
    options.setMqttVersion(MqttConnectOptions.MQTT_VERSION_3_1_1);
    options.setMaxInflight(MAX_IN_FLIGHT);
    options.setSocketFactory(socket.asFactory());
    Listener listener = new Listener();
    try {
      // Paho cannot parse a name with an underscore on Java 17. The socket then looks it up itself.
      String authority = url.getHost() == null ? "localhost" : url.getRawAuthority();
      client = clients.create("tcp://" + authority, clientId, threads);
      client.setCallback(listener);
      client.connect(options, null, listener);
    } catch (MqttException e) {
      fail(e);
    }
  }

  /** Returns whether the broker has let the node in, even if the connection is lost by now. */
  boolean wasAccepted() {
    return accepted;
  }

  /** Returns whether the broker had kept a session of this client. */
  boolean wasResumed() {
    return wasResumed;
  }

  BrokerSocket.Stage stage() {
    return socket.stage();
  }

  /** Returns what ended this session, or null while it lasts. */
  @Nullable Throwable failure() {
    return failure.get();
  }

  void fail(Throwable cause) {
    failure.compareAndSet(null, cause);
  }

  /** Hands every message, retained ones too, to the receiver in place of {@link #poll}. */
  void divertTo(BiConsumer<String, MqttMessage> receiver) {
    diversion = receiver;
  }

  /** Returns null if the session has failed. */
  @Nullable IMqttToken subscribe(String topic) {
    return subscribe(topic, 0);
  }

  /** As {@link #subscribe(String)}, for messages that the broker is to hold in a session. */
  @Nullable IMqttToken subscribeAtLeastOnce(String topic) {
    return subscribe(topic, AT_LEAST_ONCE);
  }

  private @Nullable IMqttToken subscribe(String topic, int qos) {
    try {
      IMqttToken token = Objects.requireNonNull(client).subscribe(topic, qos);
      subscriptions.put(topic, token);
      return token;
    } catch (MqttException e) {
      fail(e);
      return null;
    }
  }

  /** Returns the filters that the broker has turned down so far. */
  List<String> refusedSubscriptions() {
    return subscriptions.keySet().stream()
        .filter(filter -> isRefused(subscriptions.get(filter)))
        .toList();
  }

  static boolean isRefused(@Nullable IMqttToken subscription) {
    return subscription != null
        && subscription.isComplete()
        && Arrays.stream(subscription.getGrantedQos())
            .anyMatch(qos -> qos == MqttException.REASON_CODE_SUBSCRIBE_FAILED);
  }

  /** Returns a message that was published during this session; never a retained one from before. */
  @Nullable Inbound poll() {
    return inbox.poll();
  }

  /** Returns null if the message was not taken; the caller offers it again later. */
  @Nullable Receipt publish(String topic, String text, boolean retained) {
    try {
      IMqttDeliveryToken token =
          Objects.requireNonNull(client)
              .publish(topic, text.getBytes(StandardCharsets.UTF_8), AT_LEAST_ONCE, retained);
      return () -> token.isComplete() && token.getException() == null;
    } catch (MqttException e) {
      if (e.getReasonCode() != MqttException.REASON_CODE_MAX_INFLIGHT) {
        fail(e);
      }
      return null;
    }
  }

  /**
   * Asks for a sign of life. A client cannot send a ping at will, so it gives up a subscription
   * that it never had: a broker must answer that, whatever its access list says.
   */
  Receipt probe() {
    try {
      IMqttToken token = Objects.requireNonNull(client).unsubscribe("d3sync-probe");
      return () -> token.isComplete() && token.getException() == null;
    } catch (MqttException e) {
      fail(e);
      return () -> false;
    }
  }

  /** Tells the broker to discard the will. The receipt says when that has been sent. */
  Receipt disconnect() {
    try {
      return Objects.requireNonNull(client).disconnect(0)::isComplete;
    } catch (MqttException e) {
      fail(e);
      return () -> false;
    }
  }

  /** Cuts the socket, upon which Paho winds up by itself. Its own close refuses a busy client. */
  @Override
  public void close() {
    try {
      socket.close();
    } catch (IOException e) {
      LOG.debug("closing the broker's socket failed", e);
    }
    threads.shutdown();
  }

  /** Called on Paho's threads. */
  private final class Listener implements IMqttActionListener, MqttCallback {
    @Override
    public void onSuccess(IMqttToken token) {
      wasResumed = token.getSessionPresent();
      accepted = true;
    }

    @Override
    public void onFailure(IMqttToken token, Throwable cause) {
      fail(cause);
    }

    @Override
    public void connectionLost(Throwable cause) {
      fail(cause);
    }

    @Override
    public void messageArrived(String topic, MqttMessage message) {
      Consumer<MqttMessage> handler = handlers.get(topic);
      if (handler != null) {
        handler.accept(message);
        return;
      }
      BiConsumer<String, MqttMessage> receiver = diversion;
      if (receiver != null) {
        receiver.accept(topic, message);
        return;
      }
      byte[] payload = message.getPayload();
      if (payload.length <= MAX_INBOUND_BYTES) {
        Inbound inbound = new Inbound(topic, new String(payload, StandardCharsets.UTF_8));
        if (message.isRetained()) {
          retainedHandler.accept(inbound);
        } else if (!interceptor.test(inbound)) {
          inbox.offer(inbound);
        }
      }
    }

    @Override
    public void deliveryComplete(IMqttDeliveryToken token) {}
  }

  /** As {@link #handle}, for what the broker has retained on the other topics. */
  void handleRetained(Consumer<Inbound> handler) {
    retainedHandler = handler;
  }

  /** Gives one topic's messages to a handler, on the client's thread, where it must not wait. */
  void handle(String topic, Consumer<MqttMessage> handler) {
    handlers.put(topic, handler);
  }

  /**
   * Shows each new message to one who may take it out of {@link #poll}'s way. As {@link #handle},
   * it must not wait.
   */
  void intercept(Predicate<Inbound> taker) {
    interceptor = taker;
  }
}
