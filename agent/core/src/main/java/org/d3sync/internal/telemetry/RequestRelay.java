package org.d3sync.internal.telemetry;

import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import org.d3sync.internal.schema.Schema;
import org.d3sync.internal.schema.Topics;
import org.d3sync.internal.steering.AirRequests;

/** Passes the requests for a gateway's nodes on to the air, and publishes their responses. */
final class RequestRelay {
  private static final int MAX_NODES = 1024;
  private static final int MAX_WAITING = 2 * MAX_NODES;

  private record Asked(int nodeId, String verb, String text) {}

  private final Topics own;
  private final AirRequests air;

  /** A node stays here when it falls silent, as it does for a while in each change. */
  private final Map<String, Integer> ids = new ConcurrentHashMap<>();

  /** A change asks all nodes at once, which the session's own inbox would not hold. */
  private final Queue<Asked> requests = new LinkedBlockingQueue<>(MAX_WAITING);

  private final Queue<AirRequests.Relayed> responses = new LinkedBlockingQueue<>(MAX_WAITING);

  RequestRelay(Topics own, AirRequests air) {
    this.own = own;
    this.air = air;
    air.onResponse(responses::offer);
  }

  void add(String name, int id) {
    if (ids.size() < MAX_NODES || ids.containsKey(name)) {
      ids.put(name, id);
    }
  }

  void forget(String name) {
    ids.remove(name);
  }

  void onConnected(BrokerSession session) {
    session.intercept(this::takes);
    session.subscribe(topicsOf(Topics.ANY).request(Topics.ANY));
  }

  private Topics topicsOf(String name) {
    return new Topics(own.prefix(), own.network(), name);
  }

  /** Returns whether the message is a request for another node. */
  private boolean takes(BrokerSession.Inbound message) {
    String start = own.prefix() + "/" + own.network() + "/";
    String name =
        message.topic().startsWith(start)
            ? message.topic().substring(start.length()).split("/", -1)[0]
            : own.node();
    Optional<String> verb = topicsOf(name).verbOf(message.topic());
    Integer id = ids.get(name);
    if (verb.isPresent() && id != null) {
      requests.offer(new Asked(id, verb.get(), message.text()));
    }
    return verb.isPresent() && !name.equals(own.node());
  }

  void step(BrokerSession session) {
    for (Asked next = requests.poll(); next != null; next = requests.poll()) {
      air.pass(next.nodeId, next.verb, next.text);
    }
    while (!responses.isEmpty() && publish(session, responses.element())) {
      responses.remove();
    }
  }

  private boolean publish(BrokerSession session, AirRequests.Relayed relayed) {
    return ids.entrySet().stream()
        .filter(each -> each.getValue() == relayed.nodeId())
        .map(Map.Entry::getKey)
        .allMatch(
            name ->
                session.publish(
                        topicsOf(name).response(relayed.verb()),
                        Schema.write(relayed.response().from(own.network(), name)),
                        false)
                    != null);
  }
}
