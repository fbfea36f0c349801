package org.d3sync.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.d3sync.internal.config.mqtt.MqttSettings;

/** A real broker on a free loopback port, which asks for TLS and a login. */
public final class SecureMosquitto implements AutoCloseable {
  public static final String PASSWORD = "open-sesame-41";
  private static final String USER = "lab";

  private final Path folder;
  private final Path passwordFile;
  private final Path certificate;
  private final URI url;
  private final Child broker;

  public SecureMosquitto(Path folder) throws Exception {
    this.folder = folder;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      url = URI.create("ssl://127.0.0.1:" + free.getLocalPort());
    }
    passwordFile = Files.writeString(folder.resolve("password"), PASSWORD);
    certificate = folder.resolve("broker.pem");
    run(
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=broker"
            + " -addext subjectAltName=IP:127.0.0.1 -keyout broker.key -out broker.pem");
    run("mosquitto_passwd -c -b users " + USER + " " + PASSWORD);
    // Without "user", root's broker changes to an account that cannot read the test's files.
    Path settings =
        Files.writeString(
            folder.resolve("mosquitto.conf"),
            """
            user %1$s
            set_tcp_nodelay true
            listener %2$s 127.0.0.1
            password_file %3$s/users
            certfile %3$s/broker.pem
            keyfile %3$s/broker.key
            """
                .formatted(System.getProperty("user.name"), url.getPort(), folder));
    Path sbin = Path.of("/usr/sbin/mosquitto");
    String program = Files.exists(sbin) ? sbin.toString() : "mosquitto";
    broker = new Child(folder, List.of(program, "-c", settings.toString()));
    broker.await(" running");
  }

  private void run(String command) throws Exception {
    try (Child program =
        new Child(folder, List.of("sh", "-c", "cd \"$0\" && " + command, folder.toString()))) {
      assertThat(program.exitCode()).as(program.output()).isZero();
    }
  }

  public MqttSettings login() {
    return new MqttSettings(
        url,
        MqttSettings.DEFAULT_PREFIX,
        USER,
        passwordFile,
        certificate,
        MqttSettings.DEFAULT_STATE_INTERVAL_NANOS);
  }

  public List<String> flags() {
    return List.of(
        "--broker", url.toString(),
        "--username", USER,
        "--password-file", passwordFile.toString(),
        "--ca-file", certificate.toString());
  }

  /** Returns the flags for mosquitto_pub and mosquitto_sub, quoted for a shell. */
  public String clientFlags() {
    return "-h 127.0.0.1 -p %s -u %s -P %s --cafile '%s'"
        .formatted(url.getPort(), USER, PASSWORD, certificate);
  }

  public String mqttTable() {
    return "[mqtt]\nurl = '%s'\nusername = '%s'\npassword_file = '%s'\nca_file = '%s'\n"
        .formatted(url, USER, passwordFile, certificate);
  }

  @Override
  public void close() {
    broker.close();
  }
}
