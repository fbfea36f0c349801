package org.d3sync.internal.cli.client;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Base64;
import java.util.concurrent.Callable;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.PipeSource;
import org.d3sync.internal.cli.console.Pipes;
import org.d3sync.internal.cli.console.Plural;
import org.d3sync.internal.cli.console.Tally;
import org.d3sync.internal.cli.console.Terminal;
import org.d3sync.internal.cli.options.DurationConverter;
import org.d3sync.internal.cli.options.NodeIdConverter;
import org.d3sync.internal.cli.options.SizeConverter;
import org.d3sync.internal.cli.process.StopSignal;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.control.AgentConnection;
import org.d3sync.internal.control.AgentUnavailableException;
import org.d3sync.internal.control.ControlClient;
import org.d3sync.internal.transport.Delivery;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

/** {@code d3sync recv}. */
@Command(
    name = "recv",
    header = "Write what the running agent receives to the standard output.",
    description = "Writes the messages' bytes as they are, and names missed messages on stderr.",
    footer =
        "%nExamples:%n  d3sync recv --json%n  d3sync recv --from 3 --delivery reliable --until-end > photo.jpg",
    exitCodeList = {
      "0:nothing was missed",
      "1:something was missed, less came than was asked for, or no agent answered",
      "2:bad usage or input"
    })
public final class RecvCommand implements Callable<Integer> {
  private static final long POLL_NANOS = 100_000_000;
  private static final int SEQUENCE_MASK = 0xFFFF;
  private static final String NO_END = "the end mark has not come, so the output is incomplete";

  @Option(
      names = "--from",
      paramLabel = "ID",
      converter = NodeIdConverter.class,
      description = "Take only this node's messages.")
  private @Nullable Integer from;

  @Option(
      names = "--delivery",
      paramLabel = "KIND",
      description = "Take only messages sent in this way: broadcast, addressed or reliable.")
  private @Nullable Delivery delivery;

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "Take the messages of this port, from 0 (default) to 255.")
  private @Nullable Integer port;

  @Option(names = "--json", description = "Print one line of JSON for each message.")
  private boolean json;

  @Option(names = "--count", paramLabel = "N", description = "End after N messages.")
  private @Nullable Long maxMessages;

  @Option(
      names = "--bytes",
      paramLabel = "N",
      converter = SizeConverter.class,
      description = "End after N bytes, such as 4096 or 100KiB.")
  private @Nullable Long maxBytes;

  @Option(
      names = "--idle",
      paramLabel = "TIME",
      converter = DurationConverter.class,
      description = "End at a pause this long, such as 10s, once something has come.")
  private @Nullable Long idleNanos;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      converter = DurationConverter.class,
      description = "Give up if it has not ended after this long.")
  private @Nullable Long timeoutNanos;

  @Option(
      names = "--until-end",
      description =
          "End at the mark of 'send --mark-end', and check the length and checksum in it.")
  private boolean untilEnd;

  @Mixin private final AgentAddress address = new AgentAddress();
  @ParentCommand private PipeSource parent;
  @Spec private CommandSpec spec;

  private final Tally received = new Tally();
  private final EndMark written = new EndMark();
  private long missed;
  private long cutBytes;
  private @Nullable String firstSource;
  private boolean toldOfMixing;
  private boolean midLine;

  @Override
  public Integer call() {
    if ((maxMessages != null && maxMessages < 1) || (maxBytes != null && maxBytes < 1)) {
      throw new InputException("--count and --bytes must be 1 or more");
    }
    if (untilEnd && (maxMessages != null || maxBytes != null)) {
      throw new InputException(
          "--until-end ends at the sender's mark. Leave out --count and --bytes");
    }
    ControlClient client = new ControlClient(address.resolve().get());
    JsonObject request = AgentConnection.request("receive");
    request.addProperty("from", from);
    if (port != null) {
      request.addProperty("port", PortFlag.checked(port));
    }
    request.addProperty("delivery", delivery == null ? null : delivery.key());
    request.addProperty("count", maxMessages);
    request.addProperty("bytes", maxBytes);
    request.addProperty("confirm", true);
    try (StopSignal stop = new StopSignal();
        AgentConnection agent = client.connect()) {
      JsonObject reply = agent.ask(request, SendCommand.ANSWER_NANOS);
      stop.wakeWith(Thread.currentThread()::interrupt);
      tell("receiving as node " + reply.get("id"));
      return stop.exitWith(receive(agent, stop));
    } catch (AgentUnavailableException e) {
      tell(e.getMessage());
      return ExitCode.FAILED;
    }
  }

  private int receive(AgentConnection agent, StopSignal stop) {
    String failure;
    boolean cutShort = false;
    try {
      failure = copy(agent, stop);
    } catch (AgentUnavailableException e) {
      failure = e.getMessage();
    } catch (IOException e) {
      cutShort = Pipes.isClosedPipe(e);
      failure = Pipes.cannotWrite(e);
    }
    if (cutShort) {
      tell(
          "the reader closed the pipe after "
              + received
              + " had been written. Those that it did not read are lost; to take only some, use --count");
    }
    if (untilEnd && stop.isRequested()) {
      failure = NO_END;
    }
    cutShort = cutShort || (stop.isRequested() && !untilEnd);
    boolean failed = failure != null && !cutShort;
    if (failed) {
      tell(failure);
    }
    if (cutBytes > 0) {
      tell("--bytes has cut " + Plural.of(cutBytes, "byte") + " off the last message");
    }
    if (!cutShort || missed > 0) {
      tell("received " + received + ", missed " + Plural.of(missed, "message"));
    }
    return failed || missed > 0 ? ExitCode.FAILED : ExitCode.GOOD;
  }

  /** Returns why it ended too early, or null. */
  private @Nullable String copy(AgentConnection agent, StopSignal stop)
      throws AgentUnavailableException, IOException {
    long startNanos = System.nanoTime();
    long latestNanos = startNanos;
    while (!stop.isRequested() && !hasAll()) {
      if (timeoutNanos != null && System.nanoTime() - startNanos >= timeoutNanos) {
        return "not finished after " + Durations.format(timeoutNanos);
      }
      JsonObject line = agent.poll(POLL_NANOS);
      if (line != null && untilEnd && EndMark.isMark(content(line))) {
        confirm(agent);
        return written.mismatch(content(line));
      }
      if (line != null) {
        switch (line.get("type").getAsString()) {
          case "message" -> write(line);
          case "gap" -> reportGap(line);
          default -> {} // From a newer agent.
        }
        confirm(agent);
        latestNanos = System.nanoTime();
      } else if (idleNanos != null
          && received.messages() + missed > 0
          && System.nanoTime() - latestNanos >= idleNanos) {
        if (untilEnd) {
          return NO_END;
        }
        return maxMessages == null && maxBytes == null ? null : "less came than was asked for";
      }
    }
    return null;
  }

  /** Until this, the agent keeps the arrival for the next reader. */
  private void confirm(AgentConnection agent) {
    agent.write(new JsonObject());
  }

  private static byte[] content(JsonObject line) {
    return line.has("base64")
        ? Base64.getDecoder().decode(line.get("base64").getAsString())
        : new byte[0];
  }

  private boolean hasAll() {
    return (maxMessages != null && received.messages() >= maxMessages)
        || (maxBytes != null && received.bytes() >= maxBytes);
  }

  private void write(JsonObject message) throws IOException {
    byte[] content = content(message);
    if (!json && maxBytes != null && received.bytes() + content.length > maxBytes) {
      cutBytes = received.bytes() + content.length - maxBytes;
      content = Arrays.copyOf(content, (int) (maxBytes - received.bytes()));
    }
    if (!json) {
      noteSource(
          message.get("delivery").getAsString() + " messages from node " + message.get("from"));
      midLine = content.length == 0 ? midLine : content[content.length - 1] != '\n';
    }
    parent.pipes().out().write(json ? (message + "\n").getBytes(StandardCharsets.UTF_8) : content);
    received.add(content.length);
    written.add(content);
  }

  /** Bare bytes do not show where they came from, so a stray message would spoil a file unseen. */
  private void noteSource(String source) {
    if (firstSource == null) {
      firstSource = source;
    } else if (!toldOfMixing && !source.equals(firstSource)) {
      toldOfMixing = true;
      tell(
          "the output mixes %s with %s. For a file, choose with --from and --delivery"
              .formatted(firstSource, source));
    }
  }

  private void reportGap(JsonObject gap) {
    int count = gap.get("count").getAsInt();
    int first = gap.get("seq").getAsInt();
    missed += count;
    tell(
        "missed %s from node %s: seq %s%s"
            .formatted(
                Plural.of(count, gap.get("delivery").getAsString() + " message"),
                gap.get("from"),
                first,
                count == 1 ? "" : " to " + ((first + count - 1) & SEQUENCE_MASK)));
  }

  private void tell(@Nullable String message) {
    String lineEnd = midLine && Terminal.showsOutput() ? "\n" : "";
    midLine = false;
    spec.commandLine().getErr().println(lineEnd + "d3sync: " + message);
  }
}
