package org.d3sync.internal.recording;

import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.link.Protocol;
import org.d3sync.internal.node.AgentSetup;
import org.d3sync.internal.text.Printable;

/**
 * The start of a recording: lines of {@code name=value}. Every protocol writes the fields that are
 * components here, under the same names. The rest are its own {@link SetupFields}, and may change
 * with it.
 *
 * @param protocol the {@link Protocol#NUMBER} of the recorded agent
 * @param setupFields all but the protocol and the info
 * @param info what is there for people only, without the prefix {@code info.}
 */
public record Header(
    int protocol,
    int id,
    String network,
    int slots,
    long slotNanos,
    Map<String, String> setupFields,
    Map<String, String> info) {
  private static final String INFO = "info.";
  private static final String PROTOCOL = "revision";

  /** For a file that does not name the release that wrote it. */
  private static final Map<Integer, String> RELEASES = Map.of(1, "0.1.0", 2, "0.2.0");

  static byte[] write(AgentSetup setup, Map<String, String> info) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put(PROTOCOL, Protocol.NUMBER);
    fields.putAll(SetupFields.of(setup));
    new TreeMap<>(info).forEach((name, value) -> fields.put(INFO + name, value));
    StringBuilder text = new StringBuilder();
    fields.forEach(
        (name, value) -> text.append(name + "=" + Printable.masked(value.toString()) + "\n"));
    return text.toString().getBytes(StandardCharsets.UTF_8);
  }

  static Header parse(byte[] bytes) {
    Map<String, String> values = new TreeMap<>();
    Map<String, String> info = new TreeMap<>();
    for (String line :
        new String(bytes, StandardCharsets.UTF_8).lines().map(Printable::masked).toList()) {
      int at = line.indexOf('=');
      int from = line.startsWith(INFO) ? INFO.length() : 0;
      Map<String, String> into = from == 0 ? values : info;
      if (at < 1 || into.put(line.substring(from, at), line.substring(at + 1)) != null) {
        throw Unreadable.badHeader("a line is repeated or is not name=value");
      }
    }
    HeaderFields fields = new HeaderFields(values);
    values.remove(PROTOCOL);
    return new Header(
        // Release 0.1.0 wrote no number.
        fields.has(PROTOCOL) ? (int) fields.whole(PROTOCOL, 1, 0xFF) : 1,
        (int) fields.whole("id", NodeId.MIN, NodeId.MAX),
        fields.text("network"),
        (int) fields.whole("slots", 1, 0xFFFF),
        fields.whole("slot_ns", 1, HeaderFields.MAX_NANOS),
        values,
        info);
  }

  /** Returns whether this release can compare the recording's decisions. */
  public boolean isOfThisProtocol() {
    return protocol == Protocol.NUMBER;
  }

  /** Returns why a recording of another protocol is not compared, to follow the file's name. */
  public String whyNotCompared() {
    String release = info.getOrDefault("version", RELEASES.get(protocol));
    return "was recorded under protocol %s, and this release speaks protocol %s, so its decisions are not compared. Replay it with %s, or record again"
        .formatted(
            protocol,
            Protocol.NUMBER,
            release == null ? "the release that recorded it" : "d3sync " + release);
  }

  /** Returns the recorded agent's setup, if it {@link #isOfThisProtocol}. */
  AgentSetup setup() {
    if (!isOfThisProtocol()) {
      throw new Unreadable(whyNotCompared());
    }
    return SetupFields.parse(new HeaderFields(setupFields));
  }

  long frameNanos() {
    return slots * slotNanos;
  }
}
