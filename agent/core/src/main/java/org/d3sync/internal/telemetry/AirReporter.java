package org.d3sync.internal.telemetry;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.mailbox.Arrival;
import org.d3sync.internal.mailbox.Fate;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.Outgoing;
import org.d3sync.internal.mailbox.Subscription;
import org.d3sync.internal.node.NodeEvent;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.node.RouteState;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.schema.Traits;
import org.d3sync.internal.transport.Delivery;
import org.jspecify.annotations.Nullable;

/** Reports to the nearest gateway, if there is one, while the node has no broker. */
final class AirReporter {
  /** News may go so many times sooner than the next report is due. */
  private static final int HASTE = 3;

  private static final Set<EventKind> WORTH_AIRTIME =
      EnumSet.of(
          EventKind.JOINED,
          EventKind.NEIGHBOUR_LOST,
          EventKind.NEIGHBOUR_LEFT,
          EventKind.COLLISION,
          EventKind.RADIO_RESET);

  private final NodeConfig config;
  private final Mailbox mailbox;
  private final int run;
  private final Deque<NodeEvent> events = new ArrayDeque<>();
  private int eventCount;
  private @Nullable Subscription answers;
  private int intervalSeconds;
  private CompletableFuture<Fate> fate = CompletableFuture.completedFuture(Fate.SENT);
  private @Nullable List<Object> reportedGist;
  private long reportedNanos;
  private @Nullable Traits traitsSent;
  private CompletableFuture<Fate> traitsFate = CompletableFuture.completedFuture(Fate.DELIVERED);

  AirReporter(NodeConfig config, Mailbox mailbox, int run) {
    this.config = config;
    this.mailbox = mailbox;
    this.run = run;
    intervalSeconds =
        ReportPace.seconds(
            config.inForce(), config.inForce().network().frameNanos(), ReportPace.ASSUMED_NODES);
  }

  /** Keeps the newest. The gateway's readers see by the numbers that older ones were left out. */
  void add(NodeEvent event) {
    if (event.kind().isWarning() || WORTH_AIRTIME.contains(event.kind())) {
      if (events.size() == AirReportFormat.MAX_EVENTS) {
        events.removeFirst();
      }
      events.add(event);
      eventCount++;
    }
  }

  void step(NodeStatus status, boolean hasBroker, long nowNanos) {
    RouteState gateway =
        status.routes().stream()
            .filter(RouteState::gateway)
            .min(Comparator.comparingDouble(RouteState::transmissions))
            .orElse(null);
    if (hasBroker) {
      events.clear();
      eventCount = 0;
      reportedGist = null;
      leavePort();
    } else if (gateway != null && fate.isDone()) {
      readAnswers();
      sendTraits(status, gateway.id());
      List<Object> gist =
          List.of(
              gateway.id(),
              gateway.via(),
              status.phase(),
              status.settled(),
              status.alarm() != null,
              status.neighbours().size(),
              Traits.of(config, status.overrides()));
      long waitNanos =
          TimeUnit.SECONDS.toNanos(intervalSeconds) / (gist.equals(reportedGist) ? 1 : HASTE);
      if (reportedGist == null || nowNanos - reportedNanos >= waitNanos) {
        send(status, gateway.id());
        reportedGist = gist;
        reportedNanos = nowNanos;
      }
    }
  }

  private void readAnswers() {
    if (answers == null) {
      answers = mailbox.subscribe(Port.TELEMETRY);
    }
    for (Arrival next = answers.pollNow(); next != null; next = answers.pollNow()) {
      if (next instanceof Arrival.Received answer) {
        intervalSeconds =
            Math.max(1, AirReportFormat.readPace(answer.bytes()).orElse(intervalSeconds));
        traitsSent = AirReportFormat.asksTraits(answer.bytes()) ? null : traitsSent;
      }
    }
  }

  /** They go reliably, and then only when they change or a gateway lacks them. */
  private void sendTraits(NodeStatus status, int gatewayId) {
    Traits traits = Traits.of(config, status.overrides());
    Fate last = traitsFate.getNow(null);
    if (last != null && last != Fate.NO_KEY && (!last.isSuccess() || !traits.equals(traitsSent))) {
      mailbox
          .offer(
              Outgoing.of(Delivery.RELIABLE, gatewayId, AirReportFormat.write(traits))
                  .onPort(Port.TELEMETRY))
          .ifPresent(
              next -> {
                traitsFate = next;
                traitsSent = traits;
              });
    }
  }

  private void send(NodeStatus status, int gatewayId) {
    AirReport report =
        new AirReport(
            config.name(),
            run,
            intervalSeconds,
            status,
            eventCount - events.size() + 1,
            List.copyOf(events));
    fate =
        mailbox
            .offer(
                Outgoing.of(Delivery.ADDRESSED, gatewayId, AirReportFormat.write(report))
                    .onPort(Port.TELEMETRY))
            .orElse(fate);
    events.clear();
  }

  /** Stops reading the port, which a gateway on this node may need while its broker is there. */
  private void leavePort() {
    if (answers != null) {
      answers.close();
    }
    answers = null;
  }
}
