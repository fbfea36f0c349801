package org.d3sync.internal.mailbox;

/** What keeps a received message in the store: a reader or the broker has yet to take it. */
public final class Claim {
  private final Vault vault;
  private final long serial;

  // Guarded by the vault.
  boolean isOwedToReader = true;
  boolean isOwedToBroker;

  /** Whether the status counts it. */
  boolean isWaiting = true;

  /** Whether a reader has taken it, and not just skipped it. Guarded by the inbox. */
  boolean isTaken;

  Claim(Vault vault, long serial) {
    this.vault = vault;
    this.serial = serial;
  }

  /** Returns a number that no other message of this node has, and that a repeat has too. */
  public long serial() {
    return serial;
  }

  /** Says that the broker has the message, though it may yet forget it. */
  public void onAcknowledged() {
    vault.onAcknowledged(this);
  }

  /** Says that the broker will not be given the message again. */
  public void onPublished() {
    vault.onPublished(this);
  }

  void onRead() {
    vault.onRead(this);
  }
}
