package org.d3sync.internal.cli.init;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.doctor.RadioWiring;
import org.d3sync.internal.hal.SpiPort;

/** Turns on a Pi's SPI bus or UART, in the same block of {@code config.txt} as the playbook. */
final class BootSettings {
  private static final String BEGIN = "# BEGIN d3sync\n";
  private static final String END = "# END d3sync\n";
  private static final Pattern BLOCK =
      Pattern.compile("(?ms)^# BEGIN d3sync\\R.*?^# END d3sync(\\R|\\z)");
  private static final Pattern CONSOLE = Pattern.compile("console=(serial0|ttyAMA0|ttyS0)\\S* ?");
  private static final Set<String> HEADER_UARTS =
      Set.of("/dev/serial0", "/dev/ttyAMA0", "/dev/ttyS0");

  /**
   * Up to the Pi 4, Bluetooth has the good UART, and the header one that follows the core clock.
   */
  private static final String UART =
      """
      enable_uart=1
      [pi3]
      dtoverlay=disable-bt
      [pi4]
      dtoverlay=disable-bt
      [pi02]
      dtoverlay=disable-bt
      [pi5]
      dtparam=uart0=on
      [all]
      """;

  private final Machine machine;
  private final FileInstaller files;
  private final Path folder;

  private BootSettings(Machine machine, FileInstaller files, Path folder) {
    this.machine = machine;
    this.files = files;
    this.folder = folder;
  }

  /** Returns nothing on a machine that is not a Pi. */
  static Optional<BootSettings> of(Machine machine, FileInstaller files) {
    return Stream.of("boot/firmware", "boot")
        .map(machine.root()::resolve)
        .filter(folder -> Files.exists(folder.resolve("config.txt")))
        .findFirst()
        .map(folder -> new BootSettings(machine, files, folder));
  }

  /** Turns SPI bus 0 on until the next boot, where Raspberry Pi OS's {@code dtparam} can. */
  void startSpi() {
    if (!exists("/dev/spidev0.0") && machine.run("dtparam", "spi=on").succeeded()) {
      machine.run("udevadm", "settle");
    }
  }

  /** Turns the radio's bus on for good, and returns whether that takes a reboot. */
  boolean enable(RadioWiring wiring) {
    SpiPort spi = wiring.spi();
    if (spi != null) {
      boolean changed = writeBlock(spiLine(spi));
      if (spi.bus() == 0) {
        startSpi();
      }
      return changed && !exists(spi.device());
    }
    if (!HEADER_UARTS.contains(wiring.device())) {
      return false;
    }
    boolean changed = writeBlock(UART);
    Path cmdline = folder.resolve("cmdline.txt");
    return (Files.exists(cmdline) && write(cmdline, CONSOLE.matcher(read(cmdline)).replaceAll("")))
        || changed;
  }

  private static String spiLine(SpiPort spi) {
    if (spi.chipSelect() == 2 && spi.bus() != 1 && spi.bus() != 2) {
      throw new InputException("only SPI buses 1 and 2 have a chip select 2. Set spi_cs to 0 or 1");
    }
    return spi.bus() == 0
        ? "dtparam=spi=on\n"
        : "dtoverlay=spi%d-%dcs\n".formatted(spi.bus(), spi.chipSelect() + 1);
  }

  private boolean writeBlock(String lines) {
    Path config = folder.resolve("config.txt");
    String old = read(config);
    String block = BEGIN + "[all]\n" + lines + END;
    Matcher earlier = BLOCK.matcher(old);
    return write(
        config,
        earlier.find()
            ? earlier.replaceFirst(block)
            : old + (old.isEmpty() || old.endsWith("\n") ? "" : "\n") + block);
  }

  private boolean write(Path file, String text) {
    return files.write(file, text, FileInstaller.Readers.ALL);
  }

  private boolean exists(String device) {
    return Files.exists(machine.root().resolve(device.substring(1)));
  }

  private static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new SetupException(
          "cannot read %s as UTF-8 text (%s). Mend it, then run the command again"
              .formatted(file, e));
    }
  }
}
