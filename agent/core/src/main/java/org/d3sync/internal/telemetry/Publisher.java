package org.d3sync.internal.telemetry;

import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.d3sync.internal.config.key.KeyFile;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.link.seal.KeyRing;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.node.NodeEvent;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.schema.Availability;
import org.d3sync.internal.schema.Info;
import org.d3sync.internal.schema.Schema;
import org.d3sync.internal.schema.Topics;
import org.d3sync.internal.steering.AirRequests;
import org.d3sync.internal.steering.RemoteControl;
import org.d3sync.internal.telemetry.BrokerSession.Receipt;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a node's topics up to date. One thread steps it, and no step waits. */
final class Publisher implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Publisher.class);

  /** How many other runs of this name get an answer; it bounds memory, log and traffic. */
  private static final int MAX_DUPLICATE_NAMES = 16;

  private final String node;
  private final Topics topics;
  private final long stateIntervalNanos;
  private final Documents documents;
  private final BrokerLink link;
  private final @Nullable RemoteControl remote;
  private final EventBacklog backlog = new EventBacklog();
  private final Set<String> otherRuns = new HashSet<>();
  private final @Nullable RxFeed rx;
  private final List<BrokerFeature> features = new ArrayList<>();
  private final long holdNanos;
  private boolean wasCutOff;
  private long droppedReported;
  private @Nullable String accessFaultReported;
  private @Nullable Progress progress;

  Publisher(
      MqttSettings settings,
      Documents documents,
      @Nullable RemoteControl remote,
      @Nullable Mailbox mailbox,
      @Nullable AirRequests air,
      LinkTiming timing,
      BrokerSession.ClientFactory clients) {
    this.documents = documents;
    this.remote = remote;
    node = documents.config().name();
    topics = new Topics(settings.prefix(), documents.config().network().name(), node);
    stateIntervalNanos = settings.stateIntervalNanos();
    holdNanos = timing.maxRetryNanos();
    // With the run in the client ID, nodes of one name do not throw each other off the broker.
    BrokerLink.Identity identity =
        BrokerLink.Identity.withWill(
            node,
            "d3sync" + documents.runId(),
            topics.of(Topics.AVAILABILITY),
            Availability.OFFLINE.text());
    link = new BrokerLink(settings, identity, timing, clients);
    rx =
        settings.rx() && mailbox != null
            ? new RxFeed(mailbox, documents, System::currentTimeMillis, new SecureRandom())
            : null;
    if (mailbox != null && settings.tx()) {
      features.add(
          new TxFeed(
              topics,
              mailbox,
              new TxLink(settings, topics, timing, clients, mailbox.records()),
              holdNanos));
    }
    if (mailbox != null && settings.gateway()) {
      features.add(new Gateway(documents.config(), topics, mailbox, air));
    }
  }

  /** Returns whether the broker is away, by more than the time that connecting takes. */
  boolean isCutOff() {
    return wasCutOff && progress == null;
  }

  /** Subscribes to all that a node reads. */
  static void subscribe(BrokerSession session, Topics topics, boolean takesRequests) {
    session.subscribe(topics.of(Topics.AVAILABILITY));
    session.subscribe(topics.of(Topics.INFO));
    if (takesRequests) {
      session.subscribe(topics.request(Topics.ANY));
    }
  }

  void add(NodeEvent event, long unixMillis) {
    backlog.add(event, unixMillis);
  }

  void step(NodeStatus status, long nowNanos) {
    Progress current = connected(nowNanos);
    if (current != null) {
      current.watch(link.isStable(nowNanos), nowNanos);
      current.checkAccess(nowNanos);
      current.sendInfo(status);
      boolean answering = remote != null && remote.hasResponses();
      current.sendState(status, nowNanos, answering ? 0 : stateIntervalNanos);
      current.sendOnline();
      current.sendResponses(status);
      // Neither is retained, so after an outage their readers get time to subscribe again.
      if (!wasCutOff || nowNanos - current.startNanos >= holdNanos) {
        current.sendEvents();
        current.sendRx(nowNanos);
      }
    }
    features.forEach(
        feature -> feature.step(current == null ? null : current.session, status, nowNanos));
  }

  /** Takes one step in signing off, and returns whether there is nothing more to wait for. */
  boolean stepToEnd(NodeStatus last, long nowNanos) {
    Progress current = connected(nowNanos);
    return current == null ? link.isDown() : current.signOff(last, nowNanos);
  }

  @Override
  public void close() {
    link.close();
    features.forEach(BrokerFeature::close);
    if (rx != null) {
      rx.close();
    }
  }

  private @Nullable Progress connected(long nowNanos) {
    BrokerSession session = link.step(nowNanos);
    wasCutOff |= link.isDown() || (progress != null && progress.session != session);
    if (progress != null && progress.session != session) {
      progress = null;
      backlog.rewind();
      if (rx != null) {
        rx.rewind();
      }
    }
    if (progress == null && session != null) {
      progress = new Progress(session, nowNanos);
      subscribe(session, topics, remote != null);
      features.forEach(feature -> feature.onConnected(session));
      if (backlog.dropped() > droppedReported) {
        LOG.warn(
            "{}: {} events did not fit the backlog while the MQTT broker was away",
            node,
            backlog.dropped() - droppedReported);
        droppedReported = backlog.dropped();
      }
    }
    return progress;
  }

  /** What the broker has been told in one session. A new session tells it everything again. */
  private final class Progress {
    private final BrokerSession session;
    private final AccessCheck access;
    private final long startNanos;
    private boolean infoSent;
    private @Nullable NetworkSettings overrideInInfo;
    private @Nullable KeyRing keysInInfo;
    private Map<String, String> changesInInfo = Map.of();
    private boolean onlineSent;
    private boolean onlineRepeated;
    private @Nullable NodeStatus stateSent;
    private @Nullable Receipt stateReceipt;
    private long stateNanos;
    private @Nullable Receipt offlineReceipt;
    private @Nullable Receipt disconnectReceipt;

    Progress(BrokerSession session, long startNanos) {
      this.startNanos = startNanos;
      this.session = session;
      access = new AccessCheck(session);
    }

    /** Notices what others write on this node's topics. */
    void watch(boolean stable, long nowNanos) {
      // The will of a run that lost power may come after this run's "online". The repeat covers
      // a login that may publish but not subscribe.
      if (stable && !onlineRepeated) {
        onlineRepeated = true;
        onlineSent = false;
      }
      for (var message = session.poll(); message != null; message = session.poll()) {
        access.onMessage(message.topic());
        for (BrokerFeature feature : features) {
          feature.onMessage(message);
        }
        Optional<String> verb = topics.verbOf(message.topic());
        if (message.topic().equals(topics.of(Topics.INFO))) {
          Schema.tryRead(message.text(), Info.class)
              .map(Info::runId)
              .ifPresent(this::noticeOtherRun);
        } else if (remote != null && verb.isPresent()) {
          remote.onRequest(verb.get(), message.text(), NodeId.NONE, nowNanos);
        } else if (message.topic().equals(topics.of(Topics.AVAILABILITY))
            && message.text().equals(Availability.OFFLINE.text())) {
          infoSent = false;
          stateSent = null;
          onlineSent = false;
        }
      }
    }

    /** Names each fault once, however often the node connects. */
    void checkAccess(long nowNanos) {
      String fault = access.fault(nowNanos).orElse(null);
      if (fault != null && !fault.equals(accessFaultReported)) {
        accessFaultReported = fault;
        LOG.warn("{}: MQTT broker: {}", node, fault);
      }
    }

    private void noticeOtherRun(String runId) {
      if (!runId.equals(documents.runId())
          && otherRuns.size() < MAX_DUPLICATE_NAMES
          && otherRuns.add(runId)) {
        LOG.warn(
            "{}: another node with this name also publishes under {}, so their states mix."
                + " Give each its own node.name (the default is the host name)",
            node,
            topics.of(""));
        // The answer lets the newcomer notice too.
        infoSent = false;
      }
    }

    void sendInfo(NodeStatus status) {
      KeyFile keyFile = documents.config().keyFile();
      KeyRing keys = keyFile == null ? null : keyFile.get();
      infoSent &= Objects.equals(keys, keysInInfo);
      keysInInfo = keys;
      Map<String, String> changes = documents.config().steering().changes();
      infoSent &= changes.equals(changesInInfo);
      changesInInfo = changes;
      if (!infoSent || !Objects.equals(overrideInInfo, status.overrides().network())) {
        overrideInInfo = status.overrides().network();
        String info = documents.info(status.overrides(), remote != null);
        infoSent = access.publish(topics.of(Topics.INFO), info, true);
      }
    }

    /** Follows the other retained topics, so that "online" vouches for them. */
    void sendOnline() {
      if (!onlineSent
          && infoSent
          && stateSent != null
          && features.stream().allMatch(BrokerFeature::isReady)) {
        onlineSent =
            access.publish(topics.of(Topics.AVAILABILITY), Availability.ONLINE.text(), true);
      }
    }

    /** Keeps one state in flight, so that a slow broker gets the newest and no queue of old. */
    void sendState(NodeStatus status, long nowNanos, long intervalNanos) {
      boolean due =
          stateReceipt == null
              || (stateReceipt.isAcknowledged() && nowNanos - stateNanos >= intervalNanos);
      if (due && !status.equals(stateSent)) {
        Receipt receipt = session.publish(topics.of(Topics.STATE), documents.state(status), true);
        if (receipt != null) {
          stateReceipt = receipt;
          stateSent = status;
          stateNanos = nowNanos;
        }
      }
    }

    /** Follows the retained topics, so that an asker who has its response has seen the effect. */
    void sendResponses(NodeStatus status) {
      if (remote != null && infoSent && status.equals(stateSent)) {
        remote.sendResponses(
            response ->
                session.publish(
                        topics.response(response.verb()), Schema.write(response.response()), false)
                    != null);
      }
    }

    void sendEvents() {
      backlog.send(
          entry ->
              session.publish(
                  topics.of(Topics.EVENT), documents.event(entry, backlog.dropped()), false));
    }

    /** Returns whether nothing is left to send. */
    boolean sendRx(long nowNanos) {
      return rx == null
          || rx.send(
              (port, document) -> session.publish(topics.rx(port), document, false), nowNanos);
    }

    boolean signOff(NodeStatus last, long nowNanos) {
      if (offlineReceipt == null) {
        features.forEach(feature -> feature.signOff(session));
        sendInfo(last);
        sendState(last, nowNanos, 0);
        sendEvents();
        if (sendRx(nowNanos) && infoSent && last.equals(stateSent) && backlog.isAllSent()) {
          offlineReceipt =
              session.publish(topics.of(Topics.AVAILABILITY), Availability.OFFLINE.text(), true);
        }
      } else if (disconnectReceipt == null && offlineReceipt.isAcknowledged()) {
        if (rx != null) {
          rx.onSignedOff();
        }
        disconnectReceipt = session.disconnect();
      }
      return disconnectReceipt != null && disconnectReceipt.isAcknowledged();
    }
  }
}
