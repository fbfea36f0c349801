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
import org.d3sync.internal.config.syntax.InputException;

/**
 * A certificate with its private key, by which a node, a broker or a page proves itself.
 *
 * @param certKey the key or flag that named {@code certFile}, for messages; likewise {@code keyKey}
 */
public record OwnCertificate(String certKey, Path certFile, String keyKey, Path keyFile) {
  private static final Pattern PKCS8 =
      Pattern.compile("-----BEGIN PRIVATE KEY-----([^-]*)-----END PRIVATE KEY-----");

  /** The store exists only in memory. */
  private static final char[] NO_PASSWORD = {};

  /** Returns both as a key store, or throws an {@link InputException} if the files are unfit. */
  public KeyStore asKeyStore(char[] password) {
    Certificate[] chain =
        Credentials.readCertificates(certKey, certFile, "this machine").toArray(Certificate[]::new);
    try {
      KeyStore store = KeyStore.getInstance("PKCS12");
      store.load(null, null);
      store.setKeyEntry("own", read(keyFile, chain[0].getPublicKey()), password, chain);
      return store;
    } catch (KeyStoreException e) {
      throw Credentials.refusal(
          certKey,
          certFile,
          "is no chain. Put this machine's certificate first, and each issuer after the one that it signed");
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException("this JVM cannot set up TLS", e);
    }
  }

  KeyManager[] managers() throws GeneralSecurityException {
    KeyManagerFactory factory =
        KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    factory.init(asKeyStore(NO_PASSWORD), NO_PASSWORD);
    return factory.getKeyManagers();
  }

  private PrivateKey read(Path file, PublicKey certified) throws GeneralSecurityException {
    Matcher pem = PKCS8.matcher(Credentials.readText(keyKey, file));
    if (!pem.find()) {
      throw Credentials.refusal(
          keyKey,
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
        keyKey,
        file,
        "is not the key of the certificate in "
            + certKey
            + ". Give the pair that was made together");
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
