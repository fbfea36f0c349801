package org.d3sync.internal.config.mqtt;

import java.net.URI;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * How to reach the broker. It holds no secret, so it is safe to print.
 *
 * @param url {@code tcp://} or {@code ssl://}, with a host and a port and nothing else
 * @param caFile PEM certificates to trust in place of the JVM's
 * @param stateIntervalNanos the shortest time between two {@code state} messages
 * @param control whether the node takes requests from the broker
 * @param rx whether received data is published
 * @param tx whether what is published on the node's {@code tx} topic is sent
 * @param gateway whether the node publishes those that have no broker
 */
public record MqttSettings(
    URI url,
    String prefix,
    @Nullable String username,
    @Nullable Path passwordFile,
    @Nullable Path caFile,
    long stateIntervalNanos,
    boolean control,
    boolean rx,
    boolean tx,
    boolean gateway,
    @Nullable ClientCertificate certificate) {
  /** The PEM files with which a node proves itself to the broker. */
  public record ClientCertificate(Path certFile, Path keyFile) {}

  public static final String DEFAULT_PREFIX = "d3sync";
  public static final long DEFAULT_STATE_INTERVAL_NANOS = 250_000_000;

  /** Describes a link without remote control or received data. */
  public MqttSettings(
      URI url,
      String prefix,
      @Nullable String username,
      @Nullable Path passwordFile,
      @Nullable Path caFile,
      long stateIntervalNanos) {
    this(
        url,
        prefix,
        username,
        passwordFile,
        caFile,
        stateIntervalNanos,
        false,
        false,
        false,
        false,
        null);
  }

  public MqttSettings withControl() {
    return new MqttSettings(
        url,
        prefix,
        username,
        passwordFile,
        caFile,
        stateIntervalNanos,
        true,
        rx,
        tx,
        gateway,
        certificate);
  }

  /** Returns the defaults for a broker that asks for no credentials. */
  public static MqttSettings anonymous(URI url) {
    return new MqttSettings(url, DEFAULT_PREFIX, null, null, null, DEFAULT_STATE_INTERVAL_NANOS);
  }
}
