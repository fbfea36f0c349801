package org.d3sync.internal.config.board;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.d3sync.internal.hal.RadioSettings;

/** Helps a user who names a board by its chip or module. */
final class BoardNames {
  /** By {@link RadioSettings#chip}: part numbers, in lower case without separators. */
  private static final Map<String, Pattern> PARTS =
      Map.of(
          "nrf24", Pattern.compile("rf24"),
          "sx127x", Pattern.compile("sx127[6-9x]|rfm9[5-8x]|ra0?2"),
          "sx126x", Pattern.compile("sx126[128x]|llcc68|e22\\d+m"),
          "rylr", Pattern.compile("rylr|reyax"),
          "e22", Pattern.compile("e22(\\d+t|$)|ebyte$"),
          "e32", Pattern.compile("e32|ebyte$"));

  private BoardNames() {}

  /** Returns the presets whose chip the text names. */
  static List<String> withChipOf(String typed) {
    String text = typed.toLowerCase(Locale.ROOT);
    String prefix = text.startsWith(BoardPreset.TWIN_PREFIX) ? BoardPreset.TWIN_PREFIX : "";
    String part = text.replaceAll("[-_ ]", "");
    return BoardPreset.all().stream()
        .filter(
            preset -> {
              Pattern parts = PARTS.get(preset.radio().chip());
              return parts != null && parts.matcher(part).find();
            })
        .map(preset -> prefix + preset.name())
        .toList();
  }

  static Optional<String> advice(String typed) {
    List<String> names = withChipOf(typed);
    if (names.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        names.size() == 1
            ? "Did you mean \"" + names.get(0) + "\"?"
            : "The presets with that chip are " + String.join(", ", names));
  }
}
