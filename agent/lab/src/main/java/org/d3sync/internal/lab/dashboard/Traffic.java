package org.d3sync.internal.lab.dashboard;

import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.d3sync.internal.node.DeliveryState;
import org.d3sync.internal.node.MeshState;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.routing.DataPath;
import org.d3sync.internal.schema.State;

/** Judges the ways that are open: whether they carry what is sent, and their weakest links. */
final class Traffic {
  /** Below this chance of a packet and its answer, a link is weak. */
  private static final double WEAK_ROUND_TRIP = 0.4;

  /** A node averages a link over 64 frames, so a restart or an outage shows in it for that long. */
  private static final int LINK_MEMORY_FRAMES = 70;

  /** A symptom that is over sooner was a burst. */
  private static final int LASTING_FRAMES = 20;

  /** A relay that keeps up holds only what has come since its last turn. */
  private static final int OVERLOADED_RELAY_MESSAGES = 32;

  private static final double OVERLOADED_AIRTIME_SHARE = 0.9;
  private static final int MAX_LINKS_NAMED = 3;

  private static final String LOAD_CURE =
      " Send less, see that the receiver reads, or use a faster radio setting.";
  private static final Finding OVERDUE =
      Finding.of(
          "overloaded",
          List.of(),
          "messages are overdue",
          "Messages have waited for over "
              + DataPath.OVERDUE_FRAMES
              + " frames, though they have a route."
              + LOAD_CURE);

  private final Snapshot network;
  private final Onsets onsets;
  private final Assessment.Sheet sheet;

  /** Those whose messages have a way, so that nothing else explains a backlog. */
  private final List<Report> senders;

  Traffic(Snapshot network, Onsets onsets, Assessment.Sheet sheet) {
    this.network = network;
    this.onsets = onsets;
    this.sheet = sheet;
    senders =
        network.firing().stream()
            .filter(each -> !network.ways().lacksAny(each.node()))
            .filter(each -> network.ways().blockerOf(each.node()) == null)
            .toList();
  }

  void judge() {
    MeshGraph graph = network.graph();
    List<MeshGraph.Link> weak = graph == null ? List.of() : weakLinks(graph);
    if (!judgeStores()) {
      judgeLoad(weak);
    }
    if (graph != null) {
      noteLinks(graph, weak);
    }
    List<String> failing =
        senders.stream()
            .filter(
                each ->
                    each.node().delivery().receivers().stream()
                        .anyMatch(DeliveryState.Receiver::failed))
            .map(Report::name)
            .toList();
    if (!failing.isEmpty()) {
      String text = "The last message of %s has failed. The sender's program was told why.";
      sheet
          .notices()
          .add(
              Finding.of(
                  "failed", failing, "messages have failed", text.formatted(Names.list(failing))));
    }
  }

  /** Returns whether a store turns messages away, which explains any pile at their senders. */
  private boolean judgeStores() {
    List<Report> refusing =
        network.firing().stream()
            .filter(each -> each.state().deliveryOrIdle().storeRefuses())
            .toList();
    for (Report report : refusing) {
      List<Report> held =
          senders.stream()
              .filter(each -> !each.name().equals(report.name()) && waitsFor(each, report))
              .toList();
      String cure = Objects.requireNonNullElse(report.state().alarm(), "has a fault in its store");
      String words = "cannot store messages. It " + cure + ".";
      sheet
          .faults()
          .add(Finding.about("store", List.of(report.name()), words, words).affecting(names(held)));
    }
    return !refusing.isEmpty();
  }

  private static boolean waitsFor(Report sender, Report receiver) {
    return sender.node().delivery().receivers().stream()
        .anyMatch(
            each -> each.id() == receiver.state().id() && (each.waiting() > 0 || each.failed()));
  }

  /**
   * Messages that pile up are a notice, and a fault once they are overdue. A full relay explains
   * the piles behind it, and a weak link on its way explains the relay. Else it is their senders'
   * doing. Without any pile, a slow way is to blame.
   */
  private void judgeLoad(List<MeshGraph.Link> weak) {
    List<Report> relays = lasting("relaying", senders.stream().filter(Traffic::isFull).toList());
    List<Report> piling =
        lasting(
            "piling", senders.stream().filter(each -> each.node().load().isPilingUp()).toList());
    List<Report> overdue = lasting("overdue", senders.stream().filter(Traffic::isOverdue).toList());
    Finding cause;
    Set<MeshGraph.Link> onward = linksOnWaysOf(relays);
    Optional<MeshGraph.Link> narrow = weak.stream().filter(onward::contains).findFirst();
    if (narrow.isPresent()) {
      cause = describe(narrow.get(), network.roll());
    } else if (!relays.isEmpty()) {
      cause =
          Finding.about(
              "overloaded",
              names(relays),
              "is overloaded: it has more to relay than its window or its airtime carries. Send less, or add a gateway.",
              "are overloaded: they have more to relay than their windows or their airtime carry. Send less, or add a gateway.");
    } else if (!piling.isEmpty()) {
      cause =
          Finding.about(
                  "overloaded",
                  names(piling),
                  "sends more than its way carries." + LOAD_CURE,
                  "send more than their ways carry." + LOAD_CURE)
              .since(
                  piling.stream()
                      .mapToLong(each -> each.node().load().sinceFrame())
                      .min()
                      .orElseThrow());
    } else if (!overdue.isEmpty()) {
      Set<MeshGraph.Link> taken = linksOnWaysOf(overdue);
      cause =
          weak.stream()
              .filter(taken::contains)
              .findFirst()
              .map(link -> describe(link, network.roll()))
              .orElse(OVERDUE);
    } else {
      return;
    }
    List<String> culprits = cause.kind().equals("weak_link") ? List.of() : cause.nodes();
    List<String> affected =
        names(overdue).stream().filter(name -> !culprits.contains(name)).toList();
    (overdue.isEmpty() ? sheet.notices() : sheet.faults()).add(cause.affecting(affected));
  }

  private static List<String> names(List<Report> reports) {
    return reports.stream().map(Report::name).toList();
  }

  private List<Report> lasting(String symptom, List<Report> reports) {
    return reports.stream()
        .filter(each -> onsets.note(symptom, each.name()) >= LASTING_FRAMES)
        .toList();
  }

  private static boolean isFull(Report report) {
    State state = report.state();
    Double airtimeShare = state.airtime().dutyCycleRatio();
    MeshState mesh = state.mesh();
    return mesh != null
        && (mesh.relayQueue() >= OVERLOADED_RELAY_MESSAGES
            || (airtimeShare != null
                && airtimeShare > OVERLOADED_AIRTIME_SHARE
                && state.count(Counter.MESSAGES_RELAYED) > 0));
  }

  private static boolean isOverdue(Report report) {
    return report.node().delivery().waitingAgeNs() / report.state().frameNanos()
        >= DataPath.OVERDUE_FRAMES;
  }

  /** Returns the weakest first. */
  private List<MeshGraph.Link> weakLinks(MeshGraph graph) {
    return graph.links().stream()
        .filter(this::isWeak)
        .filter(link -> onsets.note("weak", link.a() + " " + link.b()) >= LASTING_FRAMES)
        .sorted(Comparator.comparingDouble(MeshGraph.Link::roundTrip))
        .toList();
  }

  /** A weak link matters if a way takes it, or if it is a node's best. */
  private void noteLinks(MeshGraph graph, List<MeshGraph.Link> weak) {
    Set<MeshGraph.Link> taken = weak.isEmpty() ? Set.of() : linksOnWaysOf(network.firing());
    weak.stream()
        .filter(
            link ->
                taken.contains(link)
                    || isBestOf(graph, link, link.a())
                    || isBestOf(graph, link, link.b()))
        .limit(MAX_LINKS_NAMED)
        .forEach(
            link -> {
              Finding found = describe(link, network.roll());
              if (Stream.concat(sheet.faults().stream(), sheet.notices().stream())
                  .noneMatch(fault -> fault.headline().equals(found.headline()))) {
                (taken.contains(link) ? sheet.notices() : sheet.warnings()).add(found);
              }
            });
  }

  private Set<MeshGraph.Link> linksOnWaysOf(List<Report> origins) {
    return origins.stream()
        .flatMap(origin -> network.linksOnWaysOf(origin.node()).stream())
        .collect(Collectors.toSet());
  }

  static boolean hasWeakShares(MeshGraph.Link link) {
    return link.roundTrip() > 0 && link.roundTrip() < WEAK_ROUND_TRIP;
  }

  private boolean isWeak(MeshGraph.Link link) {
    return !link.lost()
        && hasWeakShares(link)
        && network.frame() - link.lostFrame() > LINK_MEMORY_FRAMES
        && hasMeasuredLongEnough(link.a())
        && hasMeasuredLongEnough(link.b());
  }

  private boolean hasMeasuredLongEnough(int id) {
    TrackedNode node = network.roll().withId(id);
    return node == null || node.framesAwake() > LINK_MEMORY_FRAMES;
  }

  private static boolean isBestOf(MeshGraph graph, MeshGraph.Link link, int id) {
    return graph.linksOf(id).stream()
        .noneMatch(other -> !other.lost() && other.roundTrip() > link.roundTrip());
  }

  static Finding describe(MeshGraph.Link link, RollCall roll) {
    List<String> ends = List.of(roll.label(link.a()), roll.label(link.b()));
    return Finding.of(
        "weak_link",
        ends,
        "the link between " + Names.list(ends) + " is weak",
        "The link between %s is weak, and is needed: %d %% and %d %% of beacons arrive. Move one of them, or add a node between them."
            .formatted(
                Names.list(ends),
                Math.round(100 * link.forwardRatio()),
                Math.round(100 * link.backRatio())));
  }
}
