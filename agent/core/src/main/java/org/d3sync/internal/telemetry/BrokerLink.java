package org.d3sync.internal.telemetry;

import java.net.SocketTimeoutException;
import java.nio.charset.StandardCharsets;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.Consumer;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a session with the broker: retries without end, and names each fault once. */
final class BrokerLink implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(BrokerLink.class);

  /**
   * Who connects.
   *
   * @param name how the log calls the connection
   * @param terms sets its will, or the kind of its session
   * @param beforeConnect is shown each session before a message can come
   */
  record Identity(
      String name,
      String clientId,
      Consumer<MqttConnectOptions> terms,
      Consumer<BrokerSession> beforeConnect) {
    /** Describes a node, of whose end the broker is to tell on this topic. */
    static Identity withWill(String node, String clientId, String topic, String text) {
      return new Identity(
          node,
          clientId,
          options -> options.setWill(topic, text.getBytes(StandardCharsets.UTF_8), 1, true),
          session -> {});
    }
  }

  private final MqttSettings settings;
  private final Credentials credentials;
  private final Identity identity;
  private final LinkTiming timing;
  private final BrokerSession.ClientFactory clients;
  private final Set<Diagnosis.Problem> reported = EnumSet.noneOf(Diagnosis.Problem.class);
  private @Nullable BrokerSession session;
  private boolean announceConnection = true;

  /** When the session began or, without one, when the last one ended. */
  private long sinceNanos;

  private long retryNanos;

  BrokerLink(
      MqttSettings settings,
      Identity identity,
      LinkTiming timing,
      BrokerSession.ClientFactory clients) {
    this.settings = settings;
    this.credentials = new Credentials(settings);
    this.identity = identity;
    this.timing = timing;
    this.clients = clients;
  }

  /** Does what is due, and returns the session if it is connected. */
  @Nullable BrokerSession step(long nowNanos) {
    if (session == null && (retryNanos == 0 || nowNanos - sinceNanos >= retryNanos)) {
      session = connect();
      sinceNanos = nowNanos;
    }
    BrokerSession current = session;
    if (current == null) {
      return null;
    }
    if (!current.wasAccepted() && nowNanos - sinceNanos >= timing.connectNanos()) {
      current.fail(new SocketTimeoutException("no answer"));
    }
    Throwable failure = current.failure();
    if (failure != null) {
      report(Diagnosis.of(settings, current, failure), failure);
      close();
      sinceNanos = nowNanos;
      retryNanos =
          Math.max(timing.firstRetryNanos(), Math.min(2 * retryNanos, timing.maxRetryNanos()));
      return null;
    }
    if (!current.wasAccepted()) {
      return null;
    }
    if (announceConnection) {
      announceConnection = false;
      LOG.info("{}: connected to the MQTT broker {}", identity.name(), settings.url());
    }
    // Not at once, or a broker that accepts and then hangs up would fill the log.
    if (isStable(nowNanos)) {
      reported.clear();
      retryNanos = 0;
    }
    return current;
  }

  /** Returns whether the session has lasted. */
  boolean isStable(long nowNanos) {
    return session != null && nowNanos - sinceNanos >= timing.stableAfterNanos();
  }

  /** Returns whether the last attempt failed and the next one has not begun. */
  boolean isDown() {
    return session == null;
  }

  @Override
  public void close() {
    if (session != null) {
      session.close();
      session = null;
    }
  }

  private BrokerSession connect() {
    MqttConnectOptions options = new MqttConnectOptions();
    options.setKeepAliveInterval(timing.keepAliveSeconds());
    identity.terms().accept(options);
    credentials.logIn(options);
    BrokerSession attempt = new BrokerSession(new BrokerSocket(settings.url(), credentials.tls()));
    identity.beforeConnect().accept(attempt);
    attempt.connect(clients, settings.url(), identity.clientId(), options);
    return attempt;
  }

  private void report(Diagnosis diagnosis, Throwable failure) {
    LOG.debug("{}: the MQTT session ended", identity.name(), failure);
    if (reported.add(diagnosis.problem())) {
      announceConnection = true;
      LOG.warn(
          "{}: MQTT broker {}: {}. The node carries on and keeps trying",
          identity.name(),
          settings.url(),
          diagnosis.text());
    }
  }
}
