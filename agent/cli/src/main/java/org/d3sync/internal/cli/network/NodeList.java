package org.d3sync.internal.cli.network;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.io.PrintWriter;
import java.util.List;
import org.d3sync.internal.lab.remote.FleetNode;
import org.d3sync.internal.schema.Info;
import org.jspecify.annotations.Nullable;

/** What {@code network status} shows. */
record NodeList(String network, List<FleetNode> nodes) {
  private static final String ROW = "%-16s %-8s %-16s %-8s %-8s %-18s %s";

  JsonObject json() {
    JsonArray list = new JsonArray();
    for (FleetNode node : nodes) {
      Info info = node.info();
      JsonObject each = new JsonObject();
      each.addProperty("node", node.name());
      each.addProperty("id", info.id());
      each.addProperty("online", node.isOnline());
      each.addProperty("relayed_by", info.gateway());
      each.addProperty("version", info.version());
      each.addProperty("control", info.control());
      each.addProperty("key_fingerprints", info.keyFingerprints());
      each.addProperty("changed", info.changes());
      list.add(each);
    }
    JsonObject document = new JsonObject();
    document.addProperty("schema", 1);
    document.addProperty("network", network);
    document.add("nodes", list);
    return document;
  }

  void print(PrintWriter out) {
    out.println(
        ROW.formatted("Node", "Online", "Through", "Version", "Control", "Keys", "Changed"));
    for (FleetNode node : nodes) {
      Info info = node.info();
      out.println(
          ROW.formatted(
              node.name(),
              node.isOnline() ? "yes" : "no",
              orDash(info.gateway()),
              orDash(info.version()),
              info.control() ? "yes" : "no",
              orDash(info.keyFingerprints()),
              orDash(info.changes())));
    }
  }

  private static String orDash(@Nullable String text) {
    return text == null || text.isEmpty() ? "-" : text;
  }
}
