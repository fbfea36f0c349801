package org.d3sync.internal.steering;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.d3sync.internal.config.SharedSettings;
import org.d3sync.internal.config.key.KeyFile;
import org.d3sync.internal.config.syntax.Echo;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.link.seal.SharedKey;
import org.d3sync.internal.schema.ChangeStatus;
import org.d3sync.internal.schema.Request;
import org.jspecify.annotations.Nullable;

/**
 * The values of a request that belongs to a change of the whole network. A wrong one throws an
 * {@link InputException}.
 */
record ChangeRequest(Request request) {
  static final List<String> VERBS = List.of("report", "stage", "switch", "confirm", "cancel");

  private static final long MAX_MILLIS = TimeUnit.DAYS.toMillis(7);
  private static final List<String> KEYS =
      List.of(
          "number",
          "decided",
          "confirmed",
          "within_ms",
          "in_ms",
          "trial_ms",
          "key_from",
          "key_salt",
          "settings");

  ChangeRequest {
    for (String key : request.values().keySet()) {
      if (!KEYS.contains(key)
          && !(request.verb().equals("stage") && SharedSettings.keys().contains(key))) {
        throw new InputException(
            request.verb()
                + " does not take "
                + Echo.quoted(key)
                + ". Use `d3sync network`, which makes these requests");
      }
    }
  }

  long number() {
    return whole("number", 1, Long.MAX_VALUE);
  }

  int coordinatorId() {
    return (int) (number() & ((1 << ChangeStatus.ID_BITS) - 1));
  }

  long nanos(String key) {
    return TimeUnit.MILLISECONDS.toNanos(whole(key, 0, MAX_MILLIS));
  }

  boolean hasVerdict() {
    return request.values().containsKey("decided");
  }

  /** Returns what the coordinator has said of the changes that have ended. */
  Rumour.Verdict verdict() {
    return new Rumour.Verdict(
        whole("decided", 0, Long.MAX_VALUE), whole("confirmed", 0, Long.MAX_VALUE));
  }

  private long whole(String key, long least, long most) {
    if (request.values().get(key) instanceof Long number && number >= least && number <= most) {
      return number;
    }
    throw new InputException(
        "%s needs %s, a whole number from %d to %d".formatted(request.verb(), key, least, most));
  }

  /** A change is either of the key or of the settings, and leaves the other as it is. */
  Saved.Edition edition(Saved.Edition current, @Nullable KeyFile keys) {
    if (!(request.values().get("key_salt") instanceof String salt)) {
      Map<String, String> values = new TreeMap<>();
      request.values().forEach((key, value) -> values.put(key, value.toString()));
      values.keySet().removeAll(KEYS);
      return new Saved.Edition(number(), values, current.replacedKey(), current.key());
    }
    if (keys == null) {
      throw new InputException("it has no key to change. A first key must be copied to each node");
    }
    SharedKey inUse = current.keysOver(keys.ofFile()).keys().get(0);
    if (!inUse.fingerprint().equals(request.values().get("key_from"))) {
      throw new InputException(
          "it sends with the key "
              + inUse.fingerprint()
              + ", which is not the coordinator's. Give all nodes the same key first");
    }
    return new Saved.Edition(
        number(),
        current.values(),
        keys.ofFile().keys().get(0).fingerprint(),
        inUse.successor(salt.getBytes(StandardCharsets.UTF_8)).toFileLine());
  }
}
