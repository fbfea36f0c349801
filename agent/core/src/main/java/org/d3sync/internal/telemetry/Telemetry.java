package org.d3sync.internal.telemetry;

import java.util.HexFormat;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.key.KeyFile;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.node.NodeEvent;
import org.d3sync.internal.node.NodeMonitor;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.routing.StoreView;
import org.d3sync.internal.steering.AirRequests;
import org.d3sync.internal.steering.RemoteControl;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one consumer of an agent's events. Its thread logs them and, if the node file names a broker,
 * keeps the node's MQTT topics up to date. Without one, it reports to a gateway. It polls, so the
 * agent never has to wake it.
 */
public final class Telemetry implements AutoCloseable {

  private static final Logger LOG = LoggerFactory.getLogger(Telemetry.class);
  private static final long POLL_NANOS = 125_000_000;
  private static final long CLOSING_POLL_NANOS = 2_000_000;
  private static final long JOIN_MARGIN_NANOS = 1_000_000_000;

  /** So that a flood of events cannot starve the state. */
  private static final int MAX_EVENTS_PER_POLL = 4096;

  private final String node;
  private final NodeMonitor monitor;
  private final EventLog log;
  private final @Nullable Publisher publisher;
  private final @Nullable AirReporter reporter;
  private final @Nullable KeyWatch keyWatch;
  private final long pollNanos;
  private final long closeNanos;
  private final CountDownLatch closing = new CountDownLatch(1);
  private final Thread thread;
  private final BugLog bugs;
  private final @Nullable RemoteControl remote;
  private final @Nullable AirRequests air;
  private final StoreView store;
  private @Nullable String storeAlarmTold;

  private Telemetry(
      NodeConfig config,
      NodeMonitor monitor,
      @Nullable Publisher publisher,
      @Nullable AirReporter reporter,
      @Nullable RemoteControl remote,
      @Nullable AirRequests air,
      StoreView store,
      long closeNanos) {
    this.remote = remote;
    this.air = air;
    this.store = store;
    this.reporter = reporter;
    node = config.name();
    MqttSettings mqtt = config.mqtt();
    pollNanos = mqtt == null ? POLL_NANOS : Math.min(POLL_NANOS, mqtt.stateIntervalNanos());
    this.monitor = monitor;
    this.publisher = publisher;
    this.closeNanos = closeNanos;
    log = new EventLog(node);
    KeyFile keys = config.keyFile();
    keyWatch = keys == null ? null : new KeyWatch(node, keys, System.nanoTime());
    bugs = new BugLog((text, bug) -> LOG.error("{}: {}", config.name(), text, bug));
    thread = new Thread(this::run, "telemetry " + node);
    thread.setDaemon(true);
  }

  /**
   * Starts reporting on a node, without waiting for the broker.
   *
   * @param hostModel what the agent runs on, for the {@code info} topic
   * @param remote gets requests if the node file allows them; null takes none
   * @param mailbox what it receives is published if the node file asks for that; may be null
   * @throws InputException if the password file or the CA file is unusable
   */
  public static Telemetry start(
      NodeConfig config,
      String hostModel,
      NodeMonitor monitor,
      @Nullable RemoteControl remote,
      @Nullable Mailbox mailbox,
      LinkTiming timing) {
    AirRequests air =
        remote == null || mailbox == null ? null : new AirRequests(config, mailbox, remote);
    Publisher publisher = null;
    MqttSettings mqtt = config.mqtt();
    if (mqtt != null) {
      String runId = HexFormat.of().toHexDigits(UUID.randomUUID().getLeastSignificantBits());
      Documents documents = new Documents(config, hostModel, runId);

      publisher =
          new Publisher(
              mqtt,
              documents,
              mqtt.control() ? remote : null,
              mailbox,
              air,
              timing,
              BrokerSession.ClientFactory.PAHO);
    }
    Telemetry telemetry =
        new Telemetry(
            config,
            monitor,
            publisher,
            mailbox == null ? null : new AirReporter(config, mailbox, UUID.randomUUID().hashCode()),
            remote,
            air,
            mailbox == null ? StoreView.EMPTY : mailbox.store(),
            timing.closeNanos());
    telemetry.thread.start();
    return telemetry;
  }

  /**
   * Reports the remaining events, the last state and {@code offline}. Stop the agent first. It
   * waits two seconds at most for the broker, which otherwise publishes the will.
   */
  @Override
  public void close() {
    closing.countDown();
    // An interrupted caller is about to exit, and would take the last messages with it.
    boolean interrupted = Thread.interrupted();
    try {
      TimeUnit.NANOSECONDS.timedJoin(thread, closeNanos + JOIN_MARGIN_NANOS);
    } catch (InterruptedException e) {
      interrupted = true;
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    try {
      do {
        step();
      } while (!closing.await(pollNanos, TimeUnit.NANOSECONDS));
      collectEvents();
      log.finish();
      if (publisher != null) {
        signOff(publisher);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      if (publisher != null) {
        publisher.close();
      }
      if (air != null) {
        air.close();
      }
    }
  }

  private void step() {
    try {
      collectEvents();
      if (keyWatch != null) {
        keyWatch.step(System.nanoTime());
      }
      // Before the status is read, so that it shows what a response reports.
      if (remote != null) {
        remote.step();
      }
      if (air != null) {
        air.step(System.nanoTime());
      }
      if (publisher != null) {
        publisher.step(monitor.status(), System.nanoTime());
      }
      if (reporter != null) {
        reporter.step(
            monitor.status(), publisher != null && !publisher.isCutOff(), System.nanoTime());
      }
    } catch (RuntimeException e) {
      // The agent's warnings must still reach the log.
      bugs.write(e, System.nanoTime());
    }
  }

  private void collectEvents() {
    long nowNanos = System.nanoTime();
    log.advance(nowNanos);
    String alarm = store.alarm();
    if (alarm != null && !alarm.equals(storeAlarmTold)) {
      tell(
          new NodeEvent(EventKind.STORE_FAULT, monitor.status().frame(), NodeId.NONE, alarm),
          nowNanos);
    }
    storeAlarmTold = alarm;
    for (int i = 0; i < MAX_EVENTS_PER_POLL; i++) {
      NodeEvent event = monitor.pollEvent();
      if (event == null) {
        return;
      }
      tell(event, nowNanos);
    }
  }

  private void tell(NodeEvent event, long nowNanos) {
    log.write(event, nowNanos);
    if (remote != null) {
      remote.add(event);
    }
    if (reporter != null) {
      reporter.add(event);
    }
    if (publisher != null) {
      publisher.add(event, System.currentTimeMillis());
    }
  }

  private void signOff(Publisher publisher) {
    NodeStatus last = monitor.status();
    long startNanos = System.nanoTime();
    while (!publisher.stepToEnd(last, System.nanoTime())
        && System.nanoTime() - startNanos < closeNanos) {
      LockSupport.parkNanos(CLOSING_POLL_NANOS);
    }
  }
}
