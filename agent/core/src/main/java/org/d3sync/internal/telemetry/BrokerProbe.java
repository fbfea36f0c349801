package org.d3sync.internal.telemetry;

import java.net.SocketTimeoutException;
import java.security.SecureRandom;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.schema.Availability;
import org.d3sync.internal.schema.Topics;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;

/**
 * Logs in to the broker once, and tries the node's topics. It has a client ID of its own, leaves no
 * will and retains nothing. Its one message repeats the node's true availability.
 */
public final class BrokerProbe {
  private static final long POLL_NANOS = 10_000_000;

  /**
   * What would hinder a node.
   *
   * @param loggedIn whether the login works, so that the fault is in the access list
   * @param text the cause and the cure
   */
  public record Fault(boolean loggedIn, String text) {}

  private BrokerProbe() {}

  /** Returns what would hinder this node, given whether its agent is running. */
  public static Optional<Fault> fault(MqttSettings settings, NodeConfig node, boolean running) {
    Credentials credentials;
    try {
      credentials = new Credentials(settings);
    } catch (InputException e) {
      return Optional.of(new Fault(false, String.valueOf(e.getMessage())));
    }
    MqttConnectOptions options = new MqttConnectOptions();
    credentials.logIn(options);
    String clientId = "d3syncdoctor%08x".formatted(new SecureRandom().nextInt());
    try (BrokerSession session =
        new BrokerSession(new BrokerSocket(settings.url(), credentials.tls()))) {
      session.connect(BrokerSession.ClientFactory.PAHO, settings.url(), clientId, options);
      await(
          () -> session.wasAccepted() || session.failure() != null,
          LinkTiming.DEFAULT.connectNanos());
      if (session.wasAccepted()) {
        Optional<String> denial = tryTopics(session, settings, node, running);
        await(session.disconnect()::isAcknowledged, LinkTiming.DEFAULT.closeNanos());
        return denial.map(text -> new Fault(true, text));
      }
      Throwable failure = session.failure();
      return Optional.of(
          new Fault(
              false,
              Diagnosis.of(
                      settings,
                      session,
                      failure == null ? new SocketTimeoutException("no answer") : failure)
                  .text()));
    }
  }

  private static Optional<String> tryTopics(
      BrokerSession session, MqttSettings settings, NodeConfig node, boolean running) {
    Topics topics = new Topics(settings.prefix(), node.network().name(), node.name());
    String topic = topics.of(Topics.AVAILABILITY);
    Publisher.subscribe(session, topics, settings.control());
    AccessCheck access = new AccessCheck(session);
    access.publish(topic, (running ? Availability.ONLINE : Availability.OFFLINE).text(), false);
    await(
        () -> {
          for (var message = session.poll(); message != null; message = session.poll()) {
            access.onMessage(message.topic());
          }
          return access.fault(System.nanoTime()).isPresent()
              || access.hasAllEchoes()
              || session.failure() != null;
        },
        LinkTiming.DEFAULT.connectNanos());
    Optional<String> fault = access.fault(System.nanoTime());
    // MQTT 3.1.1 also lets a broker hang up at a publication that it does not allow.
    return fault.isPresent() || access.hasAllEchoes()
        ? fault
        : Optional.of(
            "it accepts the login, but takes no message on "
                + topic
                + ". See its access list and its log");
  }

  private static void await(BooleanSupplier done, long timeoutNanos) {
    long startNanos = System.nanoTime();
    while (!done.getAsBoolean() && System.nanoTime() - startNanos < timeoutNanos) {
      LockSupport.parkNanos(POLL_NANOS);
    }
  }
}
