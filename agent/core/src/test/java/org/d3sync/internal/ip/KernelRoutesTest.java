package org.d3sync.internal.ip;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KernelRoutesTest {
  private static final String NO_ADDRESS = "0".repeat(32);

  @TempDir Path folder;

  /** As a little-endian kernel prints them. */
  @BeforeEach
  void writeTables() throws IOException {
    Files.writeString(
        folder.resolve("route"),
        """
        Iface Destination Gateway Flags RefCnt Use Metric Mask MTU Window IRTT
        eth0 00000000 0100000A 0003 0 0 0 00000000 0 0 0
        d3sync0 000200C0 00000000 0001 0 0 0 00FFFFFF 0 0 0
        d3sync0 006433C6 070200C0 0003 0 0 20 00FFFFFF 0 0 0
        d3sync0 006433C6 080200C0 0003 0 0 10 00FFFFFF 0 0 0
        d3sync0 806433C6 090200C0 0003 0 0 99 80FFFFFF 0 0 0
        """);
    Files.writeString(
        folder.resolve("ipv6_route"),
        "20010db8000100000000000000000000 30 %s 00 20010db8000000000000000000000007 00000400 00000001 00000000 00000003 d3sync0\n"
            .formatted(NO_ADDRESS));
  }

  @ParameterizedTest
  @CsvSource({
    "192.0.2.5, 192.0.2.5",
    "198.51.100.1, 192.0.2.8",
    "198.51.100.200, 192.0.2.9",
    "203.0.113.1, 203.0.113.1",
    "2001:db8:1::5, 2001:db8::7",
    "2001:db8:2::5, 2001:db8:2::5"
  })
  void theLongestPrefixOfTheInterfaceDecidesAndThenTheLowestMetric(String to, String nextHop)
      throws IOException {
    assertThat(new KernelRoutes(folder, "d3sync0").of(address(to), 0)).isEqualTo(address(nextHop));
  }

  @Test
  void aChangeIsSeenAfterASecond() throws IOException {
    KernelRoutes routes = new KernelRoutes(folder, "d3sync0");
    ByteBuffer far = address("198.51.100.1");
    assertThat(routes.of(far, 0)).isNotEqualTo(far);

    Files.delete(folder.resolve("route"));

    assertThat(routes.of(far, 1_100_000_000)).isEqualTo(far);
  }

  private static ByteBuffer address(String text) throws IOException {
    return ByteBuffer.wrap(InetAddress.getByName(text).getAddress());
  }
}
