package org.d3sync.internal.node;

import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.routing.RouteView;

/** The routes' part of the {@link StatusBoard}, under its lock. */
final class RouteBoard {
  private static final class Row {
    int id;
    int via;
    double transmissions;
    boolean gateway;
  }

  private final List<Row> rows = new ArrayList<>();
  private int size;

  void write(RouteView view) {
    size = 0;
    for (int i = 0; i < view.size(); i++) {
      if (size == rows.size()) {
        rows.add(new Row());
      }
      Row row = rows.get(size++);
      row.id = view.destinationId(i);
      row.via = view.nextHopId(i);
      row.transmissions = view.transmissions(i);
      row.gateway = view.isGateway(i);
    }
  }

  void clear() {
    size = 0;
  }

  List<RouteState> read() {
    return rows.stream()
        .limit(size)
        .map(row -> new RouteState(row.id, row.via, row.transmissions, row.gateway))
        .toList();
  }
}
