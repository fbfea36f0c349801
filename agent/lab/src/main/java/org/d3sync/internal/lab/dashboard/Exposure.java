package org.d3sync.internal.lab.dashboard;

import java.net.InetAddress;
import java.util.Optional;
import java.util.Set;
import org.d3sync.internal.lab.broker.Ports;
import org.d3sync.internal.telemetry.OwnCertificate;

/**
 * Where the page listens, and who may steer through it.
 *
 * @param port 0 for any free one
 * @param hostNames by which browsers may ask for the page, beside this machine's addresses
 * @param proxied whether a proxy passes on requests from other machines
 */
public record Exposure(
    InetAddress address,
    int port,
    Set<String> hostNames,
    boolean proxied,
    Optional<String> token,
    Optional<Tls> tls) {
  /** A second port, on which the page is served by HTTPS. */
  public record Tls(int port, OwnCertificate certificate) {}

  public static Exposure loopback(int port) {
    return new Exposure(Ports.LOOPBACK, port, Set.of(), false, Optional.empty(), Optional.empty());
  }

  /** Other machines get no controls without a token. */
  public boolean allowsControls() {
    return token.isPresent() || (address.isLoopbackAddress() && !proxied);
  }

  /** Leaves the token out. */
  @Override
  public String toString() {
    return Ports.authority(address, port);
  }
}
