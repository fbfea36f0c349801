package org.d3sync.internal.lab.dashboard;

import io.javalin.http.Context;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.d3sync.internal.lab.broker.Ports;
import org.jspecify.annotations.Nullable;

/**
 * Keeps other sites' pages out. Such a page can make a browser send requests here, and can point a
 * name of its own at this address in order to read the answers.
 */
final class Guard {
  private static final Pattern HOST =
      Pattern.compile("(\\[[0-9a-f:.]+\\]|[a-z0-9._-]+?)\\.?(:[0-9]{1,5})?");
  private static final String BEARER = "Bearer ";
  private static final String POLICY =
      "default-src 'self'; img-src 'self' data: blob:; base-uri 'none'; form-action 'self';"
          + " frame-ancestors 'none'";

  private final Exposure exposure;

  Guard(Exposure exposure) {
    this.exposure = exposure;
  }

  /** Runs before every route. */
  void admit(Context request) {
    request.header("Content-Security-Policy", POLICY);
    request.header("X-Content-Type-Options", "nosniff");
    request.header("Cross-Origin-Resource-Policy", "same-origin");
    request.header("Cache-Control", "no-store");
    String host = lowerCase(request.header("Host"));
    Matcher parts = HOST.matcher(host);
    if (!parts.matches() || !isOurs(parts.group(1), request.req().getLocalAddr())) {
      throw new Refusal(
          403,
          "foreign_host",
          "The dashboard does not know itself by this name. Use its IP address, or start it with"
              + " --allow-host NAME.");
    }
    if (isCrossSite(request, host)) {
      throw new Refusal(
          403, "cross_site", "Another site's page sent this. Open the dashboard's own page.");
    }
  }

  void admitControl(Context request) {
    if (!exposure.allowsControls()) {
      throw new Refusal(
          403,
          "controls_off",
          "The dashboard is open to the LAN, so its controls need a token. Start it with"
              + " --token-file FILE.");
    }
    if (!request.req().isSecure()
        && Ports.literal(request.req().getRemoteAddr())
            .filter(InetAddress::isLoopbackAddress)
            .isEmpty()) {
      throw new Refusal(
          403,
          "needs_https",
          "From another machine the controls work only by HTTPS, since the token would cross the LAN in the clear. "
              + exposure
                  .tls()
                  .map(tls -> "Use https:// and port " + tls.port() + ".")
                  .orElse("Start the dashboard with --cert-file and --key-file."));
    }
    if (!exposure.token().map(token -> carries(request, token)).orElse(true)) {
      request.header("WWW-Authenticate", BEARER.strip());
      throw new Refusal(
          401,
          "token_needed",
          "The token is missing or wrong. It is in the dashboard's --token-file.");
    }
    // A form cannot send this type, and another site's script may not without our leave.
    if (!lowerCase(request.header("Content-Type")).matches("application/json\\s*(;.*)?")) {
      throw new Refusal(415, "not_json", "Send Content-Type: application/json.");
    }
  }

  private static boolean carries(Context request, String token) {
    String given = Objects.requireNonNullElse(request.header("Authorization"), "");
    return given.regionMatches(true, 0, BEARER, 0, BEARER.length())
        && MessageDigest.isEqual(
            given.substring(BEARER.length()).strip().getBytes(StandardCharsets.UTF_8),
            token.getBytes(StandardCharsets.UTF_8));
  }

  private boolean isOurs(String name, String localAddress) {
    return name.equals("localhost")
        || exposure.hostNames().contains(name)
        || Ports.literal(name)
            .map(
                address ->
                    address.isLoopbackAddress()
                        || Ports.literal(localAddress).equals(Optional.of(address)))
            .orElse(false);
  }

  private static boolean isCrossSite(Context request, String host) {
    String origin = lowerCase(request.header("Origin"));
    if (!Set.of("", "http://" + host, "https://" + host).contains(origin)) {
      return true;
    }
    boolean followsLink =
        request.req().getMethod().equals("GET")
            && request.path().equals("/")
            && "document".equals(request.header("Sec-Fetch-Dest"));
    return !followsLink
        && !Set.of("", "none", "same-origin").contains(lowerCase(request.header("Sec-Fetch-Site")));
  }

  private static String lowerCase(@Nullable String header) {
    return header == null ? "" : header.toLowerCase(Locale.ROOT);
  }
}
