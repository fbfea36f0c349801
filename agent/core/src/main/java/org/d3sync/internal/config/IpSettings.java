package org.d3sync.internal.config;

import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;

/**
 * The {@code [ip]} table of a node file.
 *
 * @param name of the interface
 * @param addresses one of IPv4 at most, and any of IPv6
 */
public record IpSettings(String name, List<Address> addresses) {
  /** An address with the length of its network's prefix. */
  public record Address(InetAddress host, int prefixBits) {
    @Override
    public String toString() {
      return host.getHostAddress() + "/" + prefixBits;
    }
  }

  static final String TABLE = "ip";

  private static final int MAX_ADDRESSES = 4;
  private static final String OCTET = "(25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9])";

  /** Only numbers, so that nothing is ever looked up. */
  private static final Pattern ADDRESS_AND_PREFIX =
      Pattern.compile(
          "(?<host>"
              + OCTET
              + "(\\."
              + OCTET
              + "){3}|[0-9a-fA-F]*:[0-9a-fA-F:]+)/(?<bits>[0-9]{1,3})");

  private static final Setting<String> NAME =
      Setting.text("name", 15)
          .where(
              name -> name.matches("[A-Za-z][A-Za-z0-9_-]*"),
              "up to 15 letters, digits, _ and -, such as \"d3sync0\"");
  private static final Setting<List<Address>> ADDRESS =
      Setting.of(
          "address",
          "an address with its prefix, such as \"192.0.2.3/24\", or a list with one of IPv4 and up to three of IPv6",
          IpSettings::addressesOf);

  static final List<Setting<?>> SETTINGS = List.of(ADDRESS, NAME);

  static IpSettings read(Section table) {
    return new IpSettings(table.get(NAME).orElse("d3sync0"), table.require(ADDRESS));
  }

  private static Optional<List<Address>> addressesOf(Object raw) {
    List<?> items = raw instanceof List<?> list ? list : List.of(raw);
    List<Address> addresses =
        items.stream().flatMap(item -> addressOf(item.toString().strip()).stream()).toList();
    boolean fit =
        !addresses.isEmpty()
            && addresses.size() == items.size()
            && addresses.size() <= MAX_ADDRESSES
            && addresses.stream().filter(each -> each.host instanceof Inet4Address).count() <= 1;
    return fit ? Optional.of(addresses) : Optional.empty();
  }

  private static Optional<Address> addressOf(String text) {
    Matcher parts = ADDRESS_AND_PREFIX.matcher(text);
    try {
      return parts.matches()
          ? Optional.of(
                  new Address(
                      InetAddress.getByName(parts.group("host")),
                      Integer.parseInt(parts.group("bits"))))
              .filter(
                  each ->
                      each.prefixBits > 0
                          && each.prefixBits < Byte.SIZE * each.host.getAddress().length
                          && !each.host.isMulticastAddress()
                          && !each.host.isLoopbackAddress()
                          && !each.host.isAnyLocalAddress())
          : Optional.empty();
    } catch (UnknownHostException malformed) {
      return Optional.empty();
    }
  }
}
