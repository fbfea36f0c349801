package org.d3sync.internal.telemetry;

import java.net.SocketTimeoutException;
import java.security.SecureRandom;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.config.syntax.InputException;
import org.eclipse.paho.client.mqttv3.IMqttToken;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.jspecify.annotations.Nullable;

/**
 * Logs a command in to the broker the way a node does, but without a will. Faults are worded for
 * the command's flags.
 */
public final class BrokerConnector {
  /** Gets each message on Paho's thread. It must neither throw nor wait. */
  public interface Receiver {
    void receive(String topic, byte[] payload, boolean retained);
  }

  private final MqttSettings settings;
  private final Credentials credentials;

  /** Reads the password file and the CA file, or throws an {@link InputException}. */
  public BrokerConnector(MqttSettings settings) {
    this.settings = settings;
    try {
      credentials = new Credentials(settings);
    } catch (InputException e) {
      throw new InputException(Diagnosis.inFlags(String.valueOf(e.getMessage())), e);
    }
  }

  /** Begins one attempt to connect. */
  public Connection connect(Receiver receiver) {
    MqttConnectOptions options = new MqttConnectOptions();
    options.setKeepAliveInterval(LinkTiming.DEFAULT.keepAliveSeconds());
    credentials.logIn(options);
    BrokerSession session = new BrokerSession(new BrokerSocket(settings.url(), credentials.tls()));
    session.divertTo(
        (topic, message) -> receiver.receive(topic, message.getPayload(), message.isRetained()));
    String clientId = "d3synclab%08x".formatted(new SecureRandom().nextInt());
    session.connect(BrokerSession.ClientFactory.PAHO, settings.url(), clientId, options);
    return new Connection(session);
  }

  /** One connection, for one thread, which polls it. No method waits. */
  public final class Connection implements AutoCloseable {
    private final BrokerSession session;
    private final long startNanos = System.nanoTime();
    private final Map<Map.Entry<Integer, String>, IMqttToken> subscriptions = new HashMap<>();

    private BrokerSession.@Nullable Receipt probe;

    private Connection(BrokerSession session) {
      this.session = session;
    }

    public boolean isAccepted() {
      return session.wasAccepted();
    }

    /**
     * Subscribes at the first call with this number, and returns whether the broker has confirmed
     * that. A filter that comes again under a new number brings its retained messages again.
     */
    public boolean subscribe(int number, String filter) {
      IMqttToken token =
          subscriptions.computeIfAbsent(
              Map.entry(number, filter), first -> session.subscribe(filter));
      return token != null
          && token.isComplete()
          && token.getException() == null
          && !BrokerSession.isRefused(token);
    }

    /** Sends with QoS 1, not retained. False means that too many are in flight, or a fault. */
    public boolean publish(String topic, String text) {
      return session.publish(topic, text, false) != null;
    }

    /** Asks for a sign of life unless a question is under way, and returns true at its answer. */
    public boolean probe() {
      BrokerSession.Receipt asked = probe == null ? session.probe() : probe;
      boolean answered = asked.isAcknowledged();
      probe = answered ? null : asked;
      return answered;
    }

    /** Returns what ended this connection and the cure, or nothing while it lasts. */
    public Optional<String> fault() {
      if (!session.wasAccepted()
          && System.nanoTime() - startNanos >= LinkTiming.DEFAULT.connectNanos()) {
        session.fail(new SocketTimeoutException("no answer"));
      }
      Throwable failure = session.failure();
      if (failure != null) {
        return Optional.of(Diagnosis.inFlags(Diagnosis.of(settings, session, failure).text()));
      }
      return subscriptions.entrySet().stream()
          .filter(entry -> BrokerSession.isRefused(entry.getValue()))
          .map(
              entry ->
                  "it does not let this user read "
                      + entry.getKey().getValue()
                      + ". Allow that in its access list, or check --username and --prefix")
          .findFirst();
    }

    @Override
    public void close() {
      session.close();
    }
  }
}
