package org.d3sync.internal.cli.setup;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.host.SocketPaths;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.control.ControlClient;
import org.d3sync.internal.doctor.Host;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.hal.SpiPort;
import org.d3sync.internal.hal.linux.BoardModel;
import org.d3sync.internal.hal.linux.DeviceChecks;
import org.d3sync.internal.hal.linux.HeaderUart;
import org.d3sync.internal.hal.linux.RealTimePriority;
import org.d3sync.internal.telemetry.BrokerProbe;

/** Answers the doctor's questions about the machine that this process runs on. */
record ThisHost(Path root) implements Host {
  @Override
  public String model() {
    return BoardModel.describe();
  }

  @Override
  public Device spi(SpiPort port) {
    return device(
        port.device(),
        () -> checks().requireSpi(port),
        () -> isForbidden(root.resolve(port.device().substring(1))));
  }

  @Override
  public Device gpio() {
    return device("/dev/gpiochip*", () -> checks().requireGpio(), this::isAnyGpioForbidden);
  }

  @Override
  public Device serial(String name) {
    return device(
        name,
        () -> checks().requireSerial(name),
        () -> isForbidden(HeaderUart.resolve(Path.of(name))));
  }

  /** A real radio may also be in the hands of a service, whose socket is in another place. */
  @Override
  public Optional<Path> runningAgent(NodeConfig node) {
    boolean isDefault = node.air() == null && node.socket().equals(SocketPaths.forAgent());
    return Optional.of(isDefault ? SocketPaths.forClient() : node.socket())
        .filter(socket -> new ControlClient(socket).mayBeRunning());
  }

  @Override
  public Optional<String> requestPriority() {
    return RealTimePriority.request();
  }

  @Override
  public Optional<BrokerProbe.Fault> brokerFault(MqttSettings broker, NodeConfig node) {
    return BrokerProbe.fault(broker, node, runningAgent(node).isPresent());
  }

  private DeviceChecks checks() {
    return DeviceChecks.in(root.resolve("dev"));
  }

  private static Device device(String name, Supplier<Path> check, BooleanSupplier forbidden) {
    try {
      return new Device(check.get().toString(), null, false);
    } catch (HardwareException e) {
      return new Device(
          name,
          e.getMessage(),
          !(e.getCause() instanceof InvalidPathException) && forbidden.getAsBoolean());
    }
  }

  private boolean isAnyGpioForbidden() {
    try (DirectoryStream<Path> chips = Files.newDirectoryStream(root.resolve("dev"), "gpiochip*")) {
      for (Path chip : chips) {
        if (isForbidden(chip)) {
          return true;
        }
      }
      return false;
    } catch (IOException e) {
      return false;
    }
  }

  private static boolean isForbidden(Path device) {
    return Files.exists(device) && !(Files.isReadable(device) && Files.isWritable(device));
  }

  @Override
  public Path uartMeantBy(Path device) {
    return HeaderUart.resolve(device);
  }
}
