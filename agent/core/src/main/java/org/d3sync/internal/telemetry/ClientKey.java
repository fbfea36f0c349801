package org.d3sync.internal.telemetry;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.KeyStoreException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.cert.Certificate;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.config.syntax.InputException;

/** Reads a client certificate and its private key. No message quotes the key. */
final class ClientKey {
  private static final String CERT_KEY = "mqtt.cert_file";
  private static final String KEY_KEY = "mqtt.key_file";
  private static final Pattern PKCS8 =
      Pattern.compile("-----BEGIN PRIVATE KEY-----([^-]*)-----END PRIVATE KEY-----");

  /** The store exists only in memory. */
  private static final char[] NO_PASSWORD = {};

  private ClientKey() {}

  /** Throws an {@link InputException} for a file that is unfit. */
  static KeyManager[] managers(MqttSettings.ClientCertificate files)
      throws GeneralSecurityException, IOException {
    Certificate[] chain =
        Credentials.readCertificates(CERT_KEY, files.certFile(), "this node")
            .toArray(Certificate[]::new);
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    try {
      store.setKeyEntry("node", read(files.keyFile(), chain[0].getPublicKey()), NO_PASSWORD, chain);
    } catch (KeyStoreException e) {
      throw Credentials.refusal(
          CERT_KEY,
          files.certFile(),
          "is no chain. Put this node's certificate first, and each issuer after the one that it signed");
    }
    KeyManagerFactory factory =
        KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    factory.init(store, NO_PASSWORD);
    return factory.getKeyManagers();
  }

  private static PrivateKey read(Path file, PublicKey certified) throws GeneralSecurityException {
    Matcher pem = PKCS8.matcher(Credentials.readText(KEY_KEY, file));
    if (!pem.find()) {
      throw Credentials.refusal(
          KEY_KEY,
          file,
          "holds no unencrypted PKCS #8 key (BEGIN PRIVATE KEY). Convert it with `openssl pkey -in OLD -out NEW`");
    }
    try {
      PrivateKey key =
          KeyFactory.getInstance(certified.getAlgorithm())
              .generatePrivate(
                  new PKCS8EncodedKeySpec(Base64.getMimeDecoder().decode(pem.group(1))));
      if (belongTogether(key, certified)) {
        return key;
      }
    } catch (InvalidKeySpecException
        | InvalidKeyException
        | SignatureException
        | IllegalArgumentException unfit) {
      // Told below, without the cause's text, which may show the key.
    }
    throw Credentials.refusal(
        KEY_KEY,
        file,
        "is not the key of the certificate in cert_file. Give the pair that was made together");
  }

  private static boolean belongTogether(PrivateKey key, PublicKey certified)
      throws GeneralSecurityException {
    Signature signature =
        Signature.getInstance(
            switch (key.getAlgorithm()) {
              case "RSA" -> "SHA256withRSA";
              case "EC" -> "SHA256withECDSA";
              default -> key.getAlgorithm();
            });
    signature.initSign(key);
    byte[] signed = signature.sign();
    signature.initVerify(certified);
    return signature.verify(signed);
  }
}
