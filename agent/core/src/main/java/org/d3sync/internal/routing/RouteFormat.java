package org.d3sync.internal.routing;

import static org.d3sync.internal.link.BigEndian.get;

import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.transport.Ages;
import org.d3sync.internal.transport.Envelope;

/** The entries of an envelope of routes; docs/wire-format.md has the layout. */
final class RouteFormat {
  /** Takes the entries that a neighbour has sent. */
  interface Reader {
    /** The offer is valid during the call. */
    void onOffer(int destinationId, Route.Offer offer);

    /** Unless {@code any} route will do, it must have this sequence number or a newer one. */
    void onRequest(int neighbourId, int destinationId, boolean any, int sequence);

    /** The destination is to send the caller a message. The serial rises with each try. */
    void onCall(int neighbourId, int destinationId, int callerId, int serial);
  }

  static final int ENTRY_BYTES = 9;

  private static final int GATEWAY_BIT = 0x8000;

  // In place of a metric.
  private static final int REQUEST_ANY = 0x7FFE;
  private static final int REQUEST_NEWER = 0x7FFD;
  private static final int CALL = 0x7FFC;

  private final Route.Offer offer = new Route.Offer();

  static void writeOffer(Envelope into, Route route, long nowNanos) {
    begin(into, route.destinationId, route.metric | (route.gateway ? GATEWAY_BIT : 0));
    into.appendNumber(2, route.sequence);
    into.appendNumber(Ages.BYTES, Ages.atLeast(nowNanos - route.issuedNanos));
  }

  static void writeRequest(Envelope into, int destinationId, boolean any, int sequence) {
    begin(into, destinationId, any ? REQUEST_ANY : REQUEST_NEWER);
    into.appendNumber(2, sequence);
    into.appendNumber(2, 0);
  }

  static void writeCall(Envelope into, int destinationId, int callerId, int serial) {
    begin(into, destinationId, CALL);
    into.appendNumber(3, callerId);
    into.appendNumber(1, serial);
  }

  private static void begin(Envelope into, int destinationId, int field) {
    into.appendNumber(3, destinationId);
    into.appendNumber(2, field);
  }

  void read(Envelope routes, long frame, Reader reader) {
    byte[] bytes = routes.content;
    for (int at = 0; at + ENTRY_BYTES <= routes.length; at += ENTRY_BYTES) {
      int destinationId = get(bytes, at, 3);
      int field = get(bytes, at + 3, 2);
      if (!NodeId.isValid(destinationId)) {
        continue;
      }
      if (field == CALL) {
        reader.onCall(routes.fromId, destinationId, get(bytes, at + 5, 3), get(bytes, at + 8, 1));
      } else if (field == REQUEST_ANY || field == REQUEST_NEWER) {
        reader.onRequest(routes.fromId, destinationId, field == REQUEST_ANY, get(bytes, at + 5, 2));
      } else {
        offer.neighbourId = routes.fromId;
        offer.metric = Math.min(field & ~GATEWAY_BIT, Route.UNREACHABLE);
        offer.gateway = (field & GATEWAY_BIT) != 0;
        offer.sequence = get(bytes, at + 5, 2);
        offer.issuedNanos = routes.leftNanos - Ages.nanos(get(bytes, at + 7, Ages.BYTES));
        offer.heardFrame = frame;
        reader.onOffer(destinationId, offer);
      }
    }
  }
}
