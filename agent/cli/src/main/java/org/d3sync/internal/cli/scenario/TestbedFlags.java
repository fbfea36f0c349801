package org.d3sync.internal.cli.scenario;

import java.util.List;
import java.util.Optional;
import org.d3sync.internal.cli.options.BrokerFlags;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.lab.air.ProcessLimits;
import org.d3sync.internal.lab.remote.LiveLimits;
import org.d3sync.internal.lab.scenario.Scenario;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that choose where trials run: in virtual time, on processes or on live nodes. */
final class TestbedFlags {
  @Option(
      names = "--processes",
      description = "Run each node as a `d3sync run` process of its own, in real time.")
  private boolean processes;

  @Mixin private BrokerFlags broker;

  /** Returns the broker of the live nodes, if they are asked for. */
  Optional<MqttSettings> live() {
    Optional<MqttSettings> live = broker.settings();
    if (processes && live.isPresent()) {
      throw new InputException(
          "--processes starts nodes, and --broker uses running ones. Give one of them");
    }
    return live;
  }

  boolean isVirtual() {
    return !processes && !broker.hasBroker();
  }

  boolean usesProcesses() {
    return processes;
  }

  /** Refuses a scenario that this kind of testbed cannot play. */
  void checkLimits(String source, Scenario scenario) {
    if (processes) {
      ProcessLimits.check(source, scenario);
    }
    if (broker.hasBroker()) {
      LiveLimits.check(source, scenario);
    }
  }

  /** Returns the flags as they were given. */
  List<String> words() {
    return processes ? List.of("--processes") : broker.words();
  }
}
