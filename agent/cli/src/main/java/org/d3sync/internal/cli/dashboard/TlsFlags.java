package org.d3sync.internal.cli.dashboard;

import java.net.InetAddress;
import java.nio.file.Path;
import java.util.Optional;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.lab.broker.EmbeddedBroker;
import org.d3sync.internal.lab.broker.PortInUseException;
import org.d3sync.internal.lab.broker.Ports;
import org.d3sync.internal.lab.dashboard.Exposure;
import org.d3sync.internal.telemetry.OwnCertificate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that give the page and the embedded broker TLS. */
final class TlsFlags {
  private static final Setting<Integer> HTTPS_PORT = Setting.integer("https_port", 1, 65_535);
  private static final Setting<Integer> MQTTS_PORT = Setting.integer("mqtts_port", 0, 65_535);

  @Option(
      names = "--cert-file",
      paramLabel = "FILE",
      description =
          "A certificate (PEM) for HTTPS and for the embedded broker, whose plain port then serves only this machine.")
  private @Nullable Path certFile;

  @Option(
      names = "--key-file",
      paramLabel = "FILE",
      description = "That certificate's private key (PEM).")
  private @Nullable Path keyFile;

  @Option(
      names = "--https-port",
      paramLabel = "PORT",
      description = "The page's port for HTTPS (default: 8443).")
  private int httpsPort = 8443;

  @Option(
      names = "--mqtts-port",
      paramLabel = "PORT",
      description = "The embedded broker's port for TLS (default: 8883).")
  private int mqttsPort = 8883;

  Optional<OwnCertificate> certificate() {
    if (certFile == null && keyFile == null) {
      return Optional.empty();
    }
    if (certFile == null || keyFile == null) {
      throw new InputException("--cert-file and --key-file belong together. Give both, or neither");
    }
    return Optional.of(new OwnCertificate("--cert-file", certFile, "--key-file", keyFile));
  }

  Optional<Exposure.Tls> ofPage() {
    return certificate()
        .map(certificate -> new Exposure.Tls(HTTPS_PORT.checkFlag(httpsPort), certificate));
  }

  /** Returns the URL at which the broker now takes TLS, if there is a certificate. */
  Optional<String> addTo(EmbeddedBroker broker, InetAddress address) {
    try {
      return certificate()
          .map(
              certificate ->
                  "ssl://"
                      + Ports.authority(
                          address,
                          broker.listenWithTls(
                              address, MQTTS_PORT.checkFlag(mqttsPort), certificate)));
    } catch (PortInUseException e) {
      throw new InputException(
          "port " + mqttsPort + " is in use. Choose another with --mqtts-port", e);
    }
  }
}
