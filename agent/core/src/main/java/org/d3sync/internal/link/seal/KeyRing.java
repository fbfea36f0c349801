package org.d3sync.internal.link.seal;

import java.util.List;
import java.util.Objects;

/** The keys that a node accepts, of which it sends with the first. Immutable. */
public record KeyRing(List<SharedKey> keys) {
  /** Each key is one more try for a forged tag. */
  public static final int MAX_KEYS = 3;

  public KeyRing {
    keys = List.copyOf(keys);
    Objects.checkIndex(keys.size() - 1, MAX_KEYS);
  }

  public List<String> fingerprints() {
    return keys.stream().map(SharedKey::fingerprint).toList();
  }
}
