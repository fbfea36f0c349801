package org.d3sync.internal.lab.broker;

import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * One node's login at the embedded broker. Its password follows from the broker's own, so the
 * broker needs no list of nodes, and no restart for a new one.
 */
public record NodeLogin(String network, String node, boolean isGateway) {
  private static final Pattern USERNAME = Pattern.compile("(node|gateway):([^/+#]+)/([^/+#]+)");
  private static final String MAC = "HmacSHA256";
  private static final int PASSWORD_BYTES = 16;
  private static final Pattern OWN_WRITES = Pattern.compile("rx|rx/[^/]+|tx|tx/result");
  private static final Pattern WRITES =
      Pattern.compile("availability|info|state|event|response/[^/]+");
  private static final Pattern READS = Pattern.compile("availability|info|request/[^/]+");

  static Optional<NodeLogin> parse(String username) {
    Matcher parts = USERNAME.matcher(username);
    return parts.matches()
        ? Optional.of(
            new NodeLogin(parts.group(2), parts.group(3), parts.group(1).equals("gateway")))
        : Optional.empty();
  }

  public String username() {
    return (isGateway ? "gateway:" : "node:") + network + "/" + node;
  }

  public String password(String brokersPassword) {
    try {
      Mac mac = Mac.getInstance(MAC);
      mac.init(new SecretKeySpec(brokersPassword.getBytes(StandardCharsets.UTF_8), MAC));
      return HexFormat.of()
          .formatHex(mac.doFinal(username().getBytes(StandardCharsets.UTF_8)), 0, PASSWORD_BYTES);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this JVM lacks " + MAC, e);
    }
  }

  boolean mayPublish(String prefix, String topic) {
    return allows(prefix, topic, WRITES, OWN_WRITES);
  }

  boolean maySubscribe(String prefix, String filter) {
    return allows(prefix, filter, READS, Pattern.compile("tx"));
  }

  /** A gateway may do for every node of its network what {@code leaves} allows. */
  private boolean allows(String prefix, String topic, Pattern leaves, Pattern ownLeaves) {
    String start = prefix + "/" + network + "/";
    String[] levels =
        topic.startsWith(start) ? topic.substring(start.length()).split("/", 2) : new String[0];
    if (levels.length < 2) {
      return false;
    }
    boolean isOwn = levels[0].equals(node);
    return ((isOwn || isGateway) && leaves.matcher(levels[1]).matches())
        || (isOwn && ownLeaves.matcher(levels[1]).matches());
  }
}
