package org.d3sync.internal.config.mqtt;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.d3sync.internal.config.syntax.InputException;

/** A broker's address as users write it. No message repeats it, since it may hold a password. */
public final class BrokerUrl {
  private static final Map<String, String> SCHEMES =
      Map.of("tcp", "tcp", "mqtt", "tcp", "ssl", "ssl", "mqtts", "ssl");
  private static final Pattern FORM =
      Pattern.compile("([a-z]+)://(\\[[0-9a-f:.]+\\]|[^:/?#\\[\\]]+)(?::([0-9]{1,9}))?/?");
  private static final int PLAIN_PORT = 1883;
  private static final int TLS_PORT = 8883;
  private static final int MAX_PORT = 65_535;

  private BrokerUrl() {}

  /**
   * Returns {@code tcp://host:port} or {@code ssl://host:port}.
   *
   * @param refuse makes the error from a complaint that follows the name of the key or flag
   */
  public static URI parse(String text, Function<String, InputException> refuse) {
    if (text.contains("@")) {
      throw refuse.apply(
          "must not hold a user name or password. Set username and password_file instead");
    }
    Matcher form = FORM.matcher(text.strip().toLowerCase(Locale.ROOT));
    String scheme = form.matches() ? SCHEMES.get(form.group(1)) : null;
    if (scheme == null) {
      throw refuse.apply(
          "must be tcp://host:port, or ssl://host:port for TLS, with nothing after the port");
    }
    int defaultPort = scheme.equals("ssl") ? TLS_PORT : PLAIN_PORT;
    int port = form.group(3) == null ? defaultPort : Integer.parseInt(form.group(3));
    if (port < 1 || port > MAX_PORT) {
      throw refuse.apply("must have a port from 1 to " + MAX_PORT);
    }
    String host = form.group(2);
    if (host.contains("_") && host.matches("[a-z0-9_.-]+")) {
      if (scheme.equals("ssl")) {
        throw refuse.apply(
            "has a host name with _, for which Java accepts no certificate. Use the broker's IP address or another name");
      }
      return URI.create(scheme + "://" + host + ":" + port);
    }
    try {
      return new URI(scheme, null, host, port, null, null, null);
    } catch (URISyntaxException e) {
      throw refuse.apply(
          "must have an IP address, or a host name made of ASCII letters, digits, _, - and .");
    }
  }

  /** Use this in place of {@link URI#getHost}, which is null for a name such as lab_broker. */
  public static String host(URI url) {
    String authority = url.getRawAuthority();
    return url.getHost() != null
        ? url.getHost()
        : authority.substring(0, authority.lastIndexOf(':'));
  }

  /** Use this in place of {@link URI#getPort}, for the same reason. */
  public static int port(URI url) {
    String authority = url.getRawAuthority();
    return url.getHost() != null
        ? url.getPort()
        : Integer.parseInt(authority.substring(authority.lastIndexOf(':') + 1));
  }
}
