package org.d3sync.internal.cli.network;

import java.util.List;
import java.util.function.ToIntBiFunction;
import org.d3sync.internal.cli.options.BrokerFlags;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.lab.remote.BrokerClient;
import org.d3sync.internal.lab.remote.Controller;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that lead to one network, and the connection that they make. */
final class Desk {
  @Mixin private BrokerFlags broker;

  @Option(
      names = "--network",
      paramLabel = "NAME",
      description = "The network, if the broker has several.")
  private @Nullable String network;

  /** Gives the work a controller and the network's name, and returns its exit code. */
  int open(ToIntBiFunction<Controller, String> work) {
    MqttSettings settings =
        broker
            .settings()
            .orElseThrow(
                () ->
                    new InputException(
                        "name the nodes' broker, as in --broker tcp://127.0.0.1:1883"));
    try (BrokerClient client = BrokerClient.start(settings)) {
      Controller controller = new Controller(client);
      BrokerClient.State state = client.awaitFirstAttempt();
      if (!state.connected()) {
        throw new HardwareException("the broker at " + client.url() + ": " + state.fault());
      }
      controller.gather();
      return work.applyAsInt(controller, choose(controller.networks()));
    }
  }

  private String choose(List<String> known) {
    if (known.isEmpty()) {
      throw new HardwareException(
          "the broker knows no node. Check that the nodes use it, and --prefix");
    }
    if (network == null ? known.size() > 1 : !known.contains(network)) {
      throw new InputException(
          "name one of the broker's networks with --network: " + String.join(", ", known));
    }
    return network == null ? known.get(0) : network;
  }
}
