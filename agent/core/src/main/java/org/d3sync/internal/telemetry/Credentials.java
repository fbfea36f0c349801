package org.d3sync.internal.telemetry;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedTrustManager;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.TextFile;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.jspecify.annotations.Nullable;

/** The contents of the password file and the CA file. No message quotes either. */
public final class Credentials {
  private static final String PASSWORD_KEY = "mqtt.password_file";
  private static final String CA_KEY = "mqtt.ca_file";
  private static final int MAX_PASSWORD_BYTES = 16 << 10;
  private static final int MAX_CA_BYTES = 1 << 20;

  /** The tag that a certificate in binary form starts with. */
  private static final byte DER_SEQUENCE = 0x30;

  private final @Nullable String username;
  private final @Nullable String password;
  private final @Nullable SSLSocketFactory tls;

  /** Reads the files, or throws an {@link InputException}. */
  Credentials(MqttSettings settings) {
    username = settings.username();
    password =
        settings.passwordFile() == null
            ? null
            : readSecret(PASSWORD_KEY, settings.passwordFile(), "password");
    tls =
        "ssl".equals(settings.url().getScheme())
            ? trusting(settings.caFile(), settings.certificate())
            : null;
  }

  void logIn(MqttConnectOptions options) {
    if (username != null) {
      options.setUserName(username);
      if (password != null) {
        options.setPassword(password.toCharArray());
      }
    }
  }

  /** Returns null for a plain connection. */
  @Nullable SSLSocketFactory tls() {
    return tls;
  }

  /**
   * Returns the one line of a file, or throws an {@link InputException}.
   *
   * @param key the key or flag that named the file
   * @param what the secret is called, such as "password"
   */
  public static String readSecret(String key, Path file, String what) {
    List<String> lines =
        decode(key, file, read(key, file, MAX_PASSWORD_BYTES))
            .lines()
            .filter(line -> !line.isBlank())
            .toList();
    if (lines.size() != 1) {
      String fault = lines.isEmpty() ? "is empty" : "has " + lines.size() + " lines";
      throw refusal(key, file, fault + ". Put the " + what + " in it, alone on one line");
    }
    return lines.get(0);
  }

  private static SSLSocketFactory trusting(
      @Nullable Path caFile, MqttSettings.@Nullable ClientCertificate own) {
    if (caFile == null && own == null) {
      return (SSLSocketFactory) SSLSocketFactory.getDefault();
    }
    try {
      TrustManagerFactory trust =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(caFile == null ? null : authorities(caFile));
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(
          own == null
              ? null
              : new OwnCertificate("mqtt.cert_file", own.certFile(), "mqtt.key_file", own.keyFile())
                  .managers(),
          caFile == null
              ? trust.getTrustManagers()
              : new TrustManager[] {
                new PinningTrust((X509ExtendedTrustManager) trust.getTrustManagers()[0])
              },
          null);
      return context.getSocketFactory();
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException("this JVM cannot set up TLS", e);
    }
  }

  private static KeyStore authorities(Path caFile) throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    for (Certificate certificate : readCertificates(CA_KEY, caFile, "the broker's authority")) {
      store.setCertificateEntry("ca" + store.size(), certificate);
    }
    return store;
  }

  /** Returns a file's text, however it is encoded, or throws an {@link InputException}. */
  static String readText(String key, Path file) {
    return decode(key, file, read(key, file, MAX_CA_BYTES));
  }

  static Collection<? extends Certificate> readCertificates(String key, Path file, String owner) {
    byte[] bytes = read(key, file, MAX_CA_BYTES);
    if (bytes.length > 0 && bytes[0] != DER_SEQUENCE) {
      bytes =
          decode(key, file, bytes)
              .lines()
              .map(String::strip)
              .collect(Collectors.joining("\n"))
              .getBytes(StandardCharsets.UTF_8);
    }
    String cure = ". Give the certificate of " + owner + " as PEM (BEGIN CERTIFICATE)";
    try {
      Collection<? extends Certificate> certificates =
          CertificateFactory.getInstance("X.509")
              .generateCertificates(new ByteArrayInputStream(bytes));
      if (certificates.isEmpty()) {
        throw refusal(key, file, "holds no certificate" + cure);
      }
      return certificates;
    } catch (CertificateException e) {
      throw refusal(key, file, "holds something other than certificates" + cure);
    }
  }

  private static byte[] read(String key, Path file, int maxBytes) {
    if (Files.isDirectory(file)) {
      throw refusal(key, file, "is a folder. Name the file itself");
    }
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(maxBytes + 1);
      if (bytes.length > maxBytes) {
        throw refusal(key, file, "is larger than " + (maxBytes >> 10) + " KiB. Check the path");
      }
      return bytes;
    } catch (NoSuchFileException e) {
      throw refusal(key, file, "does not exist. Create it, or correct the path");
    } catch (AccessDeniedException e) {
      String user = System.getProperty("user.name");
      throw refusal(key, file, "may not be read by user " + user + ". Change its owner or mode");
    } catch (IOException e) {
      throw refusal(key, file, "cannot be read (" + e.getMessage() + "). Check the path");
    }
  }

  private static String decode(String key, Path file, byte[] bytes) {
    String notText = "is not UTF-8 text. Save it as UTF-8";
    try {
      String text = TextFile.decode(bytes);
      if (text.indexOf(0) >= 0 || text.indexOf(TextFile.UNDECODABLE) >= 0) {
        throw refusal(key, file, notText);
      }
      return text;
    } catch (IOException e) {
      throw refusal(key, file, notText);
    }
  }

  static InputException refusal(String key, Path file, String fault) {
    return new InputException(key + ": " + file + " " + fault);
  }
}
