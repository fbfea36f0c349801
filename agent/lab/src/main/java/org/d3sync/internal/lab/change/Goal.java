package org.d3sync.internal.lab.change;

import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import org.d3sync.internal.config.SharedSettings;
import org.d3sync.internal.config.syntax.Echo;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.link.seal.SharedKey;

/** What a change of the whole network is to bring about. */
public sealed interface Goal {
  /** Lays values over those in force. The keys are those of {@link SharedSettings}. */
  record Settings(Map<String, String> values) implements Goal {}

  /** Lays just these values over the node files. Without any, it restores those. */
  record Exactly(Map<String, String> values) implements Goal {}

  /** Replaces the key by the one that follows from it and the salt. */
  record NextKey(String salt) implements Goal {
    private static final int SALT_BYTES = 16;

    public static NextKey draw(RandomGenerator random) {
      byte[] salt = new byte[SALT_BYTES];
      random.nextBytes(salt);
      return new NextKey(HexFormat.of().formatHex(salt));
    }

    public SharedKey after(SharedKey key) {
      return key.successor(salt.getBytes(StandardCharsets.UTF_8));
    }
  }

  /** Reads words such as {@code radio.power_dbm=10}, or throws an {@link InputException}. */
  static Map<String, String> parse(List<String> assignments) {
    Map<String, String> values = new TreeMap<>();
    for (String assignment : assignments) {
      String[] parts = assignment.split("=", 2);
      String value = parts.length < 2 ? "" : parts[1].replaceAll("[\\s\"']", "");
      if (value.isEmpty()) {
        throw new InputException(
            Echo.quoted(assignment) + " has no value. Write KEY=VALUE, such as network.slots=90");
      }
      if (values.put(SharedSettings.qualified(parts[0]), value) != null) {
        throw new InputException(Echo.quoted(parts[0]) + " is given twice. Give each key once");
      }
    }
    return values;
  }
}
