package org.d3sync.internal.lab.broker;

import java.net.InetAddress;
import java.net.URI;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.apache.activemq.artemis.core.config.Configuration;
import org.apache.activemq.artemis.core.config.impl.ConfigurationImpl;
import org.apache.activemq.artemis.core.server.ActiveMQServer;
import org.apache.activemq.artemis.core.server.ActiveMQServers;
import org.apache.activemq.artemis.core.settings.impl.AddressFullMessagePolicy;
import org.apache.activemq.artemis.core.settings.impl.AddressSettings;
import org.apache.activemq.artemis.spi.core.remoting.Acceptor;
import org.d3sync.internal.config.syntax.InputException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Artemis as an MQTT broker. It keeps everything in memory. */
public final class EmbeddedBroker implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(EmbeddedBroker.class);
  private static final int MAX_PORT = 65_535;
  private static final int MAX_PACKET_BYTES = 1 << 20;

  /** For messages that subscribers have not taken yet. Past it, new ones are dropped. */
  private static final long MAX_QUEUED_BYTES = 64 << 20;

  /** Past this, those furthest behind lose their oldest. The rest is room for a burst. */
  private static final long MAX_BACKLOG_BYTES = MAX_QUEUED_BYTES / 2;

  private static final long TRIM_MILLIS = 100;

  private static final int THREADS = 4;

  private final ActiveMQServer server;
  private final InetAddress address;
  private final int port;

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
    return start(Ports.LOOPBACK, port, null);
  }

  /** Like {@link #start(int)}, but on any address, and for one user only. */
  public static EmbeddedBroker start(
      InetAddress address, int port, String username, String password) {
    return start(address, port, new Login(username, password));
  }

  private static EmbeddedBroker start(InetAddress address, int port, @Nullable Login login) {
    if (port < 0 || port > MAX_PORT) {
      throw new InputException(
          "there is no port " + port + ". Choose 1 to " + MAX_PORT + ", or 0 for any free one");
    }
    ActiveMQServer server =
        ActiveMQServers.newActiveMQServer(
            configuration().setSecurityEnabled(login != null), null, login, false);
    try {
      server.start();
      // An acceptor that is part of the configuration only logs a failure to bind.
      Acceptor acceptor =
          server
              .getRemotingService()
              .createAcceptor(
                  "mqtt",
                  "tcp://%s:%s?protocols=MQTT;useEpoll=false;useKQueue=false;remotingThreads=2"
                          .formatted(Ports.host(address), port)
                      + ";quietPeriod=0;maximumPacketSize="
                      + MAX_PACKET_BYTES);
      acceptor.start();
      trimBacklogs(server);
      return new EmbeddedBroker(server, address, acceptor.getActualPort());
    } catch (Exception e) {
      stop(server);
      throw Ports.explain(address, port, e);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It logs its faults, and ends with the server.
  private static void trimBacklogs(ActiveMQServer server) {
    server
        .getScheduledPool()
        .scheduleWithFixedDelay(
            new BacklogTrimmer(server, MAX_BACKLOG_BYTES),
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
  }

  private static Configuration configuration() {
    return new ConfigurationImpl()
        .setPersistenceEnabled(false)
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
