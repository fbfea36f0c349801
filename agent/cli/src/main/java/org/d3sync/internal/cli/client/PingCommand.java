package org.d3sync.internal.cli.client;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonFlag;
import org.d3sync.internal.cli.console.JsonOutput;
import org.d3sync.internal.cli.options.DurationConverter;
import org.d3sync.internal.cli.options.NodeIdConverter;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.control.AgentConnection;
import org.d3sync.internal.control.AgentUnavailableException;
import org.d3sync.internal.control.ControlClient;
import org.d3sync.internal.schema.State;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code d3sync ping}. */
@Command(
    name = "ping",
    header = "Send round trips over the air, and show their path.",
    description = "Each hop is shown with the share of beacons that arrive on it.",
    footer = "%nExample: d3sync ping 7 --count 10",
    exitCodeList = {"0:an echo came", "1:none did, or no agent answered", "2:bad usage or input"})
public final class PingCommand implements Callable<Integer> {
  private static final int DEFAULT_TIMEOUT_FRAMES = 110;
  private static final long MAX_TIMEOUT_MILLIS = 3_600_000;

  @Parameters(
      paramLabel = "ID",
      converter = NodeIdConverter.class,
      description = "The node to reach.")
  private int to;

  @Option(names = "--count", paramLabel = "N", description = "How many round trips (default: 3).")
  private int count = 3;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      converter = DurationConverter.class,
      description = "The wait for each (default: 110 frames).")
  private @Nullable Long timeoutNanos;

  @Mixin private JsonFlag json;
  @Mixin private final AgentAddress address = new AgentAddress();
  @Spec private CommandSpec spec;

  @Override
  public Integer call() {
    if (count < 1) {
      throw new InputException("--count must be 1 or more");
    }
    ControlClient client = new ControlClient(address.resolve().get());
    try (AgentConnection agent = client.connect()) {
      State state = client.state(SendCommand.ANSWER_NANOS);
      if (to == state.id()) {
        throw new InputException(to + " is this node itself. Name another");
      }
      long waitMillis =
          TimeUnit.NANOSECONDS.toMillis(
              timeoutNanos != null ? timeoutNanos : DEFAULT_TIMEOUT_FRAMES * state.frameNanos());
      return ping(agent, state.id(), Math.max(1, Math.min(MAX_TIMEOUT_MILLIS, waitMillis)));
    } catch (AgentUnavailableException e) {
      spec.commandLine().getErr().println("d3sync: " + e.getMessage());
      return ExitCode.FAILED;
    }
  }

  private int ping(AgentConnection agent, int ownId, long waitMillis)
      throws AgentUnavailableException {
    PrintWriter out = spec.commandLine().getOut();
    JsonObject request = AgentConnection.request("ping");
    request.addProperty("to", to);
    request.addProperty("timeout_ms", waitMillis);
    JsonArray replies = new JsonArray();
    int echoes = 0;
    while (replies.size() < count) {
      agent.write(request);
      JsonObject reply =
          agent.poll(TimeUnit.MILLISECONDS.toNanos(waitMillis) + SendCommand.ANSWER_NANOS);
      if (reply == null) {
        throw new AgentUnavailableException("the agent does not answer. See its log");
      }
      reply.remove("schema");
      replies.add(reply);
      echoes += reply.get("ok").getAsBoolean() ? 1 : 0;
      if (!json.isGiven()) {
        out.println(describe(reply, ownId));
        out.flush();
      }
    }
    if (json.isGiven()) {
      JsonObject document = new JsonObject();
      document.addProperty("schema", 1);
      document.addProperty("to", to);
      document.add("pings", replies);
      JsonOutput.print(out, document);
    } else {
      out.println(echoes + " of " + count + " came back");
    }
    return echoes > 0 ? ExitCode.GOOD : ExitCode.FAILED;
  }

  private String describe(JsonObject reply, int ownId) {
    if (!reply.get("ok").getAsBoolean()) {
      return "node " + to + ": " + reply.get("message").getAsString();
    }
    StringBuilder line =
        new StringBuilder(
            "node %d in %s: %d"
                .formatted(to, Durations.rounded(reply.get("round_trip_ns").getAsLong()), ownId));
    for (JsonElement each : reply.getAsJsonArray("path")) {
      JsonObject hop = each.getAsJsonObject();
      line.append(
          " > %s (%d %%)"
              .formatted(hop.get("id"), Math.round(100 * hop.get("delivery_ratio").getAsDouble())));
    }
    return line.toString();
  }
}
