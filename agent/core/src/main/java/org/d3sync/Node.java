package org.d3sync;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.NodeFile;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.Phase;

/**
 * A d3sync agent in this process. It does all that {@code d3sync run} does with the same node file,
 * so it also serves the agent's socket and reports to MQTT.
 *
 * <pre>{@code
 * try (Node node = Node.start(Path.of("node.toml"))) {
 *   node.broadcast("hello".getBytes(UTF_8)).get();
 *   node.receive(Duration.ofSeconds(10)).ifPresent(System.out::println);
 * }
 * }</pre>
 *
 * <p><b>Sending.</b> A message is copied into a bounded queue, and leaves in the node's next
 * windows. Those open once another node hears this one: the messages of a node that is alone wait.
 * While the queue is full, so does the caller.
 *
 * <p>Each message has a future that completes with its {@link Fate}, never exceptionally.
 * Cancelling it does not withdraw the message. A node's futures complete on one thread, so an
 * action that is chained to one may send, but must not wait for another fate.
 *
 * <p><b>Threads.</b> Any thread may call any method. The agent keeps time on a thread of its own,
 * which runs none of the program's code and never waits for it. That thread keeps the JVM alive
 * until {@link #close}. A timeout of zero or less means not to wait.
 */
public final class Node implements Endpoint, AutoCloseable {
  /** The longest message. A later release may raise it. */
  public static final int MAX_MESSAGE_BYTES = org.d3sync.internal.transport.Message.MAX_BYTES;

  private static final Duration FOREVER = ChronoUnit.FOREVER.getDuration();
  private static final long SETTLED_POLL_NANOS = 10_000_000;

  private final NodeConfig config;
  private final TimingThread timing;
  private final MailboxAdapter post;
  private final Endpoint endpoint;

  private Node(NodeConfig config) {
    this.config = config;
    timing = TimingThread.start(config);
    post = new MailboxAdapter(timing.mailbox(), new RealHost(config, timing));
    endpoint = post.endpoint();
  }

  /**
   * Starts a node, and returns once its radio listens. It then joins the network by itself, and
   * mends later faults of the radio.
   *
   * @param nodeFile a TOML file, as for {@code d3sync run --config}
   * @return the running node, which the caller must close
   * @throws IOException if the file is unreadable or wrong, another agent has its socket, or the
   *     radio does not start. The message names the cause and the cure. Nothing stays open
   */
  public static Node start(Path nodeFile) throws IOException {
    try {
      return new Node(NodeFile.loadToRun(nodeFile));
    } catch (InputException | HardwareException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /**
   * Gives the address at which others reach this node.
   *
   * @return its ID on the air, from 1 to 0xFFFFFE
   */
  @Override
  public int id() {
    return config.id();
  }

  /**
   * Gives the size up to which a message needs only one packet of this node's radio. A best-effort
   * message that needs several is lost with any of them.
   *
   * @param delivery how the message travels
   * @return the bytes of content in one packet
   */
  @Override
  public int packetBytes(Delivery delivery) {
    return endpoint.packetBytes(delivery);
  }

  /**
   * Sends a message to every other node, best effort. Each gets it whole, or a {@link Arrival.Gap}.
   * Waits for room in the queue as long as it takes.
   *
   * @param bytes the content, up to {@link #MAX_MESSAGE_BYTES}
   * @return its fate: {@link Fate#SENT} or {@link Fate#STOPPED}
   * @throws IllegalArgumentException if it is too long
   * @throws InterruptedException if interrupted while waiting; the message is not sent
   */
  @Override
  public CompletableFuture<Fate> broadcast(byte[] bytes) throws InterruptedException {
    return post.offer(Delivery.BROADCAST, NodeId.NONE, bytes, FOREVER).orElseThrow();
  }

  /**
   * As {@link #broadcast(byte[])}, with a limit on the wait for room.
   *
   * @param bytes the content
   * @param timeout the longest wait for room in the queue, not for the fate
   * @return its fate
   * @throws TimeoutException if the queue stayed full; the message is not sent
   * @throws InterruptedException if interrupted while waiting; the message is not sent
   */
  public CompletableFuture<Fate> broadcast(byte[] bytes, Duration timeout)
      throws InterruptedException, TimeoutException {
    return post.offer(Delivery.BROADCAST, NodeId.NONE, bytes, timeout).orElseThrow(Node::queueFull);
  }

  /**
   * Sends a message to one node, best effort. It gets it whole, or a {@link Arrival.Gap}. Waits for
   * room in the queue as long as it takes.
   *
   * @param receiverId the other node's {@link #id}
   * @param bytes the content, up to {@link #MAX_MESSAGE_BYTES}
   * @return its fate: {@link Fate#SENT} or {@link Fate#STOPPED}
   * @throws IllegalArgumentException if it is too long, or the ID is out of range or this node's
   * @throws InterruptedException if interrupted while waiting; the message is not sent
   */
  @Override
  public CompletableFuture<Fate> send(int receiverId, byte[] bytes) throws InterruptedException {
    return post.offer(Delivery.ADDRESSED, receiverId, bytes, FOREVER).orElseThrow();
  }

  /**
   * As {@link #send(int, byte[])}, with a limit on the wait for room.
   *
   * @param receiverId the other node's {@link #id}
   * @param bytes the content
   * @param timeout the longest wait for room in the queue, not for the fate
   * @return its fate
   * @throws TimeoutException if the queue stayed full; the message is not sent
   * @throws InterruptedException if interrupted while waiting; the message is not sent
   */
  public CompletableFuture<Fate> send(int receiverId, byte[] bytes, Duration timeout)
      throws InterruptedException, TimeoutException {
    return post.offer(Delivery.ADDRESSED, receiverId, bytes, timeout).orElseThrow(Node::queueFull);
  }

  /**
   * Sends a message to one node, and repeats it until that node acknowledges it. Such messages
   * arrive once and in the order of the calls. Waits for room in the queue as long as it takes.
   *
   * <p>When one fails, so do all reliable ones that are queued for that node. One that is sent
   * after that starts afresh, so the receiver may get it without the failed ones.
   *
   * @param receiverId the other node's {@link #id}
   * @param bytes the content, up to {@link #MAX_MESSAGE_BYTES}
   * @return its fate: {@link Fate#DELIVERED}, or why that is not certain
   * @throws IllegalArgumentException if it is too long, or the ID is out of range or this node's
   * @throws InterruptedException if interrupted while waiting; the message is not sent
   */
  @Override
  public CompletableFuture<Fate> sendReliably(int receiverId, byte[] bytes)
      throws InterruptedException {
    return post.offer(Delivery.RELIABLE, receiverId, bytes, FOREVER).orElseThrow();
  }

  /**
   * As {@link #sendReliably(int, byte[])}, with a limit on the wait for room.
   *
   * @param receiverId the other node's {@link #id}
   * @param bytes the content
   * @param timeout the longest wait for room in the queue, not for the fate
   * @return its fate
   * @throws TimeoutException if the queue stayed full; the message is not sent
   * @throws InterruptedException if interrupted while waiting; the message is not sent
   */
  public CompletableFuture<Fate> sendReliably(int receiverId, byte[] bytes, Duration timeout)
      throws InterruptedException, TimeoutException {
    return post.offer(Delivery.RELIABLE, receiverId, bytes, timeout).orElseThrow(Node::queueFull);
  }

  private static TimeoutException queueFull() {
    return new TimeoutException("the send queue is full. Wait for earlier messages' fates");
  }

  /**
   * Takes the next message or gap. Of several threads that call this, one gets each.
   *
   * <p>Arrivals wait in a bounded inbox. While it is full, reliable senders are held back and
   * best-effort messages turn into gaps, for {@code d3sync recv} and MQTT too. So a program that
   * has called this once must keep calling it. The first call finds what has waited since the
   * start, unless {@code d3sync recv} took it.
   *
   * @param timeout the longest wait
   * @return the arrival, or nothing at the timeout
   * @throws IllegalStateException if the node has stopped, before or during the call, and all that
   *     it received has been taken
   * @throws InterruptedException if interrupted while waiting; nothing is lost
   */
  @Override
  public Optional<Arrival> receive(Duration timeout) throws InterruptedException {
    return endpoint.receive(timeout);
  }

  /**
   * Has the listener called at the start of each of this node's windows, so that it can send what
   * is freshest. While there is a listener, the node claims a window in every frame that it can.
   *
   * <p>Listeners share one thread of ordinary priority, and are called in the order in which they
   * were added. Of the windows that open while it is busy, only the latest is reported.
   *
   * @param listener adding it again changes nothing
   */
  @Override
  public void addWindowListener(WindowListener listener) {
    post.addListener(Objects.requireNonNull(listener, "listener"));
  }

  /**
   * Ends the calls to a listener. One that is already due may still follow.
   *
   * @param listener one that was not added is ignored
   */
  @Override
  public void removeWindowListener(WindowListener listener) {
    post.removeListener(Objects.requireNonNull(listener, "listener"));
  }

  /**
   * Reads the node's state without waiting. It also works after {@link #close}.
   *
   * @return the latest status, which is renewed once a frame
   */
  @Override
  public Status status() {
    return new Status(timing.status());
  }

  @Override
  public void addTurnListener(TurnListener listener) {
    endpoint.addTurnListener(listener);
  }

  @Override
  public void removeTurnListener(TurnListener listener) {
    endpoint.removeTurnListener(listener);
  }

  @Override
  public Optional<NetworkTime> networkTime() {
    return endpoint.networkTime();
  }

  @Override
  public void onArrival(ArrivalListener listener) {
    endpoint.onArrival(listener);
  }

  @Override
  public Future<?> schedule(Duration delay, Task task) {
    return endpoint.schedule(delay, task);
  }

  @Override
  public long nanoTime() {
    return endpoint.nanoTime();
  }

  @Override
  public Endpoint port(int port) {
    return endpoint.port(port);
  }

  @Override
  public Endpoint expiringAfter(Duration expiry) {
    return endpoint.expiringAfter(expiry);
  }

  @Override
  public Endpoint latest() {
    return endpoint.latest();
  }

  @Override
  public CompletableFuture<Long> keep(int receiverId, byte[] bytes, Duration duration)
      throws InterruptedException {
    return endpoint.keep(receiverId, bytes, duration);
  }

  @Override
  public Optional<CompletableFuture<Fate>> fateOf(long ticket) {
    return endpoint.fateOf(ticket);
  }

  /**
   * Waits until {@link Status#isSettled}, which a node that is alone never is.
   *
   * @param timeout the longest wait
   * @return true if it is settled; false at the timeout, or as soon as the node has stopped
   * @throws InterruptedException if interrupted while waiting
   */
  public boolean awaitSettled(Duration timeout) throws InterruptedException {
    long timeoutNanos = Math.max(0, TimeUnit.NANOSECONDS.convert(timeout));
    long startNanos = System.nanoTime();
    while (true) {
      var status = timing.status();
      long leftNanos = timeoutNanos - (System.nanoTime() - startNanos);
      if (status.settled() || status.phase() == Phase.STOPPED || leftNanos <= 0) {
        return status.settled();
      }
      TimeUnit.NANOSECONDS.sleep(Math.min(leftNanos, SETTLED_POLL_NANOS));
    }
  }

  /**
   * Says goodbye to the neighbours, so that they share out its slots at once, and releases the
   * radio, the socket and the broker. The goodbye goes out at the node's next turn, so this takes
   * up to a frame; a node whose turn is more than 10 s away leaves without one.
   *
   * <p>Messages that are unfinished then, or are sent later, end as {@link Fate#STOPPED}: wait for
   * the fates that matter first. What was received can still be taken, though the next run then
   * hands over the reliable messages among that again. Closing again does nothing, and an interrupt
   * does not cut it short. A listener or a shutdown hook may call it.
   */
  @Override
  public void close() {
    timing.stop();
  }
}
