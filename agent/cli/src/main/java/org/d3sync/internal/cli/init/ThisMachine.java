package org.d3sync.internal.cli.init;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.d3sync.internal.config.host.HostFacts;
import org.d3sync.internal.config.host.SocketPaths;
import org.d3sync.internal.config.syntax.TextFile;
import org.d3sync.internal.control.ControlClient;
import org.d3sync.internal.doctor.RadioSearch;
import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.linux.LinuxBoard;

/** The computer that this process runs on. */
final class ThisMachine implements Machine {
  private static final int MAX_INPUT_BYTES = 64 << 10;

  /** What a shell returns for a program that it cannot find. */
  private static final int NOT_FOUND = 127;

  private static final int SECOND_MILLIS = 1000;

  @Override
  public Path root() {
    return Path.of("/");
  }

  @Override
  public HostFacts facts() {
    return HostFacts.ofThisMachine();
  }

  @Override
  public boolean hasRunningAgent() {
    return new ControlClient(SocketPaths.forClient()).mayBeRunning();
  }

  @Override
  public List<RadioSearch.Hit> searchRadio() {
    try (Board board = LinuxBoard.open()) {
      return RadioSearch.on(board);
    }
  }

  @Override
  public Exit run(String... command) {
    try {
      Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
      process.getOutputStream().close();
      String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      return new Exit(process.waitFor(), output.strip());
    } catch (IOException e) {
      return new Exit(NOT_FOUND, String.valueOf(e.getMessage()));
    } catch (InterruptedException e) {
      throw interrupted();
    }
  }

  @Override
  public boolean isListening(int port) {
    try (Socket socket = new Socket()) {
      socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), SECOND_MILLIS);
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public void sleepOneSecond() {
    try {
      Thread.sleep(SECOND_MILLIS);
    } catch (InterruptedException e) {
      throw interrupted();
    }
  }

  private static SetupException interrupted() {
    Thread.currentThread().interrupt();
    return new SetupException("interrupted. Run the command again");
  }

  @Override
  public String readInput() {
    try {
      return TextFile.decode(System.in.readNBytes(MAX_INPUT_BYTES));
    } catch (IOException e) {
      throw new SetupException("cannot read the input: " + e.getMessage());
    }
  }
}
