package org.d3sync.internal.mailbox;

import java.security.SecureRandom;
import java.time.Duration;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.random.RandomGenerator;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.routing.DataPort;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.routing.Resumption;
import org.d3sync.internal.routing.StoreView;
import org.d3sync.internal.store.Store;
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
 * what the subscriptions see. With a tap and no subscription, the inbox keeps the newest arrivals
 * and a gap in place of the older ones.
 *
 * <p><b>The store.</b> A reliable message is on the disk before it is confirmed or handed over, and
 * stays there until every subscription has taken it and the tap's reader has released its {@link
 * Claim}. A later run hands over what is left.
 */
public final class Mailbox implements DataPort, AutoCloseable {
  /** The most messages that are accepted and unfinished at once, for one port and receiver. */
  public static final int OUTBOX_MESSAGES = 256;

  /** The arrivals that wait for one subscription. As many more wait behind them. */
  public static final int INBOX_MESSAGES = 1024;

  private final SlotTimer timer;
  private final Store records;
  private final Vault vault;
  private final Outboxes outbox;
  private final Inboxes inbox;
  private final Keeper keeper;
  private final StoreWatch storeWatch;
  private final Worker clerk;
  private final Worker herald;
  private final Announcer windows;
  private final Announcer turns;
  private final NetworkClock clock;
  private final Worker.Crew crew;
  private volatile boolean isGateway;

  /** The timing thread's. Those who wait for the disk must hear that it works again. */
  private boolean hadFault;

  private Mailbox(
      int id, SlotTimer timer, Store records, Worker.Crew crew, RandomGenerator random) {
    this.crew = crew;
    this.timer = timer;
    this.records = records;
    vault = new Vault(records, crew::nanoTime, random);
    outbox = new Outboxes(id, crew, timer::wake);
    inbox = new Inboxes(crew, "d3sync-inbox-" + id, records, vault, timer::wake);
    keeper = new Keeper(records, outbox, crew::nanoTime, random);
    storeWatch = new StoreWatch(records, vault, keeper, crew::nanoTime);
    clerk = crew.hire("d3sync-clerk-" + id, this::tendStore);
    herald = crew.hire("d3sync-windows-" + id, this::announce);
    windows = new Announcer(herald::signal);
    turns = new Announcer(herald::signal);
    clock = new NetworkClock(crew::nanoTime);
  }

  /**
   * Starts the mailbox's threads.
   *
   * @param timer the board's own, not a recorder's: a replay has no mailbox to repeat the readings
   * @param records on {@link System#nanoTime}; the caller closes it once all readers have ended
   */
  public static Mailbox open(int id, SlotTimer timer, Store records) {
    return open(
        id,
        timer,
        records,
        WorkerThread.CREW,
        new SplittableRandom(new SecureRandom().nextLong() + id));
  }

  /** As {@link #open(int, SlotTimer, Store)}, with other workers than threads, and their clock. */
  public static Mailbox open(
      int id, SlotTimer timer, Store records, Worker.Crew crew, RandomGenerator random) {
    Mailbox mailbox = new Mailbox(id, timer, records, crew, random);
    mailbox.outbox.start();
    mailbox.inbox.start();
    mailbox.clerk.start();
    mailbox.herald.start();
    return mailbox;
  }

  /**
   * Hands over what earlier runs have received. Call it after any {@link #tap}, and before the
   * agent starts.
   */
  public void inherit() {
    inbox.inherit();
  }

  /** Has it refuse all that {@linkplain Port#needsKey needs a key}, in both directions. */
  public void refuseData() {
    outbox.lacksKey = true;
  }

  public Keeper keeper() {
    return keeper;
  }

  public Store records() {
    return records;
  }

  private void tendStore() {
    records.retry();
    vault.dropExpired();
    keeper.onFrame();
  }

  /**
   * Queues a message without waiting.
   *
   * @return its fate, which is {@link Fate#STOPPED} at once if the mailbox is closed, or nothing if
   *     the outbox is full
   * @throws InputException if it is addressed to this node
   */
  public Optional<CompletableFuture<Fate>> offer(Outgoing message) {
    return outbox.offer(message);
  }

  /** As {@link #offer(Outgoing)}, but waits this long for room. */
  public Optional<CompletableFuture<Fate>> offer(Outgoing message, Duration timeout)
      throws InterruptedException {
    return outbox.offer(message, nanos(timeout));
  }

  /** Returns whether {@link #offer(Outgoing)} would accept this message now. */
  public boolean hasRoomFor(Outgoing message) {
    return outbox.hasRoomFor(message);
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
    return (outbox.lacksKey && Port.needsKey(message.port())) || inbox.deliver(message);
  }

  @Override
  public void finished(long number, Outcome outcome) {
    outbox.dispatcher.finished(number, outcome);
  }

  @Override
  public void missed(int senderId, int onPort, Delivery delivery, int firstSequence, int count) {
    if (!outbox.lacksKey) {
      inbox.missed(senderId, onPort, delivery, firstSequence, count);
    }
  }

  @Override
  public int queued() {
    return outbox.dispatcher.queued();
  }

  @Override
  public long stored() {
    return inbox.safeCount();
  }

  @Override
  public int storage() {
    if (outbox.lacksKey) {
      return LACKS_KEY;
    } else if (records.fault() == null) {
      return STORE_WORKS;
    }
    return records.exists() ? STORE_FAILS : STORE_IS_MISSING;
  }

  @Override
  public long resume(Message message) {
    return message.port() <= Port.MAX_USER ? vault.resume(message) : Resumption.UNKNOWN;
  }

  @Override
  public StoreView store() {
    return storeWatch;
  }

  @Override
  public boolean isGateway() {
    return isGateway;
  }

  @Override
  public void onFrame() {
    outbox.dispatcher.sweep();
    if (keeper.size() + vault.waiting() > 0 || records.fault() != null || hadFault) {
      clerk.signal();
    }
    hadFault = records.fault() != null;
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
    clerk.close();
    inbox.close();
    keeper.close();
    outbox.close();
  }

  /** Never overflows, so that a timeout of centuries means for ever. */
  static long nanos(Duration timeout) {
    return Math.max(0, TimeUnit.NANOSECONDS.convert(timeout));
  }
}
