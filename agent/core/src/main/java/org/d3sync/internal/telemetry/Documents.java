package org.d3sync.internal.telemetry;

import com.google.gson.JsonObject;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.control.ArrivalJson;
import org.d3sync.internal.mailbox.Arrival;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.node.Overrides;
import org.d3sync.internal.schema.Event;
import org.d3sync.internal.schema.Info;
import org.d3sync.internal.schema.RxHeader;
import org.d3sync.internal.schema.Schema;
import org.d3sync.internal.schema.State;

/**
 * What one run of an agent writes on its topics.
 *
 * @param runId tells this run from earlier ones, and from another node of the same name
 */
record Documents(NodeConfig config, String hostModel, String runId) {
  String state(NodeStatus status) {
    return Schema.write(State.of(config.inForce(), status));
  }

  String info(Overrides overrides, boolean control) {
    return Schema.write(Info.of(config.inForce(), runId, hostModel, overrides, control));
  }

  String event(EventBacklog.Entry entry, long dropped) {
    return Schema.write(
        Event.of(
            config.network().name(),
            config.name(),
            runId,
            entry.event(),
            entry.sequence(),
            entry.unixMillis(),
            dropped));
  }

  /** Words it as of now, so a message that has expired since its last publication is a gap. */
  String rx(RxFeed.Entry entry, long dropped) {
    RxHeader header =
        new RxHeader(
            Schema.VERSION, config.network().name(), config.name(), runId, entry.number(), dropped);
    Arrival arrival = entry.arrival().unlessExpired();
    JsonObject json = ArrivalJson.addTo(Schema.toTree(header), arrival);
    json.addProperty("serial", entry.serial());
    if (arrival instanceof Arrival.Received) {
      json.addProperty("sent_unix_ms", entry.sentUnixMillis());
    }
    return json.toString();
  }
}
