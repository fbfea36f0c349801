package org.d3sync.internal.lab.change;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import org.d3sync.internal.schema.Request;
import org.d3sync.internal.schema.Response;

/**
 * One request to several nodes, which it repeats until each has given a response that will do, or
 * the time is up.
 */
final class Round {
  private static final long DIRECT_REPEAT_NANOS = 1_000_000_000;
  private static final long DIRECT_POLL_NANOS = 200_000_000;

  /** The air repeats by itself, so this only mends what a restart or a lost route has dropped. */
  private static final int RELAYED_REPEAT_FRAMES = 30;

  private static final int RELAYED_POLL_FRAMES = 4;

  private final List<Member> members;
  private final Request request;
  private final String transaction;
  private final BiPredicate<Member, Response> suffices;
  private final long frameNanos;
  private final long endNanos;
  private final Map<Member, Long> dueNanos = new LinkedHashMap<>();
  private final Map<Member, Response> responses = new LinkedHashMap<>();

  Round(
      List<Member> members,
      Request request,
      String transaction,
      BiPredicate<Member, Response> suffices,
      long frameNanos,
      long nowNanos,
      long endNanos) {
    this.members = members;
    this.request = request;
    this.transaction = transaction;
    this.suffices = suffices;
    this.frameNanos = frameNanos;
    this.endNanos = endNanos;
    members.forEach(member -> dueNanos.put(member, nowNanos));
  }

  void onResponse(String name, Response response, long nowNanos) {
    for (Member member : members) {
      if (member.name().equals(name)
          && transaction.equals(response.transaction())
          && dueNanos.containsKey(member)) {
        responses.put(member, response);
        if (suffices.test(member, response)) {
          dueNanos.remove(member);
        } else {
          dueNanos.put(
              member,
              nowNanos
                  + (member.isRelayed() ? RELAYED_POLL_FRAMES * frameNanos : DIRECT_POLL_NANOS));
        }
      }
    }
  }

  /** Sends what is due, and returns whether the round is over. */
  boolean step(NetworkChange.Desk desk, long nowNanos) {
    if (dueNanos.isEmpty() || nowNanos - endNanos >= 0) {
      return true;
    }
    dueNanos.replaceAll(
        (member, due) ->
            nowNanos - due >= 0 && desk.send(member, request.verb(), request.write(transaction))
                ? nowNanos
                    + (member.isRelayed()
                        ? RELAYED_REPEAT_FRAMES * frameNanos
                        : DIRECT_REPEAT_NANOS)
                : due);
    return false;
  }

  /** Returns the last response of each node that has given one. */
  Map<Member, Response> responses() {
    return responses;
  }

  /** Returns the names of the nodes that it was still waiting for. */
  List<String> laggards() {
    return dueNanos.keySet().stream().map(Member::name).toList();
  }

  /** Returns who has refused, and who has not answered. */
  Faults faults() {
    Faults faults = new Faults();
    for (Member member : members) {
      Response response = responses.get(member);
      if (response == null) {
        faults.add(
            member.name(),
            "did not answer. Check the agent, and that the broker lets request/ and response/ topics through");
      } else if (!response.ok()) {
        faults.add(member.name(), "refused: " + response.message());
      }
    }
    return faults;
  }
}
