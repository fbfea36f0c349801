package org.d3sync.internal.lab.traffic;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.d3sync.internal.mailbox.Arrival;
import org.d3sync.internal.transport.Delivery;
import org.jspecify.annotations.Nullable;

/** Checks that one run of a receiver is told of each best-effort message that it lacks. */
final class GapCheck {
  private static final int SEQUENCE_MASK = 0xFFFF;

  private record Source(int senderId, int port, Delivery delivery) {}

  private static final class Account {
    final BitSet reported = new BitSet();
    @Nullable SentStream stream;
    int nextPlace;
  }

  private final Map<Source, Account> accounts = new HashMap<>();

  private Account accountOf(Arrival arrival) {
    return accounts.computeIfAbsent(
        new Source(arrival.senderId(), arrival.port(), arrival.delivery()),
        source -> new Account());
  }

  void onGap(Arrival.Gap gap) {
    BitSet reported = accountOf(gap).reported;
    for (int i = 0; i < gap.count(); i++) {
      reported.set((gap.firstSequence() + i) & SEQUENCE_MASK);
    }
  }

  /**
   * Returns what is wrong with the gaps up to this arrival, or null.
   *
   * @param dueFromNanos messages offered before this time need not be reported
   */
  @Nullable String onArrival(Arrival arrival, Parcel parcel, SentStream stream, long dueFromNanos) {
    Account account = accountOf(arrival);
    boolean sameRun = stream.equals(account.stream);
    int firstPlace = sameRun ? account.nextPlace : 0;
    int arrivedPlace = stream.placeOf(parcel);
    String fault = null;
    if (arrivedPlace < firstPlace) {
      fault = "got " + parcel + " out of order";
    }
    boolean isCertain = stream.isCertain(parcel);
    for (int place = firstPlace; isCertain && place < arrivedPlace; place++) {
      if (!account.reported.get(place & SEQUENCE_MASK)
          && stream.at(place).offeredNanos >= dueFromNanos) {
        fault = "was not told that it lacks " + stream.at(place);
      }
    }
    if (fault == null
        && isCertain
        && sameRun
        && account.reported.cardinality() > arrivedPlace - firstPlace) {
      fault = "was told of a gap that there was not, before " + parcel;
    }
    account.reported.clear();
    account.stream = stream;
    account.nextPlace = arrivedPlace + 1;
    return fault;
  }
}
