package org.d3sync.internal.link.seal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import java.util.stream.IntStream;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.engines.AESEngine;
import org.bouncycastle.crypto.generators.HKDFBytesGenerator;
import org.bouncycastle.crypto.modes.CCMBlockCipher;
import org.bouncycastle.crypto.modes.CCMModeCipher;
import org.bouncycastle.crypto.params.AEADParameters;
import org.bouncycastle.crypto.params.HKDFParameters;
import org.bouncycastle.crypto.params.KeyParameter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CipherTest {
  private static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits);
  }

  private static byte[] counting(int first, int length) {
    byte[] bytes = new byte[length];
    IntStream.range(0, length).forEach(i -> bytes[i] = (byte) (first + i));
    return bytes;
  }

  /** Packet vectors 1, 2 and 4 of RFC 3610. */
  @ParameterizedTest
  @CsvSource({
    "00000003020100a0a1a2a3a4a5, 8, 31, 588c979a61c663d2f066d0c2c0f989806d5f6b61dac38417e8d12cfdf926e0",
    "00000004030201a0a1a2a3a4a5, 8, 32, 72c91a36e135f8cf291ca894085c87e3cc15c439c9e43a3ba091d56e10400916",
    "00000006050403a0a1a2a3a4a5, 12, 31, a28c6865939a9a79faaa5c4c2a9d4a91cdac8c96c861b9c9e61ef1"
  })
  void ccmGivesTheRfcsPackets(String nonce, int headerBytes, int length, String expected) {
    byte[] packet = Arrays.copyOf(counting(0, length), length + 8);
    new Ccm(counting(0xC0, 16)).seal(hex(nonce), packet, headerBytes, length, length, 8);
    assertThat(Arrays.copyOfRange(packet, headerBytes, packet.length)).isEqualTo(hex(expected));
  }

  /** The first blocks of test cases 1 and 3 of RFC 5869. */
  @Test
  void hkdfGivesTheRfcsKeys() {
    byte[] secret = hex("0b".repeat(22));
    assertThat(Hkdf.derive(secret, counting(0, 13), counting(0xF0, 10), 32))
        .isEqualTo(hex("3cb25f25faacd57a90434f64d0362f2a2d2d0a90cf1a5a4c5db02d56ecc4c5bf"));
    assertThat(Hkdf.derive(secret, new byte[0], new byte[0], 32))
        .isEqualTo(hex("8da4e775a563c18f715f802a063c5a31b8a11f5c5ee1879ec3454e5f3c738d2d"));
  }

  @Test
  void bothAgreeWithBouncyCastleOnRandomInputs() throws InvalidCipherTextException {
    Random random = new Random(1);
    for (int round = 0; round < 2000; round++) {
      byte[] secret = bytes(random, 1 + random.nextInt(64));
      byte[] salt = bytes(random, random.nextInt(40));
      byte[] info = bytes(random, random.nextInt(80));
      HKDFBytesGenerator hkdf = new HKDFBytesGenerator(new SHA256Digest());
      hkdf.init(new HKDFParameters(secret, salt, info));
      byte[] key = new byte[16];
      hkdf.generateBytes(key, 0, key.length);
      assertThat(Hkdf.derive(secret, salt, info, 16)).as("seed 1, round " + round).isEqualTo(key);

      byte[] nonce = bytes(random, Ccm.NONCE_BYTES);
      byte[] plain = bytes(random, 1 + random.nextInt(247));
      int header = random.nextInt(plain.length + 1);
      int tagBytes = random.nextBoolean() ? 4 : 8;
      CCMModeCipher theirs = CCMBlockCipher.newInstance(AESEngine.newInstance());
      theirs.init(
          true,
          new AEADParameters(
              new KeyParameter(key), 8 * tagBytes, nonce, Arrays.copyOf(plain, header)));
      byte[] expected = Arrays.copyOf(plain, plain.length + tagBytes);
      theirs.processBytes(plain, header, plain.length - header, expected, header);
      theirs.doFinal(expected, header);
      Ccm ours = new Ccm(key);
      byte[] packet = Arrays.copyOf(plain, expected.length);
      ours.seal(nonce, packet, header, plain.length, plain.length, tagBytes);
      assertThat(packet).as("seed 1, round " + round).isEqualTo(expected);

      byte[] changed = packet.clone();
      int at = random.nextInt(changed.length);
      changed[at] = (byte) (changed[at] ^ 1 << random.nextInt(8));
      byte[] before = changed.clone();
      assertThat(ours.open(nonce, changed, header, plain.length, plain.length, tagBytes)).isFalse();
      assertThat(changed).isEqualTo(before);
      assertThat(ours.open(nonce, packet, header, plain.length, plain.length, tagBytes)).isTrue();
      assertThat(packet).startsWith(plain);
    }
  }

  private static byte[] bytes(Random random, int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }
}
