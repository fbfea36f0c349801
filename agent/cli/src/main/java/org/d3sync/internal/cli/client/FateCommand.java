package org.d3sync.internal.cli.client;

import com.google.gson.JsonObject;
import java.util.List;
import java.util.concurrent.Callable;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.control.AgentConnection;
import org.d3sync.internal.control.AgentUnavailableException;
import org.d3sync.internal.control.ControlClient;
import org.d3sync.internal.mailbox.Keeper;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code d3sync fate}. */
@Command(
    name = "fate",
    header = "Show what has become of messages that were sent with --keep.",
    description =
        "The agent knows those that still wait, and the last " + Keeper.MAX_FATES + " fates.",
    footer = "%nExample: d3sync fate --wait $(d3sync send --to 7 --keep 24h hello)",
    exitCodeList = {
      "0:each is delivered, or still kept",
      "1:one has failed or is unknown, or no agent answered",
      "2:bad usage or input"
    })
public final class FateCommand implements Callable<Integer> {
  private static final long FOREVER_NANOS = Long.MAX_VALUE / 2;

  @Parameters(arity = "1..*", paramLabel = "TICKET", description = "What 'send --keep' printed.")
  private List<Long> tickets;

  @Option(names = "--wait", description = "Wait until each has its fate.")
  private boolean waits;

  @Option(names = "--json", description = "Print one line of JSON for each ticket.")
  private boolean json;

  @Mixin private final AgentAddress address = new AgentAddress();
  @Spec private CommandSpec spec;

  @Override
  public Integer call() {
    if (tickets.stream().anyMatch(ticket -> ticket < 1)) {
      throw new InputException("a TICKET is a number above 0, as 'd3sync send --keep' prints it");
    }
    try (AgentConnection agent = new ControlClient(address.resolve().get()).connect()) {
      boolean isAllWell = true;
      for (long ticket : tickets) {
        isAllWell &= show(agent, ticket);
      }
      return isAllWell ? ExitCode.GOOD : ExitCode.FAILED;
    } catch (AgentUnavailableException e) {
      spec.commandLine().getErr().println("d3sync: " + e.getMessage());
      return ExitCode.FAILED;
    }
  }

  private boolean show(AgentConnection agent, long ticket) throws AgentUnavailableException {
    JsonObject request = AgentConnection.request("fate");
    request.addProperty("ticket", ticket);
    request.addProperty("wait", waits);
    agent.write(request);
    JsonObject reply = agent.poll(waits ? FOREVER_NANOS : SendCommand.ANSWER_NANOS);
    if (reply == null) {
      throw new AgentUnavailableException("the agent does not answer. See its log");
    }
    boolean isWell = reply.get("ok").getAsBoolean();
    String words =
        isWell
            ? reply.get("outcome").getAsString()
            : reply.get("error").getAsString() + ": " + reply.get("message").getAsString();
    spec.commandLine().getOut().println(json ? reply.toString() : ticket + " " + words);
    return isWell && !(waits && words.equals("kept"));
  }
}
