package org.d3sync.internal.lab.dashboard;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.d3sync.internal.lab.store.RunLog;
import org.d3sync.internal.lab.store.Stored;

/** Stores a network's ways and links in its run, all of them each time that they have changed. */
final class MapRecorder {
  /** A link whose shares have moved by less is the same link. */
  private static final double SAME_RATIO = 0.1;

  private final RunLog log;
  private List<Stored.Site> sites = List.of();
  private List<Stored.Link> links = List.of();
  private long linksFrame = FrameClock.NEVER;

  MapRecorder(RunLog log) {
    this.log = log;
  }

  void take(Snapshot network, Set<String> culprits) {
    List<Stored.Site> next =
        network.nodes(node -> node.lastState() != null).stream()
            .map(
                node ->
                    new Stored.Site(
                        node.name(),
                        NodeView.conditionOf(node, network, culprits.contains(node.name())),
                        network.gateways().contains(node),
                        node.position(),
                        network.ways().view(node)))
            .toList();
    boolean hasMap =
        network.graph() != null || next.stream().anyMatch(site -> !site.ways().isEmpty());
    if (!next.equals(sites) && (hasMap || !sites.isEmpty())) {
      log.sites(network.frame(), next);
      sites = next;
    }
    Views.Mesh mesh = network.meshView();
    if (mesh != null) {
      takeLinks(network, mesh);
    }
  }

  /** Lossy links change all the time, so they are stored no more often than states' rows come. */
  private void takeLinks(Snapshot network, Views.Mesh mesh) {
    List<Stored.Link> next = new ArrayList<>();
    mesh.links().forEach(link -> next.add(named(link, false, network.roll())));
    mesh.lostLinks().forEach(link -> next.add(named(link, true, network.roll())));
    boolean isDue = (network.frame() - linksFrame) >= next.size() / Math.max(1, sites.size());
    boolean isSame =
        next.size() == links.size()
            && IntStream.range(0, next.size()).allMatch(i -> isSame(next.get(i), links.get(i)));
    if (isDue && !isSame) {
      log.links(network.frame(), next);
      links = next;
      linksFrame = network.frame();
    }
  }

  private static Stored.Link named(Views.Link link, boolean lost, RollCall roll) {
    return new Stored.Link(
        roll.label(link.a()), roll.label(link.b()), link.forwardRatio(), link.backRatio(), lost);
  }

  private static boolean isSame(Stored.Link one, Stored.Link other) {
    return one.a().equals(other.a())
        && one.b().equals(other.b())
        && one.lost() == other.lost()
        && Math.abs(one.forwardRatio() - other.forwardRatio()) < SAME_RATIO
        && Math.abs(one.backRatio() - other.backRatio()) < SAME_RATIO;
  }
}
