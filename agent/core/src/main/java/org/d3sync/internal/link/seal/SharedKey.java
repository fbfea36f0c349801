package org.d3sync.internal.link.seal;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** A secret that all nodes of a network share. Only its fingerprint is ever shown. */
public final class SharedKey {
  public static final int BYTES = 32;

  private static final int CIPHER_KEY_BYTES = 16;
  private static final int FINGERPRINT_BYTES = 4;

  private final byte[] secret;

  public SharedKey(byte[] secret) {
    if (secret.length != BYTES) {
      throw new IllegalArgumentException("a key has " + BYTES + " bytes");
    }
    this.secret = secret.clone();
  }

  public static SharedKey draw(RandomGenerator random) {
    byte[] secret = new byte[BYTES];
    random.nextBytes(secret);
    return new SharedKey(secret);
  }

  /** Returns the key that follows this one. Only who has this key learns it from the salt. */
  public SharedKey successor(byte[] salt) {
    return new SharedKey(derive(salt, "next key", BYTES));
  }

  /** Returns eight hex digits by which people can compare keys. */
  public String fingerprint() {
    return HexFormat.of().formatHex(derive(new byte[0], "fingerprint", FINGERPRINT_BYTES));
  }

  /** Returns the secret itself, as a line of a key file. */
  public String toFileLine() {
    return HexFormat.of().formatHex(secret);
  }

  Ccm helloCipher(String network) {
    return new Ccm(derive(new byte[0], "hello " + network, CIPHER_KEY_BYTES));
  }

  Ccm challengeCipher(String network) {
    return new Ccm(derive(new byte[0], "challenge " + network, CIPHER_KEY_BYTES));
  }

  /** Returns a seed that differs from run to run, and that no outsider can know. */
  long secretSeed(long salt) {
    byte[] saltBytes = ByteBuffer.allocate(Long.BYTES).putLong(salt).array();
    return ByteBuffer.wrap(derive(saltBytes, "seed", Long.BYTES)).getLong();
  }

  Ccm sessionCipher(String network, int id, long salt) {
    return new Ccm(
        derive(
            ByteBuffer.allocate(Long.BYTES).putLong(salt).array(),
            "session " + id + " " + network,
            CIPHER_KEY_BYTES));
  }

  private byte[] derive(byte[] salt, String purpose, int length) {
    return Hkdf.derive(
        secret, salt, ("d3sync 1 " + purpose).getBytes(StandardCharsets.UTF_8), length);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SharedKey that && MessageDigest.isEqual(secret, that.secret);
  }

  @Override
  public int hashCode() {
    return fingerprint().hashCode();
  }

  @Override
  public String toString() {
    return "key " + fingerprint();
  }
}
