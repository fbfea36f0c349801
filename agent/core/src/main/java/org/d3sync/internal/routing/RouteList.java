package org.d3sync.internal.routing;

import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.table.LongTable;

/** The ways that a node's status shows: to gateways, then other routes, then trails in use. */
final class RouteList implements RouteView {
  /** Keeps the state of a gateway with a thousand nodes short. */
  static final int MAX_SHOWN = 128;

  /** A trail is shown for so long after a message last took it. */
  private static final int USED_FRAMES = Backlog.RECEIVER_FRAMES;

  private static final class Row {
    int destinationId;
    int nextHopId;
    double transmissions;
    boolean gateway;
  }

  private final Now now;
  private final RouteTable routes;
  private final Trails trails;
  private final LongTable<Trails.Trail> usedTrails = new LongTable<>();
  private final List<Row> rows = new ArrayList<>();
  private int size;

  RouteList(Now now, RouteTable routes, Trails trails) {
    this.now = now;
    this.routes = routes;
    this.trails = trails;
  }

  void onTrailUsed(int destinationId) {
    Trails.Trail trail = trails.find(destinationId);
    if (trail != null) {
      trail.usedFrame = now.frame;
      usedTrails.remove(destinationId);
      usedTrails.removeFirstOf(MAX_SHOWN);
      usedTrails.add(destinationId, trail);
    }
  }

  void update() {
    size = 0;
    addRoutes(true);
    addRoutes(false);
    for (var each = usedTrails.first(); each != null; each = each.later()) {
      int id = (int) each.key();
      Trails.Trail trail = trails.find(id);
      Route route = routes.find(id);
      if (trail != null
          && now.framesSince(trail.usedFrame) <= USED_FRAMES
          && trails.isOpen(trail, route)
          && (route == null || !route.exists())) {
        add(id, trail.nextHopId, trail.hops, false);
      }
    }
  }

  private void addRoutes(boolean toGateways) {
    for (var each = routes.first(); each != null; each = each.later()) {
      Route route = each.value();
      if (route.exists() && route.gateway == toGateways) {
        add(route.destinationId, route.nextHopId, (double) route.metric / Links.UNIT, toGateways);
      }
    }
  }

  private void add(int destinationId, int nextHopId, double transmissions, boolean gateway) {
    if (size == MAX_SHOWN) {
      return;
    }
    if (size == rows.size()) {
      rows.add(new Row());
    }
    Row row = rows.get(size++);
    row.destinationId = destinationId;
    row.nextHopId = nextHopId;
    row.transmissions = transmissions;
    row.gateway = gateway;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public int destinationId(int index) {
    return rows.get(index).destinationId;
  }

  @Override
  public int nextHopId(int index) {
    return rows.get(index).nextHopId;
  }

  @Override
  public double transmissions(int index) {
    return rows.get(index).transmissions;
  }

  @Override
  public boolean isGateway(int index) {
    return rows.get(index).gateway;
  }
}
