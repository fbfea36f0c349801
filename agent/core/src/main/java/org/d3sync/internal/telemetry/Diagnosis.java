package org.d3sync.internal.telemetry;

import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateExpiredException;
import java.security.cert.CertificateNotYetValidException;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.d3sync.internal.config.mqtt.BrokerUrl;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.eclipse.paho.client.mqttv3.MqttException;

/**
 * Why a session ended, and the cure.
 *
 * @param problem the same for each repeat of one fault, however the network words it
 */
record Diagnosis(Problem problem, String text) {
  enum Problem {
    UNKNOWN_HOST,
    REFUSED,
    UNREACHABLE,
    CERTIFICATE_DATES,
    CERTIFICATE_NAME,
    CERTIFICATE_UNTRUSTED,
    NO_TLS,
    NO_MQTT,
    LOGIN,
    TURNED_AWAY,
    SILENT,
    LOST
  }

  private static final int MAX_CAUSES = 16;

  /** TLS 1.2 refuses a client within the handshake, and TLS 1.3 after it. */
  private static final String CLIENT_CERTIFICATE =
      "If the broker asks for a client certificate, a node needs one that it trusts in mqtt.cert_file";

  static Diagnosis of(MqttSettings settings, BrokerSession session, Throwable failure) {
    List<Throwable> causes =
        Stream.iterate(failure, Objects::nonNull, Throwable::getCause).limit(MAX_CAUSES).toList();
    int code = failure instanceof MqttException e ? e.getReasonCode() : 0;
    if (session.wasAccepted()) {
      return code == MqttException.REASON_CODE_CLIENT_TIMEOUT
              || code == MqttException.REASON_CODE_WRITE_TIMEOUT
          ? silent()
          : new Diagnosis(
              Problem.LOST, "the connection was lost. If that goes on, see the broker's log");
    }
    if (code >= MqttException.REASON_CODE_INVALID_PROTOCOL_VERSION
        && code <= MqttException.REASON_CODE_NOT_AUTHORIZED) {
      return turnedAway(settings, code, failure);
    }
    boolean timedOut = has(causes, SocketTimeoutException.class);
    return switch (session.stage()) {
      case TCP -> ofTcp(settings, causes);
      case TLS -> timedOut ? silent() : ofTls(settings, causes);
      case MQTT -> timedOut ? silent() : noMqtt(settings);
    };
  }

  /** Rewords a text about a node's {@code [mqtt]} table for a command that has flags instead. */
  static String inFlags(String text) {
    return text.replace("mqtt.url", "--broker")
        .replace("mqtt.username", "--username")
        .replace("mqtt.password_file", "--password-file")
        .replace("mqtt.ca_file", "--ca-file")
        .replace("restart the agent", "start again")
        .replace("this node's date", "this computer's date")
        .replace("turned the node away", "turned this client away");
  }

  private static Diagnosis ofTcp(MqttSettings settings, List<Throwable> causes) {
    if (has(causes, UnknownHostException.class)) {
      return new Diagnosis(
          Problem.UNKNOWN_HOST,
          "the name " + BrokerUrl.host(settings.url()) + " is unknown. Check mqtt.url and the DNS");
    }
    if (has(causes, ConnectException.class)) {
      return new Diagnosis(
          Problem.REFUSED,
          "the connection was refused. Start the broker, or correct mqtt.url. (Mosquitto 2"
              + " serves other hosts only if its settings have a 'listener' line)");
    }
    return new Diagnosis(
        Problem.UNREACHABLE,
        "it cannot be reached ("
            + causes.get(causes.size() - 1).getMessage()
            + "). Check mqtt.url, the network and the firewall");
  }

  private static Diagnosis ofTls(MqttSettings settings, List<Throwable> causes) {
    if (has(causes, CertificateExpiredException.class)
        || has(causes, CertificateNotYetValidException.class)) {
      return new Diagnosis(
          Problem.CERTIFICATE_DATES,
          "its certificate has expired or is not valid yet. Check this node's date, then renew"
              + " the certificate");
    }
    // The JDK's check of the name throws the base class; its check of the chain, a subclass.
    if (causes.stream().anyMatch(cause -> cause.getClass() == CertificateException.class)) {
      return new Diagnosis(
          Problem.CERTIFICATE_NAME,
          "its certificate is not made out to "
              + BrokerUrl.host(settings.url())
              + ". Put a name from the certificate into mqtt.url, or add this one to the"
              + " certificate's subjectAltName");
    }
    if (has(causes, CertificateException.class)) {
      return new Diagnosis(
          Problem.CERTIFICATE_UNTRUSTED,
          "its certificate is not trusted by "
              + (settings.caFile() == null ? "this JVM" : settings.caFile())
              + ". Set mqtt.ca_file to the certificate of the authority that signed it, and"
              + " restart the agent");
    }
    return new Diagnosis(
        Problem.NO_TLS,
        "the TLS handshake failed ("
            + causes.get(causes.size() - 1).getMessage()
            + "). If that port is plain MQTT, write tcp:// in mqtt.url, or give the TLS port"
            + " (usually 8883). "
            + CLIENT_CERTIFICATE);
  }

  private static Diagnosis noMqtt(MqttSettings settings) {
    return new Diagnosis(
        Problem.NO_MQTT,
        "it hung up without an MQTT answer. "
            + ("ssl".equals(settings.url().getScheme())
                ? "Check the port in mqtt.url. " + CLIENT_CERTIFICATE
                : "If that port expects TLS, write ssl:// in mqtt.url; else check the port"));
  }

  private static Diagnosis turnedAway(MqttSettings settings, int code, Throwable failure) {
    if (code < MqttException.REASON_CODE_FAILED_AUTHENTICATION) {
      return new Diagnosis(
          Problem.TURNED_AWAY,
          "it turned the node away (" + failure.getMessage() + "). See the broker's log");
    }
    return new Diagnosis(
        Problem.LOGIN,
        (settings.username() == null
                ? "it asks for a login. Set"
                : "it refused the user name '" + settings.username() + "' or its password. Check")
            + " mqtt.username and mqtt.password_file, and restart the agent");
  }

  private static Diagnosis silent() {
    return new Diagnosis(
        Problem.SILENT, "it does not answer. Check the broker, the network and mqtt.url");
  }

  private static boolean has(List<Throwable> causes, Class<? extends Throwable> kind) {
    return causes.stream().anyMatch(kind::isInstance);
  }
}
