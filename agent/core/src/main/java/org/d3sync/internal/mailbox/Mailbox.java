package org.d3sync.internal.mailbox;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.routing.DataPort;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;

/**
 * The data port of a real node. The {@link DataPort} methods are the timing thread's: they take no
 * lock and allocate nothing. Any thread may call the others.
 *
 * <p><b>Sending.</b> Each message that {@link #offer} accepts has a future that completes, never
 * exceptionally, with its {@link Fate}. Futures complete on one thread of the mailbox, so what is
 * chained to them must not wait; cancelling one does not withdraw its message. When a reliable
 * message fails, so does every reliable one for that node that was offered before the failure was
 * reported. A {@link Series} extends that to all later ones.
 *
 * <p><b>Receiving.</b> All of this holds for each port apart. Every {@link Subscription} sees every
 * arrival; while there is none, they wait for the first. When that inbox or any subscription is
 * full, reliable senders are held back, and best-effort messages turn into gaps. A {@link Tap} sees
 * what the subscriptions see, and holds nothing back. With a tap and no subscription, the inbox
 * keeps the newest arrivals and a gap in place of the older ones, reliable ones too.
 */
public final class Mailbox implements DataPort, AutoCloseable {
  /** The most messages that are accepted and unfinished at once, for one port and receiver. */
  public static final int OUTBOX_MESSAGES = 256;

  /** The arrivals that wait for one subscription. As many more wait behind them. */
  public static final int INBOX_MESSAGES = 1024;

  private final int id;
  private final SlotTimer timer;
  private final Outboxes outbox;
  private final Inboxes inbox;
  private final Worker herald;
  private final Announcer windows;
  private final Announcer turns;
  private final NetworkClock clock;
  private final Worker.Crew crew;
  private volatile boolean isGateway;

  private Mailbox(int id, SlotTimer timer, Worker.Crew crew) {
    this.crew = crew;
    this.id = id;
    this.timer = timer;
    outbox = new Outboxes(crew, "d3sync-outbox-" + id, timer::wake);
    inbox = new Inboxes(crew, "d3sync-inbox-" + id);
    herald = crew.hire("d3sync-windows-" + id, this::announce);
    windows = new Announcer(herald::signal);
    turns = new Announcer(herald::signal);
    clock = new NetworkClock(crew::nanoTime);
  }

  /**
   * Starts the mailbox's threads.
   *
   * @param timer the board's own, not a recorder's: a replay has no mailbox to repeat the readings
   */
  public static Mailbox open(int id, SlotTimer timer) {
    return open(id, timer, WorkerThread.CREW);
  }

  /** As {@link #open(int, SlotTimer)}, with other workers than threads. */
  public static Mailbox open(int id, SlotTimer timer, Worker.Crew crew) {
    Mailbox mailbox = new Mailbox(id, timer, crew);
    mailbox.outbox.start();
    mailbox.inbox.start();
    mailbox.herald.start();
    return mailbox;
  }

  /**
   * Queues a message without waiting.
   *
   * @return its fate, which is {@link Fate#STOPPED} at once if the mailbox is closed, or nothing if
   *     the outbox is full
   * @throws InputException if it is addressed to this node
   */
  public Optional<CompletableFuture<Fate>> offer(Outgoing message) {
    return outbox.offer(checked(message));
  }

  /** As {@link #offer(Outgoing)}, but waits this long for room. */
  public Optional<CompletableFuture<Fate>> offer(Outgoing message, Duration timeout)
      throws InterruptedException {
    return outbox.offer(checked(message), nanos(timeout));
  }

  /** Returns whether {@link #offer(Outgoing)} would accept this message now. */
  public boolean hasRoomFor(Outgoing message) {
    return outbox.hasRoomFor(message);
  }

  private Outgoing checked(Outgoing message) {
    if (message.receiverId == id) {
      throw new InputException(id + " is this node's own ID. Give the ID of the receiver");
    }
    return message;
  }

  /** Says whether the node is to offer itself as a gateway, from its next frame on. */
  public void setGateway(boolean serves) {
    isGateway = serves;
  }

  public Subscription subscribe(int port) {
    return inbox.subscribe(port);
  }

  /**
   * Opens a tap that keeps the newest arrivals of all users' ports from now on, at most this many.
   */
  public Tap tap(int capacity) {
    return inbox.tap(capacity);
  }

  /** Announces each frame's window, with the end of its last turn. */
  public Announcer windows() {
    return windows;
  }

  /** Announces each turn. In a ring a window is one turn. */
  public Announcer turns() {
    return turns;
  }

  public NetworkClock clock() {
    return clock;
  }

  private void announce() {
    windows.announce();
    turns.announce();
  }

  @Override
  public boolean poll(Message into) {
    inbox.flushGaps();
    return outbox.dispatcher.poll(into);
  }

  @Override
  public boolean deliver(Message message) {
    return inbox.deliver(message);
  }

  @Override
  public void finished(long number, Outcome outcome) {
    outbox.dispatcher.finished(number, outcome);
  }

  @Override
  public void missed(int senderId, int onPort, Delivery delivery, int firstSequence, int count) {
    inbox.missed(senderId, onPort, delivery, firstSequence, count);
  }

  @Override
  public int queued() {
    return outbox.dispatcher.queued();
  }

  @Override
  public boolean isGateway() {
    return isGateway;
  }

  @Override
  public void onFrame() {
    outbox.dispatcher.sweep();
  }

  @Override
  public int takeRefusals() {
    return outbox.refused.getAndSet(0);
  }

  @Override
  public boolean wantsWindows() {
    return windows.hasListeners() || turns.hasListeners();
  }

  @Override
  public void windowOpened(long endNanos) {
    outbox.dispatcher.onWindow();
    windows.onOpened(monotonic(endNanos));
  }

  @Override
  public void turnOpened(long endNanos) {
    turns.onOpened(monotonic(endNanos));
  }

  @Override
  public void frameBegan(long number, long frameNanos, long startNanos, double stretch, int epoch) {
    clock.set(number, frameNanos, monotonic(startNanos), stretch, epoch);
  }

  private long monotonic(long timerNanos) {
    return crew.nanoTime() + (timerNanos - timer.nowNanos());
  }

  /**
   * For the timing thread, once the agent has stopped. Unfinished messages end as {@link
   * Fate#STOPPED}, subscriptions end when they have been emptied, and the timer is left alone.
   */
  @Override
  public void close() {
    herald.close();
    inbox.close();
    outbox.close();
  }

  /** Never overflows, so that a timeout of centuries means for ever. */
  static long nanos(Duration timeout) {
    return Math.max(0, TimeUnit.NANOSECONDS.convert(timeout));
  }
}
