package org.d3sync.internal.telemetry;

import java.io.EOFException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.nio.charset.StandardCharsets;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.node.NodeEvent;
import org.d3sync.internal.node.NodeMonitor;
import org.d3sync.internal.node.NodeStatus;
import org.eclipse.paho.client.mqttv3.IMqttActionListener;
import org.eclipse.paho.client.mqttv3.IMqttAsyncClient;
import org.eclipse.paho.client.mqttv3.IMqttDeliveryToken;
import org.eclipse.paho.client.mqttv3.MqttCallback;
import org.eclipse.paho.client.mqttv3.MqttMessage;

/** A node's real publisher, gateway and air reporter, without a thread, a clock or a socket. */
public final class SteppedTelemetry {
  /** Stands for the way to a broker. */
  public interface Uplink {
    boolean isUp();

    void publish(String topic, String text);
  }

  private static final IMqttDeliveryToken DONE =
      (IMqttDeliveryToken)
          Proxy.newProxyInstance(
              SteppedTelemetry.class.getClassLoader(),
              new Class<?>[] {IMqttDeliveryToken.class},
              (token, method, args) ->
                  switch (method.getName()) {
                    case "isComplete" -> true;
                    case "getSessionPresent" -> false;
                    case "getGrantedQos" -> new int[] {0};
                    default -> null;
                  });

  private final NodeMonitor monitor;
  private final Uplink uplink;
  private final Publisher publisher;
  private final AirReporter reporter;
  private MqttCallback connection;

  public SteppedTelemetry(
      NodeConfig config, NodeMonitor monitor, Mailbox mailbox, int run, Uplink uplink) {
    this.monitor = monitor;
    this.uplink = uplink;
    reporter = new AirReporter(config, mailbox, run);
    publisher =
        config.mqtt() == null
            ? null
            : new Publisher(
                config.mqtt(),
                new Documents(config, "simulated", "run" + run),
                null,
                mailbox,
                null,
                LinkTiming.DEFAULT,
                (uri, id, threads) -> client());
  }

  private IMqttAsyncClient client() {
    return (IMqttAsyncClient)
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {IMqttAsyncClient.class},
            (client, method, args) -> call(method, args));
  }

  private Object call(Method method, Object[] args) {
    switch (method.getName()) {
      case "setCallback" -> connection = (MqttCallback) args[0];
      case "connect" -> {
        IMqttActionListener listener = (IMqttActionListener) args[2];
        if (uplink.isUp()) {
          listener.onSuccess(DONE);
        } else {
          listener.onFailure(DONE, new EOFException());
        }
      }
      case "publish" ->
          uplink.publish((String) args[0], new String((byte[]) args[1], StandardCharsets.UTF_8));
      default -> {}
    }
    return DONE;
  }

  /** Hands it a message on one of the topics that it reads. */
  public void receive(String topic, String text) {
    try {
      if (connection != null) {
        connection.messageArrived(topic, new MqttMessage(text.getBytes(StandardCharsets.UTF_8)));
      }
    } catch (Exception e) {
      throw new AssertionError(e);
    }
  }

  public void step(long nowNanos) {
    for (NodeEvent event = monitor.pollEvent(); event != null; event = monitor.pollEvent()) {
      reporter.add(event);
      if (publisher != null) {
        publisher.add(event, 0);
      }
    }
    if (connection != null && !uplink.isUp()) {
      connection.connectionLost(new EOFException());
      connection = null;
    }
    NodeStatus status = monitor.status();
    if (publisher != null) {
      publisher.step(status, nowNanos);
    }
    reporter.step(status, publisher != null && !publisher.isCutOff(), nowNanos);
  }
}
