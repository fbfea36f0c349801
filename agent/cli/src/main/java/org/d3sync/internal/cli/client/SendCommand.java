package org.d3sync.internal.cli.client;

import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.PipeSource;
import org.d3sync.internal.cli.console.Tally;
import org.d3sync.internal.cli.options.DurationConverter;
import org.d3sync.internal.cli.options.SizeConverter;
import org.d3sync.internal.cli.process.StopSignal;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.control.AgentConnection;
import org.d3sync.internal.control.AgentUnavailableException;
import org.d3sync.internal.control.ControlClient;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mailbox.Keeper;
import org.d3sync.internal.schema.State;
import org.d3sync.internal.transport.Message;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

/** {@code d3sync send}. */
@Command(
    name = "send",
    header = "Send a text or the standard input through the running agent.",
    description =
        "Ends when all of it has left the radio or, with --reliable, is acknowledged. With --keep it ends when all is on the agent's disk.",
    footer =
        "%nExamples:%n  d3sync send hello%n  d3sync send --to 7 --reliable --mark-end < photo.jpg",
    exitCodeList = {
      "0:all was sent, acknowledged or kept",
      "1:no agent answered, or not all was confirmed",
      "2:bad usage or input"
    })
public final class SendCommand implements Callable<Integer> {
  static final long ANSWER_NANOS = 10_000_000_000L;
  private static final long POLL_NANOS = 100_000_000;
  private static final long EXPLAIN_NANOS = 2_000_000_000L;

  @Parameters(
      arity = "0..1",
      paramLabel = "TEXT",
      description =
          "One message unless --size or --lines cuts it, in UTF-8, with no line end added."
              + " Default: the standard input.")
  private @Nullable String text;

  @Option(
      names = "--to",
      paramLabel = "ID",
      converter = ReceiverConverter.class,
      description =
          "The receiver, or 'gateway' for the nearest one. Default: all nodes; with --reliable, the only neighbour.")
  private @Nullable Integer to;

  @Option(names = "--reliable", description = "Repeat until acknowledged; keeps the order.")
  private boolean reliable;

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "The receiver's port, from 0 (default) to 255.")
  private @Nullable Integer port;

  @Option(
      names = "--hops",
      paramLabel = "N",
      description = "In a mesh, how far a broadcast goes. Default: everywhere.")
  private @Nullable Integer hops;

  @Option(
      names = "--expires",
      paramLabel = "TIME",
      converter = DurationConverter.class,
      description = "No program is given a message later than this after it was read.")
  private @Nullable Long expiryNanos;

  @Option(
      names = "--keep",
      paramLabel = "TIME",
      converter = DurationConverter.class,
      description =
          "Have the agent store each message, and try for so long, such as 24h. Prints a ticket for each, for 'd3sync fate'.")
  private @Nullable Long keepNanos;

  @Option(names = "--latest", description = "Each message replaces those that still wait.")
  private boolean latest;

  @Option(names = "--lines", description = "Make one message of each line, with its line end.")
  private boolean lines;

  @Option(
      names = "--size",
      paramLabel = "BYTES",
      converter = SizeConverter.class,
      description =
          "The longest message. Default: one packet; with --to, --reliable or --lines, "
              + Message.MAX_BYTES
              + ".")
  private @Nullable Long sizeBytes;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      converter = DurationConverter.class,
      description = "Give up if not all is confirmed after this long, such as 30s.")
  private @Nullable Long timeoutNanos;

  @Option(
      names = "--mark-end",
      description = "After the input, send its length and checksum, for 'recv --until-end'.")
  private boolean markEnd;

  @Mixin private final AgentAddress address = new AgentAddress();
  @ParentCommand private PipeSource parent;
  @Spec private CommandSpec spec;

  private final SendFeeder feeder = new SendFeeder();
  private final Tally confirmed = new Tally();
  private @Nullable String obstacleTold;

  @Override
  public Integer call() {
    reliable |= keepNanos != null;
    checkInput();
    ControlClient client = new ControlClient(address.resolve().get());
    try (StopSignal stop = new StopSignal();
        AgentConnection agent = client.connect()) {
      stop.exitWith(ExitCode.FAILED);
      chooseReceiver(client.state(ANSWER_NANOS));
      JsonObject request = AgentConnection.request("send");
      if (isForGateway()) {
        request.addProperty("to", NodeId.GATEWAY_WORD);
      } else {
        request.addProperty("to", to);
      }
      request.addProperty("reliable", reliable);
      request.addProperty("chained", reliable && !latest && keepNanos == null);
      addOptions(request);
      MessageSource source = source(agent.ask(AgentConnection.request("limits"), ANSWER_NANOS));
      feeder.start(markEnd ? MessageSource.marked(source) : source, request, agent);
      Optional<String> failure = awaitOutcomes(client, agent, stop);
      InputException fault = feeder.fault();
      if (failure.isEmpty() && fault == null) {
        return stop.exitWith(ExitCode.GOOD);
      }
      tell(failure.orElseGet(() -> Objects.requireNonNull(fault).getMessage()));
      tell(
          confirmed
              + confirmation()
              + (feeder.unconfirmed.isEmpty() ? "" : "; some of the rest may still arrive"));
      return failure.isPresent() ? ExitCode.FAILED : ExitCode.BAD_INPUT;
    } catch (AgentUnavailableException e) {
      tell(e.getMessage());
      return ExitCode.FAILED;
    }
  }

  private boolean isForGateway() {
    return to != null && to == NodeId.GATEWAY;
  }

  private String receiver() {
    return isForGateway() ? "a gateway" : "node " + to;
  }

  private String confirmation() {
    if (keepNanos != null) {
      return " kept for " + receiver();
    }
    return reliable ? " confirmed by " + receiver() : " confirmed as sent";
  }

  private void addOptions(JsonObject request) {
    if (latest) {
      request.addProperty("latest", true);
    }
    if (keepNanos != null) {
      request.addProperty("keep_ms", Math.max(1, TimeUnit.NANOSECONDS.toMillis(keepNanos)));
    }
    if (port != null) {
      request.addProperty("port", port);
    }
    if (hops != null) {
      request.addProperty("hops", hops);
    }
    if (expiryNanos != null) {
      request.addProperty("expires_ms", Math.max(1, TimeUnit.NANOSECONDS.toMillis(expiryNanos)));
    }
  }

  private void checkInput() {
    if (port != null) {
      PortFlag.checked(port);
    }
    if (hops != null && (hops < 1 || hops > Message.MAX_HOPS || to != null || reliable)) {
      throw new InputException(
          "--hops limits a broadcast to 1 to "
              + Message.MAX_HOPS
              + " hops, and cannot go with --to or --reliable");
    }
    if (keepNanos != null && (to == null || latest || keepNanos > Keeper.LONGEST.toNanos())) {
      throw new InputException(
          "--keep needs a receiver in --to and a time of up to %d days, and cannot go with --latest"
              .formatted(Keeper.LONGEST.toDays()));
    }
    if (latest && markEnd) {
      throw new InputException(
          "--latest may leave out parts of the input, so it cannot go with --mark-end");
    }
    if (sizeBytes != null && (sizeBytes < 1 || sizeBytes > Message.MAX_BYTES)) {
      throw new InputException("--size must be from 1 to " + Message.MAX_BYTES + " bytes");
    }
    // The JVM has put this character for the bytes that the locale does not know.
    if (text != null && text.indexOf('\uFFFD') >= 0) {
      throw new InputException(
          "TEXT is not valid in this locale. Set LC_ALL=C.UTF-8, or pipe it into 'd3sync send'");
    }
  }

  private void chooseReceiver(State state) {
    List<Integer> neighbours = SendObstacle.neighbours(state);
    String heard =
        neighbours.isEmpty()
            ? "hears no other yet"
            : "hears " + neighbours.stream().map(String::valueOf).collect(Collectors.joining(", "));
    if (to == null) {
      if (reliable && neighbours.size() != 1) {
        throw new InputException(
            "--reliable needs one receiver, and this node " + heard + ". Name it with --to ID");
      }
      to = reliable ? neighbours.get(0) : null;
    } else if (to == state.id()) {
      throw new InputException("--to " + to + " is this node itself. It " + heard);
    } else if (keepNanos == null
        && !isForGateway()
        && !neighbours.contains(to)
        && state.mesh() == null) {
      tell("node " + to + " is no neighbour; sending anyway. This node " + heard);
    }
  }

  private MessageSource source(JsonObject limits) {
    InputStream in = parent.pipes().in();
    int maxBytes = limits.get("message_bytes").getAsInt();
    if (text != null) {
      byte[] message = text.getBytes(StandardCharsets.UTF_8);
      if (!lines && sizeBytes == null) {
        if (message.length > maxBytes) {
          throw new InputException(
              "TEXT has %s bytes, and a message holds %s. Pipe it in, or cut it with --size"
                  .formatted(message.length, maxBytes));
        }
        return MessageSource.single(message);
      }
      in = new ByteArrayInputStream(message);
    }
    if (sizeBytes != null) {
      maxBytes = sizeBytes.intValue();
    } else if (to == null && !lines) {
      // A lost packet then costs only its own bytes.
      maxBytes = limits.get("broadcast_packet_bytes").getAsInt();
    }
    return lines ? MessageSource.lines(in, maxBytes) : MessageSource.pieces(in, maxBytes);
  }

  /** Returns why it ended before the input did, if so. */
  private Optional<String> awaitOutcomes(
      ControlClient client, AgentConnection agent, StopSignal stop) {
    long startNanos = System.nanoTime();
    long movedNanos = startNanos;
    long askedNanos = startNanos;
    try {
      while (!feeder.isFinished()) {
        long nowNanos = System.nanoTime();
        if (stop.isRequested()) {
          return Optional.of("interrupted");
        }
        if (timeoutNanos != null && nowNanos - startNanos >= timeoutNanos) {
          return Optional.of("not finished after " + Durations.format(timeoutNanos));
        }
        JsonObject reply = agent.poll(POLL_NANOS);
        if (reply != null) {
          if (isReplaced(reply)) {
            feeder.unconfirmed.remove();
          } else if (!reply.get("ok").getAsBoolean()) {
            return Optional.of(reply.get("message").getAsString());
          } else {
            confirmed.add(feeder.unconfirmed.remove());
            Optional.ofNullable(reply.get("ticket"))
                .ifPresent(spec.commandLine().getOut()::println);
          }
        }
        if (reply != null || feeder.unconfirmed.isEmpty()) {
          movedNanos = nowNanos;
          askedNanos = nowNanos;
        } else if (nowNanos - askedNanos >= EXPLAIN_NANOS) {
          askedNanos = nowNanos;
          explainWait(client, nowNanos - movedNanos);
        }
      }
      return Optional.empty();
    } catch (AgentUnavailableException e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
  }

  private boolean isReplaced(JsonObject reply) {
    return latest && new JsonPrimitive("replaced").equals(reply.get("outcome"));
  }

  private void explainWait(ControlClient client, long waitedNanos) {
    Optional<String> obstacle;
    try {
      State state = client.state(EXPLAIN_NANOS);
      obstacle =
          keepNanos != null
              ? Optional.of(
                  "the agent's store"
                      + (state.alarm() == null ? "" : ". The node " + state.alarm()))
              : SendObstacle.of(state, reliable && !isForGateway() ? to : null, waitedNanos);
    } catch (AgentUnavailableException e) {
      obstacle = Optional.of("the agent: " + e.getMessage());
    }
    if (obstacle.isPresent() && !obstacle.get().equals(obstacleTold)) {
      obstacleTold = obstacle.get();
      tell("waiting for " + obstacleTold);
    }
  }

  private void tell(@Nullable String message) {
    spec.commandLine().getErr().println("d3sync: " + message);
  }
}
