package org.d3sync.internal.link.seal;

import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Objects;
import javax.crypto.spec.SecretKeySpec;

/** HKDF with SHA-256 (RFC 5869), for outputs of up to one block. */
final class Hkdf {
  private static final String HMAC = "HmacSHA256";
  private static final int BLOCK_BYTES = 32;

  private Hkdf() {}

  static byte[] derive(byte[] secret, byte[] salt, byte[] info, int length) {
    byte[] key = hmac(salt.length == 0 ? new byte[BLOCK_BYTES] : salt, secret);
    byte[] first = Arrays.copyOf(info, info.length + 1);
    first[info.length] = 1;
    return Arrays.copyOf(hmac(key, first), Objects.checkIndex(length, BLOCK_BYTES + 1));
  }

  private static byte[] hmac(byte[] key, byte[] message) {
    try {
      javax.crypto.Mac mac = javax.crypto.Mac.getInstance(HMAC);
      mac.init(new SecretKeySpec(key, HMAC));
      return mac.doFinal(message);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JVM has " + HMAC, e);
    }
  }
}
