package org.d3sync.internal.lab.dashboard;

import io.javalin.config.JettyConfig;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.ssl.SslContextFactory;

/** Serves the page by HTTPS, beside HTTP. */
final class HttpsPort {
  private HttpsPort() {}

  static void addTo(JettyConfig jetty, Exposure exposure, Exposure.Tls tls) {
    SslContextFactory.Server keys = new SslContextFactory.Server();
    keys.setKeyStore(tls.certificate().asKeyStore(new char[0]));
    keys.setKeyManagerPassword("");
    // Javalin makes its own connector only if there is no other.
    jetty.addConnector(
        (server, http) ->
            at(
                exposure,
                exposure.port(),
                new ServerConnector(server, new HttpConnectionFactory(http))));
    jetty.addConnector(
        (server, http) -> {
          HttpConfiguration https = new HttpConfiguration(http);
          // The guard decides which names are ours.
          https.addCustomizer(new SecureRequestCustomizer(/* sniHostCheck= */ false));
          return at(
              exposure,
              tls.port(),
              new ServerConnector(server, keys, new HttpConnectionFactory(https)));
        });
  }

  private static ServerConnector at(Exposure exposure, int port, ServerConnector connector) {
    connector.setHost(exposure.address().getHostAddress());
    connector.setPort(port);
    return connector;
  }
}
