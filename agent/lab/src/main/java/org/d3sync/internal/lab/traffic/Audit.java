package org.d3sync.internal.lab.traffic;

/** Decides when a ledger checks the promises that join a sender's news with a receiver's. */
interface Audit {
  /** For a ledger that learns of everything at the moment when it happens. */
  Audit PROMPT =
      new Audit() {
        @Override
        public void submit(Runnable check) {
          check.run();
        }

        @Override
        public void onConfirmed(Parcel parcel, long toldNanos) {}

        @Override
        public boolean isBorneOut(Parcel parcel, long toldNanos) {
          return parcel.hasArrived();
        }

        @Override
        public boolean isLate(long lateNanos) {
          return lateNanos > 0;
        }
      };

  /** Runs the check now or later. Checks keep their order. */
  void submit(Runnable check);

  /** Notes that a sender was told that its message had arrived. */
  void onConfirmed(Parcel parcel, long toldNanos);

  /** Returns whether what is known of the receiver agrees with that confirmation. */
  boolean isBorneOut(Parcel parcel, long toldNanos);

  /** Returns whether a program was certainly late with what the ledger learns of so late. */
  boolean isLate(long lateNanos);
}
