package org.d3sync.internal.ip;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;

/**
 * The routes through other nodes that the kernel has for one interface. A TUN interface gives a
 * packet without its next hop, so that is looked up here again. Not thread-safe.
 */
public final class KernelRoutes implements IpBridge.NextHops {
  private static final long FRESH_NANOS = 1_000_000_000;
  private static final HexFormat HEX = HexFormat.of();

  /** The gateway is all zeros in a route that has none. */
  @SuppressWarnings("ArrayRecordComponent") // Private, and never compared.
  private record Route(byte[] prefix, int prefixBits, byte[] gateway, long metric) {
    boolean covers(byte[] address) {
      int hostBits = Byte.SIZE * prefix.length - prefixBits;
      return address.length == prefix.length
          && new BigInteger(1, address).xor(new BigInteger(1, prefix)).bitLength() <= hostBits;
    }
  }

  private final Path folder;
  private final String interfaceName;
  private List<Route> routes = List.of();
  private OptionalLong readNanos = OptionalLong.empty();

  /** The folder has the tables {@code route} and {@code ipv6_route}, as /proc/self/net does. */
  public KernelRoutes(Path folder, String interfaceName) {
    this.folder = folder;
    this.interfaceName = interfaceName;
  }

  @Override
  public ByteBuffer of(ByteBuffer destination, long nowNanos) {
    if (readNanos.isEmpty() || nowNanos - readNanos.getAsLong() > FRESH_NANOS) {
      readNanos = OptionalLong.of(nowNanos);
      routes = Stream.concat(ipv4Routes(), ipv6Routes()).toList();
    }
    byte[] address = new byte[destination.remaining()];
    destination.duplicate().get(address);
    return routes.stream()
        .filter(route -> route.covers(address))
        .max(Comparator.comparingInt(Route::prefixBits).thenComparingLong(route -> -route.metric))
        .filter(route -> new BigInteger(route.gateway).signum() != 0)
        .map(route -> ByteBuffer.wrap(route.gateway))
        .orElse(destination);
  }

  /** Interface, destination, gateway, flags, two counts, metric and mask. */
  private Stream<Route> ipv4Routes() {
    return rowsOf("route", 0)
        .map(
            row ->
                new Route(
                    ipv4(row.get(1)),
                    Integer.bitCount(HexFormat.fromHexDigits(row.get(7))),
                    ipv4(row.get(2)),
                    Long.parseLong(row.get(6))));
  }

  /** The kernel prints an address as the number that its bytes make in the host's order. */
  private static byte[] ipv4(String hex) {
    return ByteBuffer.allocate(Integer.BYTES)
        .order(ByteOrder.nativeOrder())
        .putInt(HexFormat.fromHexDigits(hex))
        .array();
  }

  /** Destination and its length, source and its length, gateway, metric, and last the interface. */
  private Stream<Route> ipv6Routes() {
    return rowsOf("ipv6_route", 9)
        .map(
            row ->
                new Route(
                    HEX.parseHex(row.get(0)),
                    HexFormat.fromHexDigits(row.get(1)),
                    HEX.parseHex(row.get(4)),
                    HexFormat.fromHexDigitsToLong(row.get(5))));
  }

  private Stream<List<String>> rowsOf(String table, int interfaceColumn) {
    try {
      return Files.readAllLines(folder.resolve(table), StandardCharsets.ISO_8859_1).stream()
          .map(line -> List.of(line.strip().split("\\s+", -1)))
          .filter(row -> row.size() > 9 && row.get(interfaceColumn).equals(interfaceName));
    } catch (IOException lacksThatProtocol) {
      return Stream.empty();
    }
  }
}
