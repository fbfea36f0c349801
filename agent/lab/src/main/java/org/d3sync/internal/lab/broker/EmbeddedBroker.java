package org.d3sync.internal.lab.broker;

import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.apache.activemq.artemis.core.config.Configuration;
import org.apache.activemq.artemis.core.config.impl.ConfigurationImpl;
import org.apache.activemq.artemis.core.postoffice.QueueBinding;
import org.apache.activemq.artemis.core.server.ActiveMQServer;
import org.apache.activemq.artemis.core.server.ActiveMQServers;
import org.apache.activemq.artemis.core.server.JournalType;
import org.apache.activemq.artemis.core.settings.impl.AddressFullMessagePolicy;
import org.apache.activemq.artemis.core.settings.impl.AddressSettings;
import org.apache.activemq.artemis.spi.core.remoting.Acceptor;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.telemetry.OwnCertificate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Artemis as an MQTT broker. Given a folder, it keeps its clients' sessions there, with what waits
 * for them. Retained messages end with it, since a node that dies meanwhile would stay online.
 */
public final class EmbeddedBroker implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(EmbeddedBroker.class);
  private static final int MAX_PORT = 65_535;
  private static final int MAX_PACKET_BYTES = 1 << 20;

  /** For messages that subscribers have not taken yet. Past it, new ones are dropped. */
  private static final long MAX_QUEUED_BYTES = 64 << 20;

  /** Past this, those furthest behind lose their oldest. The rest is room for a burst. */
  private static final long MAX_BACKLOG_BYTES = MAX_QUEUED_BYTES / 2;

  /** A session ends when its client has been away for so long. */
  private static final Duration SESSION_EXPIRY = Duration.ofDays(7);

  private static final int JOURNAL_FILE_BYTES = 4 << 20;
  private static final int JOURNAL_BUFFER_BYTES = 2 * MAX_PACKET_BYTES;
  private static final String RETAINED_PREFIX = "$sys.mqtt.retain.";
  private static final long LOCK_MILLIS = 1000;
  private static final long TRIM_MILLIS = 100;

  private static final int THREADS = 4;

  private final ActiveMQServer server;
  private final InetAddress address;
  private final int port;
  private @Nullable Path keyFile;

  private EmbeddedBroker(ActiveMQServer server, InetAddress address, int port) {
    this.address = address;
    this.server = server;
    this.port = port;
  }

  /**
   * Returns a broker on loopback, without a login, that is ready for clients.
   *
   * @param port 0 for any free one
   * @throws PortInUseException if another program has the port
   * @throws InputException if the port is out of range or reserved
   */
  public static EmbeddedBroker start(int port) {
    return start(Ports.LOOPBACK, port, null, null);
  }

  /**
   * Like {@link #start(int)}, but on any address.
   *
   * @param login its users; null lets everyone in
   * @param folder for the sessions, which only this broker may use; null keeps them in memory
   */
  public static EmbeddedBroker start(
      InetAddress address, int port, @Nullable Login login, @Nullable Path folder) {
    if (port < 0 || port > MAX_PORT) {
      throw new InputException(
          "there is no port " + port + ". Choose 1 to " + MAX_PORT + ", or 0 for any free one");
    }
    ActiveMQServer server =
        ActiveMQServers.newActiveMQServer(
            configuration(folder).setSecurityEnabled(login != null), null, login, folder != null);
    try {
      // First, since a broker that has the port may have the folder too.
      new ServerSocket(port, 1, address).close();
      server.start();
      if (!server.isActive()) {
        throw new InputException(
            "the embedded broker cannot use "
                + folder
                + ". Move that folder away, or name another with --data");
      }
      forgetRetained(server);
      int actualPort = accept(server, "mqtt", address, port, "");
      trimBacklogs(server);
      return new EmbeddedBroker(server, address, actualPort);
    } catch (InputException e) {
      stop(server);
      throw e;
    } catch (Exception e) {
      stop(server);
      throw Ports.explain(address, port, e);
    }
  }

  /** Also takes clients by TLS, and returns that port. It throws as {@link #start} does. */
  public int listenWithTls(InetAddress tlsAddress, int tlsPort, OwnCertificate certificate) {
    // Artemis takes a key only as a file. Its password ends with this process.
    String password = UUID.randomUUID().toString();
    KeyStore keys = certificate.asKeyStore(password.toCharArray());
    try {
      keyFile = Files.createTempFile("d3sync-broker", ".p12");
      try (OutputStream out = Files.newOutputStream(keyFile)) {
        keys.store(out, password.toCharArray());
      }
      return accept(
          server,
          "mqtts",
          tlsAddress,
          tlsPort,
          ";sslEnabled=true;sslAutoReload=false;keyStorePath=%s;keyStorePassword=%s"
              .formatted(keyFile, password));
    } catch (Exception e) {
      throw Ports.explain(tlsAddress, tlsPort, e);
    }
  }

  /** An acceptor that is part of the configuration would only log a failure to bind. */
  private static int accept(
      ActiveMQServer server, String name, InetAddress address, int port, String options)
      throws Exception {
    Acceptor acceptor =
        server
            .getRemotingService()
            .createAcceptor(
                name,
                "tcp://%s:%s?protocols=MQTT;useEpoll=false;useKQueue=false;remotingThreads=2"
                        .formatted(Ports.host(address), port)
                    + ";quietPeriod=0;maximumPacketSize=%s;defaultMqttSessionExpiryInterval=%s"
                        .formatted(MAX_PACKET_BYTES, SESSION_EXPIRY.toSeconds())
                    + options);
    acceptor.start();
    return acceptor.getActualPort();
  }

  private static void forgetRetained(ActiveMQServer server) throws Exception {
    for (var binding : server.getPostOffice().getAllBindings().toList()) {
      if (binding instanceof QueueBinding each
          && each.getUniqueName().toString().startsWith(RETAINED_PREFIX)) {
        each.getQueue().deleteAllReferences();
      }
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It logs its faults, and ends with the server.
  private static void trimBacklogs(ActiveMQServer server) {
    server
        .getScheduledPool()
        .scheduleWithFixedDelay(
            new BacklogTrimmer(server, MAX_BACKLOG_BYTES, MAX_BACKLOG_BYTES / 2),
            TRIM_MILLIS,
            TRIM_MILLIS,
            TimeUnit.MILLISECONDS);
  }

  public int port() {
    return port;
  }

  public URI url() {
    return URI.create("tcp://" + Ports.authority(address, port));
  }

  @Override
  public void close() {
    stop(server);
    if (keyFile != null && !keyFile.toFile().delete()) {
      LOG.warn("could not remove {}", keyFile);
    }
  }

  private static Configuration configuration(@Nullable Path folder) {
    Configuration configuration = new ConfigurationImpl();
    configuration.setBrokerInstance(folder == null ? null : folder.toFile());
    configuration.registerBrokerPlugin(new SessionWatch());
    return configuration
        .setPersistenceEnabled(folder != null)
        .setJournalLockAcquisitionTimeout(LOCK_MILLIS)
        .setJournalType(JournalType.NIO)
        .setJournalFileSize(JOURNAL_FILE_BYTES)
        .setJournalBufferSize_NIO(JOURNAL_BUFFER_BYTES)
        .setJournalBufferTimeout_NIO(0)
        // Each state of each node would wait for the disk. Nodes repeat their last minute instead.
        .setJournalDatasync(false)
        // The cluster user is apart from the login, so it gets a password that nobody knows.
        .setClusterPassword(UUID.randomUUID().toString())
        .setJMXManagementEnabled(false)
        .setCriticalAnalyzer(false)
        .setMaxDiskUsage(-1)
        .setThreadPoolMaxSize(THREADS)
        .setScheduledThreadPoolMaxSize(1)
        .setGlobalMaxSize(MAX_QUEUED_BYTES)
        .addAddressSetting(
            "#", new AddressSettings().setAddressFullMessagePolicy(AddressFullMessagePolicy.DROP));
  }

  private static void stop(ActiveMQServer server) {
    try {
      server.stop();
    } catch (Exception e) {
      LOG.warn("the embedded broker did not stop cleanly: {}", e.toString());
    }
  }
}
