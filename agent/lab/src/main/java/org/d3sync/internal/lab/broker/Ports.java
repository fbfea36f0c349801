package org.d3sync.internal.lab.broker;

import java.net.BindException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Optional;
import org.d3sync.internal.config.syntax.InputException;

/** What the lab's servers share about listening. Nothing here asks a name server. */
public final class Ports {
  public static final InetAddress LOOPBACK = literal("127.0.0.1").orElseThrow();

  private Ports() {}

  /** Returns the address if the text is one of IPv4, or of IPv6 with or without brackets. */
  public static Optional<InetAddress> literal(String text) {
    String bare = text.replaceFirst("^\\[(.*)\\]$", "$1");
    String octet = "(25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9])";
    if (!bare.matches("(" + octet + "\\.){3}" + octet + "|[0-9a-fA-F]*:[0-9a-fA-F:.]+")) {
      return Optional.empty();
    }
    try {
      // In brackets, text that is no address is refused and not looked up.
      return Optional.of(InetAddress.getByName(bare.contains(":") ? "[" + bare + "]" : bare));
    } catch (UnknownHostException e) {
      return Optional.empty();
    }
  }

  /** Returns {@code host:port} by which this machine reaches a server that listens there. */
  public static String authority(InetAddress address, int port) {
    return host(address.isAnyLocalAddress() ? LOOPBACK : address) + ":" + port;
  }

  static String host(InetAddress address) {
    String text = address.getHostAddress();
    return text.contains(":") ? "[" + text + "]" : text;
  }

  /** Words the failure of a server to start. */
  public static RuntimeException explain(InetAddress address, int port, Exception failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof BindException) {
        String reason = String.valueOf(cause.getMessage());
        if (reason.contains("denied")) {
          return new InputException(
              "port " + port + " is reserved for root. Choose one from 1024 up");
        }
        return reason.contains("assign")
            ? new InputException(
                host(address)
                    + " is not an address of this machine. Choose one that is, or 0.0.0.0 for all")
            : new PortInUseException(port, failure);
      }
    }
    return new IllegalStateException("the server on port " + port + " did not start", failure);
  }
}
