package org.d3sync;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mailbox.Outgoing;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.transport.Transport;

/** One port of a mailbox, as a program sees it. */
final class PortEndpoint implements Endpoint {
  private static final Duration FOREVER = ChronoUnit.FOREVER.getDuration();

  private final MailboxAdapter post;
  private final int port;
  private final UnaryOperator<Outgoing> options;

  PortEndpoint(MailboxAdapter post, int port, UnaryOperator<Outgoing> options) {
    this.post = post;
    this.port = port;
    this.options = options;
  }

  @Override
  public int id() {
    return post.host.id();
  }

  @Override
  public int packetBytes(Delivery delivery) {
    return Transport.onePacketBytes(delivery.internal(), post.host.packetBytes());
  }

  @Override
  public CompletableFuture<Fate> broadcast(byte[] bytes) throws InterruptedException {
    return offer(Delivery.BROADCAST, NodeId.NONE, bytes);
  }

  @Override
  public CompletableFuture<Fate> send(int receiverId, byte[] bytes) throws InterruptedException {
    return offer(Delivery.ADDRESSED, receiverId, bytes);
  }

  @Override
  public CompletableFuture<Fate> sendReliably(int receiverId, byte[] bytes)
      throws InterruptedException {
    return offer(Delivery.RELIABLE, receiverId, bytes);
  }

  private CompletableFuture<Fate> offer(Delivery delivery, int receiverId, byte[] bytes)
      throws InterruptedException {
    return post.offer(
            delivery, receiverId, bytes, FOREVER, message -> options.apply(message).onPort(port))
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "the send queue is full, and nothing can wait in virtual time. Send on when earlier messages have their fates"));
  }

  @Override
  public CompletableFuture<Long> keep(int receiverId, byte[] bytes, Duration duration)
      throws InterruptedException {
    long keepNanos = TimeUnit.NANOSECONDS.convert(Objects.requireNonNull(duration, "duration"));
    return post.keep(receiverId, bytes, keepNanos, message -> options.apply(message).onPort(port));
  }

  @Override
  public Optional<CompletableFuture<Fate>> fateOf(long ticket) {
    return post.fateOf(ticket);
  }

  @Override
  public Optional<Arrival> receive(Duration timeout) throws InterruptedException {
    return post.receive(port, Objects.requireNonNull(timeout, "timeout"));
  }

  @Override
  public void onArrival(ArrivalListener listener) {
    post.listen(port, Objects.requireNonNull(listener, "listener"));
  }

  @Override
  public void addWindowListener(WindowListener listener) {
    post.addListener(Objects.requireNonNull(listener, "listener"));
  }

  @Override
  public void removeWindowListener(WindowListener listener) {
    post.removeListener(Objects.requireNonNull(listener, "listener"));
  }

  @Override
  public void addTurnListener(TurnListener listener) {
    post.addTurnListener(Objects.requireNonNull(listener, "listener"));
  }

  @Override
  public void removeTurnListener(TurnListener listener) {
    post.removeTurnListener(Objects.requireNonNull(listener, "listener"));
  }

  @Override
  public Optional<NetworkTime> networkTime() {
    return post.networkTime();
  }

  @Override
  public Status status() {
    return new Status(post.host.status());
  }

  @Override
  public Future<?> schedule(Duration delay, Task task) {
    Objects.requireNonNull(task, "task");
    return post.host.schedule(
        Math.max(0, TimeUnit.NANOSECONDS.convert(delay)), () -> post.guard(task));
  }

  @Override
  public long nanoTime() {
    return post.host.nanoTime();
  }

  @Override
  public Endpoint port(int other) {
    if (other < 0 || other > Port.MAX_USER) {
      throw new IllegalArgumentException("a port is from 0 to " + Port.MAX_USER + ", not " + other);
    }
    return new PortEndpoint(post, other, options);
  }

  @Override
  public Endpoint expiringAfter(Duration other) {
    long nanos = TimeUnit.NANOSECONDS.convert(Objects.requireNonNull(other, "expiry"));
    return with(message -> message.expiringAfter(nanos));
  }

  @Override
  public Endpoint latest() {
    return with(Outgoing::asLatest);
  }

  private Endpoint with(UnaryOperator<Outgoing> option) {
    return new PortEndpoint(post, port, message -> option.apply(options.apply(message)));
  }
}
