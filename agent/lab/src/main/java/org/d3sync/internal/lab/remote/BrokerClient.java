package org.d3sync.internal.lab.remote;

import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.telemetry.BrokerConnector;
import org.d3sync.internal.transport.Message;
import org.eclipse.paho.client.mqttv3.MqttTopic;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Connects in the background, and reconnects and resubscribes until it is closed. Messages that
 * were not sent when a connection ends are dropped: a late request is worse than none.
 */
public final class BrokerClient implements Broker, AutoCloseable {
  /** Larger messages are dropped unread. */
  public static final int MAX_MESSAGE_BYTES = 256 << 10;

  private static final Logger LOG = LoggerFactory.getLogger(BrokerClient.class);
  private static final int OUTBOX_CAPACITY = 4096;
  private static final long POLL_NANOS = 10_000_000;
  private static final long FIRST_RETRY_NANOS = 250_000_000;

  /** Well under the time for which nodes hold their events back after an outage. */
  private static final long MAX_RETRY_NANOS = 500_000_000;

  /**
   * How the connection stands.
   *
   * @param connected whether it is logged in and subscribed
   * @param fault the cause and the cure, to follow "the broker: "; null while connected and until
   *     the first attempt has failed
   */
  public record State(boolean connected, @Nullable String fault) {}

  private record Subscription(String filter, Consumer<Message> listener) {}

  private final MqttSettings settings;
  private final BrokerConnector connector;
  private final List<Subscription> subscriptions = new CopyOnWriteArrayList<>();
  private final List<Consumer<State>> watchers = new ArrayList<>();
  private final Queue<Message> outbox = new ArrayBlockingQueue<>(OUTBOX_CAPACITY);
  private final Thread thread = new Thread(this::run, "broker client");
  private volatile State state = new State(false, null);
  private volatile boolean closed;
  private volatile @Nullable Runnable prober;

  /**
   * For a caller that subscribes to one filter twice: only listeners that were there before {@link
   * #connect} are sure to get the retained messages.
   */
  public BrokerClient(MqttSettings settings) {
    this.settings = settings;
    connector = new BrokerConnector(settings);
  }

  /** Returns at once. An unusable password file or CA file is an {@code InputException}. */
  public static BrokerClient start(MqttSettings settings) {
    BrokerClient client = new BrokerClient(settings);
    client.connect();
    return client;
  }

  /** Begins to connect, in the background. Call it once. */
  public void connect() {
    thread.setDaemon(true);
    thread.start();
  }

  public URI url() {
    return settings.url();
  }

  @Override
  public String prefix() {
    return settings.prefix();
  }

  public State state() {
    return state;
  }

  /**
   * Tells the watcher the state now and at each change; it must not wait. Retained messages may
   * arrive just before it hears of the connection.
   */
  public synchronized void watchState(Consumer<State> watcher) {
    watchers.add(watcher);
    watcher.accept(state);
  }

  /** Waits until the first attempt has succeeded or failed, which takes 15 s at most. */
  public State awaitFirstAttempt() {
    while (!closed && !state.connected() && state.fault() == null) {
      LockSupport.parkNanos(POLL_NANOS);
    }
    return state;
  }

  /** Each connection brings the retained messages again. Overlapping filters may cause repeats. */
  @Override
  public void subscribe(String filter, Consumer<Message> listener) {
    MqttTopic.validate(filter, true);
    subscriptions.add(new Subscription(filter, listener));
  }

  @Override
  public boolean publish(String topic, String text) {
    MqttTopic.validate(topic, false);
    boolean taken = state.connected() && outbox.offer(new Message(topic, text, false));
    LockSupport.unpark(thread);
    return taken;
  }

  /** Asks the broker for a sign of life, and tells of the answer on the client's thread. */
  public void probe(Runnable onAnswer) {
    prober = onAnswer;
  }

  @Override
  public void close() {
    closed = true;
    LockSupport.unpark(thread);
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    long retryNanos = FIRST_RETRY_NANOS;
    while (!closed) {
      String fault = serveOneConnection();
      retryNanos = state.connected() ? FIRST_RETRY_NANOS : retryNanos;
      change(new State(false, fault));
      long endedNanos = System.nanoTime();
      while (!closed && System.nanoTime() - endedNanos < retryNanos) {
        LockSupport.parkNanos(POLL_NANOS);
      }
      outbox.clear();
      retryNanos = Math.min(2 * retryNanos, MAX_RETRY_NANOS);
    }
  }

  /** Returns why it ended. */
  private String serveOneConnection() {
    try (BrokerConnector.Connection connection = connector.connect(this::deliver)) {
      while (!closed) {
        Optional<String> fault = connection.fault();
        if (fault.isPresent()) {
          return fault.get();
        }
        if (connection.isAccepted() && isSubscribed(connection)) {
          change(new State(true, null));
          send(connection);
          answerProbe(connection);
        }
        LockSupport.parkNanos(POLL_NANOS);
      }
      return "this client has been closed";
    }
  }

  private void answerProbe(BrokerConnector.Connection connection) {
    Runnable onAnswer = prober;
    if (onAnswer != null && connection.probe()) {
      prober = null;
      onAnswer.run();
    }
  }

  private boolean isSubscribed(BrokerConnector.Connection connection) {
    return IntStream.range(0, subscriptions.size())
        .allMatch(i -> connection.subscribe(i, subscriptions.get(i).filter()));
  }

  private void send(BrokerConnector.Connection connection) {
    for (Message next = outbox.peek(); next != null; next = outbox.peek()) {
      if (!isSubscribed(connection) || !connection.publish(next.topic(), next.text())) {
        return;
      }
      outbox.remove();
    }
  }

  private synchronized void change(State next) {
    if (!next.equals(state)) {
      state = next;
      watchers.forEach(watcher -> tell(watcher, next));
    }
  }

  private void deliver(String topic, byte[] payload, boolean retained) {
    if (payload.length > MAX_MESSAGE_BYTES) {
      return;
    }
    Message message = new Message(topic, new String(payload, StandardCharsets.UTF_8), retained);
    for (Subscription subscription : subscriptions) {
      if (matches(subscription.filter(), topic)) {
        tell(subscription.listener(), message);
      }
    }
  }

  /** Paho's own matcher throws for some topics that a broker passes on. */
  static boolean matches(String filter, String topic) {
    String[] wanted = filter.split("/", -1);
    String[] levels = topic.split("/", -1);
    for (int i = 0; i < wanted.length; i++) {
      if (wanted[i].equals("#")) {
        return true;
      }
      if (i == levels.length || !(wanted[i].equals("+") || wanted[i].equals(levels[i]))) {
        return false;
      }
    }
    return wanted.length == levels.length;
  }

  /** An exception that reached Paho would end the connection. */
  private static <T> void tell(Consumer<T> listener, T news) {
    try {
      listener.accept(news);
    } catch (RuntimeException e) {
      LOG.warn("a listener to the broker failed", e);
    }
  }
}
