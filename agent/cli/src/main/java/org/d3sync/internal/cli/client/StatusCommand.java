package org.d3sync.internal.cli.client;

import com.google.gson.JsonObject;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonOutput;
import org.d3sync.internal.cli.options.DurationConverter;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.control.AgentUnavailableException;
import org.d3sync.internal.control.ControlClient;
import org.d3sync.internal.schema.State;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Shows what a running agent is doing. */
@Command(
    name = "status",
    description = "Show what the agent on this host is doing.",
    exitCodeList = {
      "0:the agent answered and, if asked to wait, has settled",
      "1:no agent answered, or it did not settle in time",
      "2:bad usage or input"
    })
public final class StatusCommand implements Callable<Integer> {
  private static final long ANSWER_NANOS = 3_000_000_000L;
  private static final long POLL_NANOS = 100_000_000;

  @Option(names = "--json", description = "Print the state as on the MQTT topic.")
  private boolean json;

  @Option(
      names = "--wait-settled",
      paramLabel = "TIME",
      converter = DurationConverter.class,
      description = "Wait this long, such as 60s, for the agent to appear and its ring to settle.")
  private @Nullable Long waitNanos;

  @Mixin private final AgentAddress address = new AgentAddress();

  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws InterruptedException {
    Supplier<Path> socket = address.resolve();
    long deadlineNanos = System.nanoTime() + (waitNanos == null ? 0 : waitNanos);
    while (true) {
      boolean lastTry = deadlineNanos - System.nanoTime() <= 0;
      try {
        ControlClient client = new ControlClient(socket.get());
        JsonObject document = client.stateJson(ANSWER_NANOS);
        State state = client.read(document);
        if (waitNanos == null || state.settled()) {
          print(document, state);
          return ExitCode.GOOD;
        }
        if (lastTry) {
          print(document, state);
          return fail(
              "not settled after "
                  + Durations.format(waitNanos)
                  + ": "
                  + StatusText.obstacle(state));
        }
      } catch (AgentUnavailableException e) {
        if (deadlineNanos - System.nanoTime() <= 0) {
          return fail(e.getMessage());
        }
      }
      TimeUnit.NANOSECONDS.sleep(Math.min(POLL_NANOS, deadlineNanos - System.nanoTime()));
    }
  }

  private void print(JsonObject document, State state) {
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      JsonOutput.print(out, document);
    } else {
      StatusText.print(out, state);
    }
  }

  private int fail(@Nullable String message) {
    spec.commandLine().getErr().println("d3sync: " + message);
    return ExitCode.FAILED;
  }
}
