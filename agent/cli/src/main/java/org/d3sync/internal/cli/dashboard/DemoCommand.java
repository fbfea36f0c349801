package org.d3sync.internal.cli.dashboard;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.concurrent.Callable;
import java.util.function.IntFunction;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.Terminal;
import org.d3sync.internal.cli.options.DurationConverter;
import org.d3sync.internal.cli.options.TopologyFlags;
import org.d3sync.internal.cli.process.StopSignal;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.lab.broker.EmbeddedBroker;
import org.d3sync.internal.lab.broker.PortInUseException;
import org.d3sync.internal.lab.dashboard.Dashboard;
import org.d3sync.internal.lab.dashboard.Exposure;
import org.d3sync.internal.lab.demo.Demo;
import org.d3sync.internal.lab.demo.DemoPlan;
import org.d3sync.internal.lab.network.SimTable;
import org.d3sync.internal.lab.store.RunWriter;
import org.d3sync.internal.lab.topology.TopologyKeys;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.telemetry.Telemetry;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code d3sync demo}. */
@Command(
    name = "demo",
    header = "Watch a network share out its frame. Needs no hardware.",
    description =
        "Runs real agents and the real nRF24L01+ driver on emulated chips, in real time, with an"
            + " MQTT broker and the dashboard on this machine. Ctrl-C ends it.")
public final class DemoCommand implements Callable<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(DemoCommand.class);
  private static final Setting<Integer> NODES = Setting.integer("nodes", 1, Demo.MAX_NODES);

  @Spec private CommandSpec command;

  @Option(
      names = "--nodes",
      paramLabel = "N",
      description = "How many nodes, up to 64 (default: 6).")
  private @Nullable String nodes;

  @Option(
      names = "--rule",
      paramLabel = "RULE",
      description = "d3sync (default), sweep, or mesh, in which all nodes send readings to node 0.")
  private Rule rule = Rule.D3SYNC;

  @Mixin private TopologyFlags topology;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      description =
          "The dashboard's port on 127.0.0.1; if it is in use, a free one (default: 8080).")
  private int port = DashboardCommand.HTTP_PORT;

  @Option(
      names = "--mqtt-port",
      paramLabel = "PORT",
      description = "The broker's port on 127.0.0.1; if it is in use, a free one (default: 1883).")
  private int mqttPort = DashboardCommand.MQTT_PORT;

  @Option(names = "--seed", paramLabel = "S", description = "Repeat a run (default: a new one).")
  private long seed = new SecureRandom().nextInt(1_000_000);

  @Option(
      names = "--duration",
      paramLabel = "DURATION",
      converter = DurationConverter.class,
      description = "End after this long, such as 30s.")
  private long durationNanos = Long.MAX_VALUE;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "Store the runs in this folder (default: store nothing).")
  private @Nullable Path data;

  @Override
  public Integer call() {
    Section flags = topology.override(Section.empty()).withFlag(NODES, nodes);
    TopologyPlan links = TopologyKeys.read(flags);
    int count = NODES.checkFlag(TopologyKeys.nodes(links, flags, NODES, SimTable.DEFAULT_NODES));
    DashboardCommand.PORT_FLAG.checkFlag(port);
    DashboardCommand.MQTT_PORT_FLAG.checkFlag(mqttPort);
    links.warnings().forEach(LOG::warn);
    if (links instanceof TopologyPlan.Placed placed && placed.outOfRange().isPresent()) {
      LOG.warn(
          "the demo's radio is always an nRF24L01+. For LoRa, use `d3sync sim --radio sx126x`");
    }
    // The view tells the story; the nodes' own events are on the broker.
    ((ch.qos.logback.classic.Logger) LoggerFactory.getLogger(Telemetry.class.getPackageName()))
        .setLevel(ch.qos.logback.classic.Level.ERROR);
    PrintWriter out = command.commandLine().getOut();
    try (StopSignal stop = new StopSignal();
        EmbeddedBroker broker = onFreePort("broker", mqttPort, EmbeddedBroker::start);
        Demo demo = new Demo(count, DemoPlan.of(count, rule, links), seed, broker.url());
        RunWriter writer =
            data == null ? null : new DataFlag(data).startWriter(RunWriter.DEFAULT_LIMIT_BYTES);
        Dashboard dashboard = startDashboard(broker, demo, writer)) {
      DemoView view = new DemoView(out, demo, dashboard, Terminal.showsOutput());
      view.introduce(seed, broker.port());
      demo.runInRealTime(
          () -> {
            view.update();
            return !stop.isRequested() && !out.checkError() && demo.nowNanos() < durationNanos;
          });
    }
    return ExitCode.GOOD;
  }

  /** Waits for its connection, so that the page has the run from its first frame. */
  private Dashboard startDashboard(EmbeddedBroker broker, Demo demo, @Nullable RunWriter writer) {
    MqttSettings settings = MqttSettings.anonymous(broker.url());
    Dashboard dashboard =
        onFreePort(
            "dashboard",
            port,
            free ->
                Dashboard.start(settings, Exposure.loopback(free), demo, writer, demo.positions()));
    dashboard.client().awaitFirstAttempt();
    return dashboard;
  }

  private static <T> T onFreePort(String server, int wanted, IntFunction<T> start) {
    try {
      return start.apply(wanted);
    } catch (PortInUseException e) {
      LOG.warn("port {} is in use, so the demo's {} takes a free one", wanted, server);
      return start.apply(0);
    }
  }
}
