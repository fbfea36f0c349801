package org.d3sync.internal.control;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.Series;
import org.d3sync.internal.mailbox.Subscription;
import org.jspecify.annotations.Nullable;

/** One client's connection. Requests may run ahead; the replies keep their order. */
final class ClientHandler {
  private static final int MAX_REPLIES_DUE = 1024;

  /** How long it attends to an outcome, or to room in the outbox, before it looks at the rest. */
  private static final Duration TURN = Duration.ofMillis(20);

  private static final long PROBE_NANOS = 2_000_000_000L;

  private final LineChannel lines;
  private final Requests requests;
  private final Mailbox mailbox;
  private final Series chain = new Series();
  private final Deque<CompletableFuture<JsonObject>> due = new ArrayDeque<>();
  private long timeoutNanos;
  private long wroteNanos = System.nanoTime();

  ClientHandler(LineChannel lines, Requests requests, Mailbox mailbox, long idleNanos) {
    this.lines = lines;
    this.requests = requests;
    this.mailbox = mailbox;
    timeoutNanos = idleNanos;
  }

  /** Returns when there is nothing more to say, and throws if the client leaves first. */
  void run() throws IOException, InterruptedException {
    try {
      String line = nextLine();
      while (line != null && (line.isBlank() || answer(line))) {
        line = nextLine();
      }
    } catch (ProtocolException e) {
      reply(
          Requests.error("too_long", "the limit is " + ControlServer.MAX_REQUEST_BYTES + " bytes"));
    }
    drain();
  }

  private @Nullable String nextLine() throws IOException, InterruptedException {
    while (true) {
      writeReady();
      if (due.isEmpty()) {
        return lines.read(timeoutNanos);
      }
      if (due.size() >= MAX_REPLIES_DUE) {
        awaitOldest();
        continue;
      }
      try {
        return lines.read(0);
      } catch (SocketTimeoutException noRequestYet) {
        awaitOldest();
      }
    }
  }

  /** Returns whether the connection takes further requests. */
  private boolean answer(String line) throws IOException, InterruptedException {
    try {
      Request request = Requests.read(line);
      if (!Requests.isOfThisSchema(request)) {
        reply(Requests.error("unknown_schema", "this agent speaks schema " + Requests.SCHEMA));
        return true;
      }
      switch (request.verb()) {
        case "status" -> reply(requests.status());
        case "limits" -> {
          beginData();
          reply(requests.limits());
        }
        case "time" -> {
          beginData();
          drain();
          reply(requests.time(mailbox.clock()));
        }
        case "send" -> send(SendRequest.of(request, chain));
        case "fate" -> {
          beginData();
          due.add(FateRequest.of(request).serve(mailbox.keeper()));
        }
        case "ping" -> {
          beginData();
          drain();
          reply(PingRequest.of(request).serve(mailbox));
        }
        case "receive" -> {
          receive(ReceiveRequest.of(request));
          return false;
        }
        default ->
            reply(
                Requests.error(
                    "unknown_request",
                    "this agent knows these requests: status, limits, send, fate, receive, ping, time"));
      }
    } catch (InputException e) {
      reply(Requests.error("bad_request", String.valueOf(e.getMessage())));
    }
    return true;
  }

  /** A pipe may be silent for days. */
  private void beginData() {
    timeoutNanos = LineChannel.FOREVER_NANOS;
  }

  private void send(SendRequest request) throws IOException, InterruptedException {
    beginData();
    Optional<CompletableFuture<JsonObject>> outcome = request.offer(mailbox, Duration.ZERO);
    while (outcome.isEmpty() && request.waitsForRoom()) {
      writeReady();
      probe();
      outcome = request.offer(mailbox, TURN);
    }
    outcome.ifPresentOrElse(due::add, () -> reply(request.queueFull(mailbox)));
  }

  private void receive(ReceiveRequest request) throws IOException, InterruptedException {
    beginData();
    drain();
    try (Subscription subscription = mailbox.subscribe(request.port())) {
      lines.write(requests.receiving(), timeoutNanos);
      request.serve(subscription, lines);
    }
  }

  private void reply(JsonObject reply) {
    due.add(CompletableFuture.completedFuture(reply));
  }

  private void drain() throws IOException, InterruptedException {
    for (writeReady(); !due.isEmpty(); writeReady()) {
      awaitOldest();
    }
  }

  private void writeReady() throws IOException {
    while (!due.isEmpty() && due.getFirst().isDone()) {
      lines.write(due.removeFirst().join(), timeoutNanos);
      wroteNanos = System.nanoTime();
    }
  }

  private void awaitOldest() throws IOException, InterruptedException {
    try {
      due.getFirst().get(TURN.toNanos(), TimeUnit.NANOSECONDS);
    } catch (TimeoutException notYet) {
      probe();
    } catch (ExecutionException e) {
      throw new IllegalStateException(e);
    }
  }

  /** An outcome may never come, and a client that has left must not keep its place until then. */
  private void probe() throws IOException {
    if (System.nanoTime() - wroteNanos >= PROBE_NANOS) {
      lines.probe();
      wroteNanos = System.nanoTime();
    }
  }
}
