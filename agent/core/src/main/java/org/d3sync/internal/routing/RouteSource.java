package org.d3sync.internal.routing;

import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.Reporter;
import org.d3sync.internal.transport.Envelope;
import org.d3sync.internal.transport.Envelopes;
import org.d3sync.internal.transport.Transport;
import org.jspecify.annotations.Nullable;

/** Gives the neighbours the announcements and searches that are due, as many as a packet holds. */
final class RouteSource implements Source {
  private final int ownId;
  private final Now now;
  private final RouteTable routes;
  private final Searches searches;
  private final Envelopes envelopes;
  private final Reporter reporter;
  private final Envelope shortest;

  RouteSource(
      int ownId,
      Now now,
      RouteTable routes,
      Searches searches,
      Envelopes envelopes,
      Reporter reporter) {
    this.ownId = ownId;
    this.now = now;
    this.routes = routes;
    this.searches = searches;
    this.envelopes = envelopes;
    this.reporter = reporter;
    shortest = envelopes.take(Envelope.Type.ROUTES, RouteFormat.ENTRY_BYTES);
    shortest.length = RouteFormat.ENTRY_BYTES;
  }

  @Override
  public boolean isBusy() {
    return routes.isDue() || searches.isDue();
  }

  @Override
  public @Nullable Envelope peek(int hopId) {
    return isBusy() ? shortest : null;
  }

  @Override
  public Envelope take(int roomBytes) {
    int maxBytes = Transport.roomForRoutes(roomBytes);
    Envelope envelope = envelopes.take(Envelope.Type.ROUTES, maxBytes);
    envelope.originId = ownId;
    envelope.leftNanos = now.nanos;
    routes.write(envelope, maxBytes, false);
    searches.write(envelope, maxBytes);
    routes.write(envelope, maxBytes, true);
    reporter.count(Counter.ROUTE_UPDATES);
    return envelope;
  }
}
