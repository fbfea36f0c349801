package org.d3sync.internal.cli.dashboard;

import java.io.PrintWriter;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.options.BrokerFlags;
import org.d3sync.internal.cli.process.StopSignal;
import org.d3sync.internal.config.host.HostFacts;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.lab.broker.EmbeddedBroker;
import org.d3sync.internal.lab.broker.Login;
import org.d3sync.internal.lab.broker.PortInUseException;
import org.d3sync.internal.lab.broker.Ports;
import org.d3sync.internal.lab.dashboard.Dashboard;
import org.d3sync.internal.lab.dashboard.Exposure;
import org.d3sync.internal.lab.dashboard.Positions;
import org.d3sync.internal.lab.remote.BrokerClient;
import org.d3sync.internal.lab.store.RunWriter;
import org.d3sync.internal.telemetry.Credentials;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code d3sync dashboard}. */
@Command(
    name = "dashboard",
    header = "Serve a page that shows whether a testbed has settled, and steers it.",
    description = {
      "It learns everything from the nodes' MQTT broker. Without --broker it starts one of its"
          + " own, for which --username and --password-file set the login. Ctrl-C ends it.",
      "",
      "For Pis and browsers on the LAN, `sudo d3sync init --dashboard` sets up this:",
      "  d3sync dashboard --listen 0.0.0.0 --token-file token \\",
      "    --mqtt-listen 0.0.0.0 --username lab --password-file password \\",
      "    --cert-file lab.pem --key-file lab.key",
      ""
    })
public final class DashboardCommand implements Callable<Integer> {
  static final int HTTP_PORT = 8080;
  static final int MQTT_PORT = 1883;
  static final Setting<Integer> PORT_FLAG = Setting.integer("port", 0, 65_535);
  static final Setting<Integer> MQTT_PORT_FLAG = Setting.integer("mqtt_port", 0, 65_535);

  private static final Setting<Integer> DATA_LIMIT_FLAG =
      Setting.integer("data_limit", 10, 1_000_000);
  private static final Logger LOG = LoggerFactory.getLogger(DashboardCommand.class);
  private static final int LEAST_TOKEN_LENGTH = 16;
  private static final int MOST_TOKEN_LENGTH = 256;

  @Spec private CommandSpec command;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "The page's port; 0 for any free one (default: 8080).")
  private int port = HTTP_PORT;

  @Option(
      names = "--listen",
      paramLabel = "ADDRESS",
      description = "The page's IP address; 0.0.0.0 opens it to the LAN (default: 127.0.0.1).")
  private @Nullable String listen;

  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      description = "Holds a token that the controls ask for. On the LAN they are off without one.")
  private @Nullable Path tokenFile;

  @Option(
      names = "--allow-host",
      paramLabel = "NAME",
      description = "A further name by which browsers reach the page. May be repeated.")
  private List<String> allowedHosts = new ArrayList<>();

  @Option(
      names = "--positions",
      paramLabel = "FILE",
      description =
          "Where the nodes stand, for a mesh's map: name,lat,lon or name,x,y, or GeoJSON.")
  private @Nullable Path positions;

  @Mixin private TlsFlags tls;

  @Mixin private DataFlag data;

  @Option(
      names = "--data-limit",
      paramLabel = "MIB",
      description =
          "The size of the stored runs, in MiB. The oldest without a name or a note make room (default: 2000).")
  private int dataLimitMebibytes = (int) (RunWriter.DEFAULT_LIMIT_BYTES >> 20);

  @Mixin private BrokerFlags brokerFlags;

  @Option(
      names = "--mqtt-port",
      paramLabel = "PORT",
      description = "The embedded broker's port (default: 1883).")
  private @Nullable Integer mqttPort;

  @Option(
      names = "--mqtt-listen",
      paramLabel = "ADDRESS",
      description =
          "The embedded broker's IP address (default: 127.0.0.1). On the LAN it needs a login.")
  private @Nullable String mqttListen;

  @Override
  public Integer call() throws InterruptedException {
    Exposure exposure = exposure();
    DATA_LIMIT_FLAG.checkFlag(dataLimitMebibytes);
    if (brokerFlags.hasBroker() && (mqttPort != null || mqttListen != null)) {
      throw new InputException(
          "--mqtt-port and --mqtt-listen are for the embedded broker. Leave them out, or --broker");
    }
    Positions places = positions == null ? Positions.NONE : Positions.read(positions);
    try (StopSignal stop = new StopSignal()) {
      if (brokerFlags.hasBroker()) {
        serve(brokerFlags.settings().orElseThrow(), exposure, places, stop);
      } else {
        try (EmbeddedBroker broker = startBroker()) {
          InetAddress address = address("--mqtt-listen", mqttListen);
          tls.addTo(broker, address)
              .ifPresent(
                  url ->
                      command
                          .commandLine()
                          .getOut()
                          .println("Embedded broker, by TLS: " + url + elsewhere(address)));
          serve(brokerFlags.settingsFor(broker.url()), exposure, places, stop);
        }
      }
    }
    return ExitCode.GOOD;
  }

  private void serve(MqttSettings broker, Exposure exposure, Positions places, StopSignal stop)
      throws InterruptedException {
    CountDownLatch stopped = new CountDownLatch(1);
    stop.wakeWith(stopped::countDown);
    boolean embedded = !brokerFlags.hasBroker();
    try (RunWriter writer = data.startWriter((long) dataLimitMebibytes << 20);
        Dashboard dashboard = Dashboard.start(broker, exposure, null, writer, places)) {
      PrintWriter out = command.commandLine().getOut();
      out.println("Dashboard: " + dashboard.url() + elsewhere(exposure.address()));
      exposure
          .tls()
          .ifPresent(
              https ->
                  out.println(
                      "By HTTPS: https://"
                          + Ports.authority(exposure.address(), https.port())
                          + "/"));
      out.println(
          (embedded ? "Embedded broker: " : "Broker: ")
              + broker.url()
              + elsewhere(plainBrokerAddress()));
      out.println("Runs are stored in " + writer.store().file());
      if (!exposure.allowsControls()) {
        out.println("The controls are off, since other machines reach the page. Add --token-file.");
      } else if (!exposure.address().isLoopbackAddress() && exposure.tls().isEmpty()) {
        out.println(
            "Other machines cannot use the controls without HTTPS. Add --cert-file and --key-file.");
      }
      out.flush();
      dashboard.client().watchState(state -> log(state, stop));
      if (!stop.isRequested()) {
        stopped.await();
      }
    } catch (PortInUseException e) {
      throw new InputException(
          "port "
              + e.port()
              + " is in use, perhaps by another dashboard. Choose another with --port, or --port 0 for any free one",
          e);
    }
  }

  private static String elsewhere(InetAddress address) {
    return address.isAnyLocalAddress() ? " and on this machine's other addresses" : "";
  }

  private static void log(BrokerClient.State state, StopSignal stop) {
    if (state.connected()) {
      LOG.info("connected to the broker");
    } else if (state.fault() != null && !stop.isRequested()) {
      LOG.warn("the broker: {}", state.fault());
    }
  }

  private Exposure exposure() {
    InetAddress address = address("--listen", listen);
    Set<String> names = new HashSet<>();
    for (String name : allowedHosts) {
      if (!name.matches("[\\w-]+(\\.[\\w-]+)*")) {
        throw new InputException(
            "--allow-host must be a name such as lab.example, without http:// or a port");
      }
      names.add(name.toLowerCase(Locale.ROOT));
    }
    if (!address.isLoopbackAddress()) {
      String own = HostFacts.ofThisMachine().hostName().toLowerCase(Locale.ROOT);
      names.addAll(List.of(own, own + ".local"));
    }
    return new Exposure(
        address,
        PORT_FLAG.checkFlag(port),
        names,
        !allowedHosts.isEmpty(),
        Optional.ofNullable(tokenFile).map(DashboardCommand::readToken),
        tls.ofPage());
  }

  private static String readToken(Path file) {
    String token = Credentials.readSecret("--token-file", file, "token").strip();
    if (!token.matches("[ -~]{" + LEAST_TOKEN_LENGTH + "," + MOST_TOKEN_LENGTH + "}")) {
      throw new InputException(
          "--token-file: the token must have %s to %s ASCII characters. Make one with: openssl rand -hex 16"
              .formatted(LEAST_TOKEN_LENGTH, MOST_TOKEN_LENGTH));
    }
    return token;
  }

  private InetAddress plainBrokerAddress() {
    return tls.certificate().isPresent() ? Ports.LOOPBACK : address("--mqtt-listen", mqttListen);
  }

  private EmbeddedBroker startBroker() {
    InetAddress address = plainBrokerAddress();
    int wanted = MQTT_PORT_FLAG.checkFlag(Objects.requireNonNullElse(mqttPort, MQTT_PORT));
    if (wanted != 0 && wanted == port) {
      throw new InputException(
          "the page and the embedded broker cannot share port "
              + port
              + ". Change --port or --mqtt-port");
    }
    MqttSettings login =
        brokerFlags.settingsFor(URI.create("tcp://" + Ports.authority(address, wanted)));
    String username = login.username();
    Path passwordFile = login.passwordFile();
    try {
      if (username != null && passwordFile != null) {
        String password = Credentials.readSecret("--password-file", passwordFile, "password");
        return EmbeddedBroker.start(
            address,
            wanted,
            new Login(username, password, login.prefix()),
            data.brokerFolder(wanted));
      }
      if (username != null || !address("--mqtt-listen", mqttListen).equals(Ports.LOOPBACK)) {
        throw new InputException(
            "the embedded broker needs a whole login, unless it is on 127.0.0.1 and has none. Give --username and --password-file, and the same in each node file");
      }
      return EmbeddedBroker.start(address, wanted, null, data.brokerFolder(wanted));
    } catch (PortInUseException e) {
      throw new InputException(
          "port %s is in use. If a broker runs there, add --broker tcp://127.0.0.1:%s; else choose another with --mqtt-port"
              .formatted(wanted, wanted),
          e);
    }
  }

  private static InetAddress address(String flag, @Nullable String text) {
    if (text == null || text.equals("localhost")) {
      return Ports.LOOPBACK;
    }
    return Ports.literal(text)
        .orElseThrow(
            () ->
                new InputException(
                    flag
                        + " must be an IP address of this machine, without a port, or 0.0.0.0 for all"));
  }
}
