package org.d3sync.internal.doctor;

import java.nio.file.Path;
import java.util.Optional;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.hal.SpiPort;
import org.d3sync.internal.telemetry.BrokerProbe;
import org.jspecify.annotations.Nullable;

/** What the doctor asks of the operating system. Nothing here touches a radio. */
public interface Host {
  /**
   * A device node.
   *
   * @param fault why it cannot be used, with the cure; null if it can
   * @param forbidden whether the fault is that this user may not open it
   */
  record Device(String name, @Nullable String fault, boolean forbidden) {}

  String model();

  Device spi(SpiPort port);

  Device gpio();

  Device serial(String name);

  /** Returns the folder that holds {@code proc} and {@code dev}. */
  Path root();

  /** Returns the port that a UART's name stands for on this model of Pi. */
  default Path uartMeantBy(Path device) {
    return device;
  }

  /** Returns the socket of an agent that may be using this node's radio. */
  Optional<Path> runningAgent(NodeConfig node);

  /** Raises the calling thread's priority, or returns the refusal with its cure. */
  Optional<String> requestPriority();

  /** Logs in to the broker as the node would, and out again. */
  Optional<BrokerProbe.Fault> brokerFault(MqttSettings broker, NodeConfig node);
}
