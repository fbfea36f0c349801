package org.d3sync.internal.mailbox;

import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.d3sync.internal.routing.StoreView;
import org.d3sync.internal.store.Store;
import org.jspecify.annotations.Nullable;

/** What the status shows of a mailbox's store. */
final class StoreWatch implements StoreView {
  /** Nobody may come to restart a node in the field, so the alarm ends by itself. */
  private static final long DAMAGE_NANOS = TimeUnit.HOURS.toNanos(1);

  private static final String VAULT_IS_FULL =
      "holds back reliable senders, because its store is at its limit of %d messages or %d MiB. Start the program that reads them, or with mqtt.rx, the broker"
          .formatted(Vault.MAX_MESSAGES, Vault.MAX_BYTES >> 20);
  private static final String KEEPER_IS_FULL =
      "keeps no more messages, because it is at its limit of %d or %d MiB. See that their receiver runs and can be reached"
          .formatted(Keeper.MAX_MESSAGES, Keeper.MAX_BYTES >> 20);

  private final Store store;
  private final Vault vault;
  private final Keeper keeper;
  private final LongSupplier clock;
  private final long startNanos;

  StoreWatch(Store store, Vault vault, Keeper keeper, LongSupplier clock) {
    this.store = store;
    this.vault = vault;
    this.keeper = keeper;
    this.clock = clock;
    startNanos = clock.getAsLong();
  }

  @Override
  public int stored() {
    return vault.waiting();
  }

  @Override
  public int kept() {
    return keeper.size();
  }

  @Override
  public long keptAgeNanos() {
    return keeper.oldestAgeNanos();
  }

  @Override
  public long keptFailures() {
    return keeper.failures();
  }

  @Override
  public boolean refuses() {
    return store.fault() != null || !vault.hasRoom() || keeper.isFull();
  }

  @Override
  public @Nullable String alarm() {
    String fault = store.fault();
    if (fault != null) {
      return fault;
    } else if (!vault.hasRoom()) {
      return VAULT_IS_FULL;
    } else if (keeper.isFull()) {
      return KEEPER_IS_FULL;
    }
    return clock.getAsLong() - startNanos < DAMAGE_NANOS ? store.damage() : null;
  }
}
