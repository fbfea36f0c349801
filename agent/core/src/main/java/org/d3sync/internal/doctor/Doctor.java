package org.d3sync.internal.doctor;

import static org.d3sync.internal.doctor.Finding.Status.FAIL;
import static org.d3sync.internal.doctor.Finding.Status.OK;
import static org.d3sync.internal.doctor.Finding.Status.SKIPPED;
import static org.d3sync.internal.doctor.Finding.Status.WARN;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.doctor.Finding.Status;
import org.d3sync.internal.doctor.Finding.Topic;
import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.telemetry.BrokerProbe;
import org.jspecify.annotations.Nullable;

/** One examination. It reports exactly one finding for each topic, in order. */
public final class Doctor {
  /** Told of each result as it comes. */
  public interface Listener {
    void found(Finding finding);

    /** Says why the next result takes a while. */
    void progress(String text);
  }

  private static final String NAME_A_RADIO =
      "no radio is named. Give --config FILE, or --board NAME from `d3sync boards`";

  private final Host host;
  private final @Nullable NodeConfig node;
  private final Listener listener;

  /** Why the radio must be left alone. */
  private @Nullable String obstacle;

  /** Without a node, only the machine is checked. */
  public Doctor(Host host, @Nullable NodeConfig node, Listener listener) {
    this.host = host;
    this.node = node;
    this.listener = listener;
  }

  /** Runs all checks on the calling thread, and closes the board. */
  public void examine(Supplier<Board> boards, TransmitPolicy policy) {
    Board board;
    try {
      board = boards.get();
    } catch (HardwareException e) {
      report(Topic.BOARD, FAIL, sentence(e));
      skip("needs the board", EnumSet.range(Topic.DEVICES, Topic.TRANSMISSION));
      checkBroker();
      return;
    }
    try (board) {
      report(Topic.BOARD, OK, host.model() + (node == null ? "" : ", preset " + node.board()));
      if (node == null) {
        skip("no radio is named", EnumSet.range(Topic.DEVICES, Topic.AGENT));
      } else {
        checkAccess(node);
      }
      Optional<String> refusal = host.requestPriority();
      report(
          Topic.PRIORITY,
          refusal.isPresent() ? WARN : OK,
          refusal.orElse("real-time priority is allowed"));
      listener.found(TimerCheck.run(board.timer(), node));
      if (node == null) {
        report(Topic.CHIP, SKIPPED, NAME_A_RADIO);
        report(Topic.TRANSMISSION, SKIPPED, "no radio is named");
      } else if (obstacle != null) {
        skip(obstacle, EnumSet.of(Topic.CHIP, Topic.TRANSMISSION));
      } else {
        new RadioChecks(board, node.radio(), policy, listener).run();
      }
    }
    checkBroker();
  }

  /**
   * Runs only the checks that must pass before the radio is touched.
   *
   * @throws HardwareException at the first that does not
   */
  public static void requireFreeRadio(Host host, NodeConfig node) {
    Listener strict =
        new Listener() {
          @Override
          public void found(Finding finding) {
            if (finding.status() == FAIL || finding.status() == WARN) {
              throw new HardwareException(finding.detail());
            }
          }

          @Override
          public void progress(String text) {}
        };
    new Doctor(host, node, strict).checkAccess(node);
  }

  private void checkAccess(NodeConfig config) {
    if (config.air() != null) {
      skip("the board is simulated", EnumSet.range(Topic.DEVICES, Topic.SERIAL_CONSOLE));
    } else {
      RadioWiring wiring = RadioWiring.of(config.radio());
      checkDevices(wiring);
      checkConsole(wiring.serial());
    }
    Optional<Path> agent = host.runningAgent(config);
    if (agent.isPresent()) {
      obstacle = "an agent has the radio";
      report(
          Topic.AGENT,
          WARN,
          "an agent is running at %s. Stop it to test the radio, or ask it with `d3sync status`."
              .formatted(agent.get()));
    } else {
      report(Topic.AGENT, OK, "none is running at " + config.socket());
    }
  }

  private void checkDevices(RadioWiring wiring) {
    List<Host.Device> devices = new ArrayList<>();
    Optional.ofNullable(wiring.spi()).map(host::spi).ifPresent(devices::add);
    Optional.ofNullable(wiring.serial()).map(host::serial).ifPresent(devices::add);
    if (!wiring.pins().isEmpty()) {
      devices.add(host.gpio());
    }
    String names = devices.stream().map(Host.Device::name).collect(Collectors.joining(", "));
    String missing = faults(devices, false);
    String forbidden = faults(devices, true);
    report(Topic.DEVICES, missing.isEmpty() ? OK : FAIL, missing.isEmpty() ? names : missing);
    if (!forbidden.isEmpty()) {
      obstacle = "needs permission for the devices";
      report(Topic.PERMISSIONS, FAIL, forbidden);
    } else if (!missing.isEmpty()) {
      obstacle = "needs the devices";
      report(Topic.PERMISSIONS, SKIPPED, obstacle);
    } else {
      report(Topic.PERMISSIONS, OK, "this user may open them");
    }
  }

  private static String faults(List<Host.Device> devices, boolean forbidden) {
    return devices.stream()
        .filter(device -> device.forbidden() == forbidden)
        .flatMap(device -> Stream.ofNullable(device.fault()))
        .collect(Collectors.joining(" "));
  }

  private void checkConsole(@Nullable String serial) {
    if (serial == null) {
      report(Topic.SERIAL_CONSOLE, SKIPPED, "the radio is not on a UART");
      return;
    }
    Finding finding = SerialConsole.check(host.root(), serial, host::uartMeantBy);
    if (finding.failed()) {
      obstacle = "a console has the UART";
    }
    listener.found(finding);
  }

  private void checkBroker() {
    MqttSettings broker = node == null ? null : node.mqtt();
    if (node == null || broker == null) {
      report(Topic.BROKER, SKIPPED, "no [mqtt] table names one");
      return;
    }
    Optional<BrokerProbe.Fault> fault = host.brokerFault(broker, node);
    String login = broker.username() == null ? "without a login" : "as " + broker.username();
    report(
        Topic.BROKER,
        fault.map(found -> found.loggedIn() ? WARN : FAIL).orElse(OK),
        broker.url() + ": " + fault.map(BrokerProbe.Fault::text).orElse("connected " + login));
  }

  private void skip(String why, Set<Topic> topics) {
    topics.forEach(topic -> report(topic, SKIPPED, why));
  }

  private void report(Topic topic, Status status, String detail) {
    listener.found(new Finding(topic, status, detail));
  }

  /** Returns the message with a full stop, so that more can follow it. */
  static String sentence(HardwareException e) {
    String message = String.valueOf(e.getMessage());
    return message.endsWith(".") ? message : message + ".";
  }
}
