package org.d3sync.internal.lab.air;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.d3sync.internal.config.syntax.ScratchFolders;
import org.d3sync.internal.hal.HardwareException;
import org.jspecify.annotations.Nullable;

/** Child processes and their temporary folder. All go at {@link #close}, or when the JVM ends. */
public final class Children implements AutoCloseable {
  private static final long EXIT_SECONDS = 10;
  private static final int REMOVAL_ATTEMPTS = 5;

  public final Path folder;
  private final List<Process> processes = new CopyOnWriteArrayList<>();
  private final Thread hook = new Thread(this::cleanUp, "end-children");
  private boolean closed;

  /** Java sends only SIGTERM and SIGKILL. A shell that is already there sends others quickly. */
  private @Nullable Process shell;

  public Children() {
    // The hook comes first and waits for the folder, so that no signal falls between the two.
    synchronized (this) {
      try {
        Runtime.getRuntime().addShutdownHook(hook);
      } catch (IllegalStateException shuttingDown) {
        throw new HardwareException("a signal ended the run", shuttingDown);
      }
      folder = makeFolder();
    }
  }

  private Path makeFolder() {
    try {
      return Files.createTempDirectory("d3sync-test");
    } catch (IOException e) {
      closed = true;
      close();
      throw new HardwareException(
          "cannot make a folder in "
              + System.getProperty("java.io.tmpdir")
              + ". Check that it exists, is writable and has room",
          e);
    }
  }

  /** Writes a file into the folder. */
  public synchronized Path write(String name, String text) throws IOException {
    requireOpen();
    return Files.writeString(folder.resolve(name), text);
  }

  public synchronized Process start(List<String> command, Path log) throws IOException {
    requireOpen();
    if (shell == null) {
      shell = launch(List.of("/bin/sh"), folder.resolve("signals.log"));
    }
    return launch(command, log);
  }

  private void requireOpen() throws IOException {
    if (closed) {
      throw new IOException("the test is ending");
    }
  }

  private Process launch(List<String> command, Path log) throws IOException {
    Process process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    processes.add(process);
    return process;
  }

  /** Sends SIGSTOP or SIGCONT. */
  synchronized void setStopped(Process child, boolean stopped) {
    if (closed || shell == null || !child.isAlive()) {
      return;
    }
    try {
      String line = "kill -s " + (stopped ? "STOP " : "CONT ") + child.pid() + "\n";
      shell.getOutputStream().write(line.getBytes(StandardCharsets.US_ASCII));
      shell.getOutputStream().flush();
    } catch (IOException e) {
      throw new HardwareException(
          "the shell that stalls the nodes has ended. Run the test again", e);
    }
  }

  private synchronized void cleanUp() {
    if (closed) {
      return;
    }
    closed = true;
    processes.forEach(Process::destroyForcibly);
    for (Process process : processes) {
      process.onExit().completeOnTimeout(process, EXIT_SECONDS, TimeUnit.SECONDS).join();
    }
    // After a signal the working thread goes on, and may bind the air's socket between the listing
    // and the removal.
    for (int attempt = 0; attempt < REMOVAL_ATTEMPTS; attempt++) {
      if (ScratchFolders.remove(folder)) {
        return;
      }
    }
  }

  @Override
  public void close() {
    cleanUp();
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException shuttingDown) {
      // The hook finds nothing left to do.
    }
  }
}
