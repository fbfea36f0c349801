package org.d3sync.internal.link.seal;

import static org.d3sync.internal.link.BigEndian.put;

import java.security.GeneralSecurityException;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;

/**
 * AES-CCM (RFC 3610) with a nonce of 13 bytes, over the JDK's AES block, since the JDK has no CCM.
 * It works in place and allocates nothing. For one thread.
 */
final class Ccm {
  static final int NONCE_BYTES = 13;

  private static final int BLOCK_BYTES = 16;
  private static final int HAS_HEADER = 0x40;

  /** The flags' low bits: a length takes two bytes. */
  private static final int LENGTH_FLAGS = 1;

  private final Cipher aes;
  private final byte[] input = new byte[BLOCK_BYTES];
  private final byte[] mac = new byte[BLOCK_BYTES];
  private final byte[] stream = new byte[BLOCK_BYTES];
  private int absorbed;

  @SuppressWarnings(
      "InsecureCryptoUsage") // One block at a time is how the JDK offers the bare cipher.
  Ccm(byte[] key) {
    try {
      aes = Cipher.getInstance("AES/ECB/NoPadding");
      aes.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(key, "AES"));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JVM has AES", e);
    }
  }

  /**
   * Encrypts the bytes from {@code headerBytes} up to {@code length}, and writes the tag over all
   * at {@code tagAt}.
   */
  void seal(byte[] nonce, byte[] packet, int headerBytes, int length, int tagAt, int tagBytes) {
    authenticate(nonce, packet, headerBytes, length, tagBytes);
    crypt(nonce, packet, headerBytes, length);
    System.arraycopy(mac, 0, packet, tagAt, tagBytes);
  }

  /** Undoes {@link #seal}. Returns false, with the packet as it was, if the tag is wrong. */
  boolean open(byte[] nonce, byte[] packet, int headerBytes, int length, int tagAt, int tagBytes) {
    crypt(nonce, packet, headerBytes, length);
    authenticate(nonce, packet, headerBytes, length, tagBytes);
    // Every byte is compared, so that the time does not tell how many were right.
    int difference = 0;
    for (int i = 0; i < tagBytes; i++) {
      difference |= mac[i] ^ packet[tagAt + i];
    }
    if (difference != 0) {
      crypt(nonce, packet, headerBytes, length);
    }
    return difference == 0;
  }

  /** Leaves the tag in {@link #mac}. */
  private void authenticate(
      byte[] nonce, byte[] packet, int headerBytes, int length, int tagBytes) {
    encryptNonce(
        (headerBytes > 0 ? HAS_HEADER : 0) | (((tagBytes - 2) / 2) << 3) | LENGTH_FLAGS,
        nonce,
        length - headerBytes,
        mac);
    if (headerBytes > 0) {
      absorb(headerBytes >> 8);
      absorb(headerBytes);
    }
    absorbPadded(packet, 0, headerBytes);
    absorbPadded(packet, headerBytes, length);
    encryptNonce(LENGTH_FLAGS, nonce, 0, stream);
    for (int i = 0; i < tagBytes; i++) {
      mac[i] ^= stream[i];
    }
  }

  private void absorbPadded(byte[] packet, int from, int to) {
    for (int i = from; i < to; i++) {
      absorb(packet[i]);
    }
    while (absorbed > 0) {
      absorb(0);
    }
  }

  private void absorb(int value) {
    input[absorbed] = (byte) (mac[absorbed] ^ value);
    if (++absorbed == BLOCK_BYTES) {
      absorbed = 0;
      encrypt(mac);
    }
  }

  private void crypt(byte[] nonce, byte[] packet, int from, int to) {
    for (int i = 0; from + i < to; i++) {
      if (i % BLOCK_BYTES == 0) {
        encryptNonce(LENGTH_FLAGS, nonce, 1 + i / BLOCK_BYTES, stream);
      }
      packet[from + i] ^= stream[i % BLOCK_BYTES];
    }
  }

  private void encryptNonce(int flags, byte[] nonce, int number, byte[] into) {
    input[0] = (byte) flags;
    System.arraycopy(nonce, 0, input, 1, NONCE_BYTES);
    put(input, 1 + NONCE_BYTES, 2, number);
    encrypt(into);
  }

  private void encrypt(byte[] into) {
    try {
      aes.update(input, 0, BLOCK_BYTES, into, 0);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("a block has room for a block", e);
    }
  }
}
