package org.d3sync;

import java.io.IOException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.mailbox.Endpoints;
import org.d3sync.internal.mailbox.Keeper;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.Outgoing;
import org.d3sync.internal.mailbox.ProgramHost;
import org.d3sync.internal.mailbox.Subscription;
import org.d3sync.internal.routing.Port;

/** Puts a mailbox into the API's terms, and keeps a program's code from holding it up. */
final class MailboxAdapter {
  static {
    Endpoints.register((mailbox, host) -> new MailboxAdapter(mailbox, host).endpoint());
  }

  final ProgramHost host;
  private final Mailbox mailbox;

  // Guarded by this.
  private final Map<WindowListener, LongConsumer> listeners = new HashMap<>();
  private final Map<TurnListener, LongConsumer> turnListeners = new HashMap<>();
  private final Map<Integer, Subscription> subscriptions = new HashMap<>();
  private final Map<Integer, ArrivalFeed> feeds = new HashMap<>();

  MailboxAdapter(Mailbox mailbox, ProgramHost host) {
    this.mailbox = mailbox;
    this.host = host;
  }

  Endpoint endpoint() {
    return new PortEndpoint(this, Port.DEFAULT, UnaryOperator.identity());
  }

  /** Returns nothing if the queue stayed full. */
  Optional<CompletableFuture<Fate>> offer(
      Delivery delivery, int receiverId, byte[] bytes, Duration timeout)
      throws InterruptedException {
    return offer(delivery, receiverId, bytes, timeout, UnaryOperator.identity());
  }

  Optional<CompletableFuture<Fate>> offer(
      Delivery delivery,
      int receiverId,
      byte[] bytes,
      Duration timeout,
      UnaryOperator<Outgoing> options)
      throws InterruptedException {
    Objects.requireNonNull(bytes, "bytes");
    try {
      Outgoing message = options.apply(Outgoing.of(delivery.internal(), receiverId, bytes));
      return mailbox
          .offer(message, host.waitsForRoom() ? timeout : Duration.ZERO)
          .map(this::onHost);
    } catch (InputException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // No fate completes exceptionally.
  private CompletableFuture<Fate> onHost(
      CompletableFuture<org.d3sync.internal.mailbox.Fate> internal) {
    CompletableFuture<Fate> fate = host.newFuture();
    internal.thenAcceptAsync(known -> fate.complete(Fate.of(known)), host);
    return fate;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The program's future takes the failure.
  CompletableFuture<Long> keep(
      int receiverId, byte[] bytes, long keepNanos, UnaryOperator<Outgoing> options)
      throws InterruptedException {
    Objects.requireNonNull(bytes, "bytes");
    Keeper keeper = mailbox.keeper();
    CompletableFuture<Long> ticket = host.newFuture();
    if (keeper.refusal() != null) {
      ticket.completeExceptionally(new IOException(keeper.refusal()));
      return ticket;
    }
    try {
      Outgoing message =
          options.apply(Outgoing.of(Delivery.RELIABLE.internal(), receiverId, bytes));
      keeper
          .keep(
              message,
              keepNanos,
              host.waitsForRoom() ? ChronoUnit.FOREVER.getDuration() : Duration.ZERO)
          .orElseThrow(
              () ->
                  new IllegalStateException(
                      keeper.lackOfRoom() + ". Nothing can wait in virtual time"))
          .handleAsync(
              (number, failure) ->
                  failure == null ? ticket.complete(number) : ticket.completeExceptionally(failure),
              host);
      return ticket;
    } catch (InputException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  Optional<CompletableFuture<Fate>> fateOf(long ticket) {
    return mailbox.keeper().fateOf(ticket).map(this::onHost);
  }

  Optional<Arrival> receive(int port, Duration timeout) throws InterruptedException {
    Subscription inbox = subscription(port);
    var arrival = inbox.poll(host.spend(timeout, inbox::hasArrival));
    if (arrival == null && inbox.hasEnded()) {
      throw new IllegalStateException("node " + host.id() + " has stopped, and its inbox is empty");
    }
    return Optional.ofNullable(arrival).map(Arrival::of);
  }

  synchronized void listen(int port, Endpoint.ArrivalListener listener) {
    feeds
        .computeIfAbsent(port, key -> new ArrivalFeed(subscription(port), host))
        .setListener(arrival -> guard(() -> listener.onArrival(arrival)));
  }

  /** Opened late, or a program that only sends would hold back the socket's readers and MQTT. */
  private synchronized Subscription subscription(int port) {
    return subscriptions.computeIfAbsent(port, mailbox::subscribe);
  }

  synchronized void addListener(WindowListener listener) {
    LongConsumer guarded = endNanos -> guard(() -> listener.onWindow(endNanos));
    if (listeners.putIfAbsent(listener, guarded) == null) {
      mailbox.windows().add(guarded);
    }
  }

  synchronized void removeListener(WindowListener listener) {
    LongConsumer guarded = listeners.remove(listener);
    if (guarded != null) {
      mailbox.windows().remove(guarded);
    }
  }

  synchronized void addTurnListener(TurnListener listener) {
    LongConsumer guarded = endNanos -> guard(() -> listener.onTurn(endNanos));
    if (turnListeners.putIfAbsent(listener, guarded) == null) {
      mailbox.turns().add(guarded);
    }
  }

  synchronized void removeTurnListener(TurnListener listener) {
    LongConsumer guarded = turnListeners.remove(listener);
    if (guarded != null) {
      mailbox.turns().remove(guarded);
    }
  }

  Optional<NetworkTime> networkTime() {
    return mailbox
        .clock()
        .read()
        .map(now -> new NetworkTime(now.networkNanos(), now.monotonicNanos(), now.epoch()));
  }

  void guard(Endpoint.Task callback) {
    try {
      callback.run();
    } catch (Exception | Error e) {
      host.onFailure(e);
    }
  }
}
