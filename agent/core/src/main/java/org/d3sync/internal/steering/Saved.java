package org.d3sync.internal.steering;

import com.google.gson.FieldNamingPolicy;
import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.d3sync.internal.config.SharedSettings;
import org.d3sync.internal.link.seal.KeyRing;
import org.d3sync.internal.link.seal.SharedKey;
import org.d3sync.internal.store.Store;
import org.jspecify.annotations.Nullable;

/**
 * What a node's store holds of the changes of its network. It is stored as JSON, so the names are
 * on users' disks.
 *
 * @param confirmed the last change that it has taken for good
 * @param decided the highest number of which it knows the end
 * @param staged the change that is open, if one is
 * @param coordinates whether this node decides that one
 * @param isOnStaged whether it last ran with that one's settings
 */
public record Saved(
    Edition confirmed,
    long decided,
    @Nullable Edition staged,
    boolean coordinates,
    boolean isOnStaged) {
  private static final Gson GSON =
      new GsonBuilder()
          .setFieldNamingPolicy(FieldNamingPolicy.LOWER_CASE_WITH_UNDERSCORES)
          .create();
  private static final long RECORD = 0;

  /**
   * All that overrides a node's files after one change.
   *
   * @param values as {@link SharedSettings} has them
   * @param replacedKey the fingerprint of the key file's key that {@code key} stands in for
   * @param key in hex
   */
  public record Edition(
      long number, Map<String, String> values, @Nullable String replacedKey, @Nullable String key) {
    static final Edition FILE = new Edition(0, Map.of(), null, null);

    /** A key file that is changed by hand goes on working, as if it held the new key. */
    public KeyRing keysOver(KeyRing ofFile) {
      return new KeyRing(
          ofFile.keys().stream()
              .map(
                  each ->
                      key != null && each.fingerprint().equals(replacedKey)
                          ? new SharedKey(HexFormat.of().parseHex(key))
                          : each)
              .distinct()
              .toList());
    }

    /** Leaves the key out, so that no log can have it. */
    @Override
    public String toString() {
      return "change " + number + " " + values;
    }
  }

  /** Takes the record from the store, which has it only once. */
  public static Saved takeFrom(Store store) {
    ByteBuffer record = store.take(Store.Shelf.SETTINGS).get(RECORD);
    return record == null
        ? new Saved(Edition.FILE, 0, null, false, false)
        : GSON.fromJson(StandardCharsets.UTF_8.decode(record).toString(), Saved.class);
  }

  void putInto(Store store) {
    store.put(Store.Shelf.SETTINGS, RECORD, GSON.toJson(this).getBytes(StandardCharsets.UTF_8));
  }

  long stagedNumber() {
    return staged == null ? 0 : staged.number;
  }

  /** Returns the edition to run with. */
  public Edition inForce() {
    return staged != null && isOnStaged ? staged : confirmed;
  }

  Saved on(boolean onStaged) {
    return new Saved(confirmed, decided, staged, coordinates, onStaged);
  }

  /** Returns it after the open change's end. */
  Saved ended(boolean isConfirmed) {
    return new Saved(
        isConfirmed ? Objects.requireNonNull(staged) : confirmed,
        Math.max(decided, stagedNumber()),
        null,
        false,
        false);
  }

  /** While a change is open, a node accepts the keys of both sides. */
  KeyRing keysOver(KeyRing ofFile) {
    KeyRing old = confirmed.keysOver(ofFile);
    if (staged == null || Objects.equals(staged.key, confirmed.key)) {
      return old;
    }
    SharedKey before = old.keys().get(0);
    SharedKey after = staged.keysOver(ofFile).keys().get(0);
    return new KeyRing(Stream.of(isOnStaged ? after : before, before, after).distinct().toList());
  }
}
