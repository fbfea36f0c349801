package org.d3sync.internal.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * With a topology: a packet is present only where the {@link Medium} takes it, and meets only the
 * packets that are there too. It costs what its sender's neighbourhood holds.
 */
final class MultiHopPropagation implements Propagation {
  private final Links links;
  private final Consumer<Presence> adder = this::add;

  /** By station, the packets there that have not ended. */
  private final List<List<Presence>> present = new ArrayList<>();

  MultiHopPropagation(Links links) {
    this.links = links;
  }

  @Override
  public void begin(Transmission packet) {
    int sender = packet.sender();
    if (sender == Transmission.NOBODY) {
      for (int station = 0; station < links.stations(); station++) {
        add(new Presence(packet, station, true, true, Presence.UNKNOWN_DBM));
      }
      return;
    }
    add(new Presence(packet, sender, false, true, Presence.UNKNOWN_DBM));
    links.medium().spread(packet, adder);
  }

  private void add(Presence presence) {
    presence.packet.presences.add(presence);
    at(presence.station).add(presence);
  }

  private List<Presence> at(int station) {
    while (present.size() <= station) {
      present.add(new ArrayList<>());
    }
    return present.get(station);
  }

  @Override
  public void end(Transmission packet, Arrivals arrivals) {
    packet.expectReceptions(packet.presences.size());
    for (Presence presence : packet.presences) {
      List<Presence> others = at(presence.station);
      others.remove(presence);
      for (Presence other : others) {
        if (other.packet.overlapsInTime(packet)) {
          presence.meet(other);
          other.meet(presence);
        }
      }
      if (presence.isAudible && !packet.aborted) {
        ReceptionOutcome outcome = outcomeOf(presence);
        arrivals.accept(
            packet, presence.station, outcome, (int) Math.round(links.rssiDbm(presence)));
        packet.collided |= outcome.isSpoilt();
      }
      presence.rivals = List.of(); // Or each packet would keep all before it in memory.
    }
    packet.presences.clear();
  }

  private ReceptionOutcome outcomeOf(Presence wanted) {
    if (!wanted.metSending && wanted.rivals.isEmpty()) {
      return ReceptionOutcome.CLEAR;
    }
    Medium medium = links.medium();
    if (!wanted.metSending && medium.survives(wanted, wanted.rivals)) {
      return ReceptionOutcome.CAPTURED;
    }
    List<Presence> steady = wanted.rivals.stream().filter(rival -> rival.isSteady).toList();
    return wanted.isSteady && (wanted.metSending || !medium.survives(wanted, steady))
        ? ReceptionOutcome.SPOILT
        : ReceptionOutcome.SPOILT_FROM_AFAR;
  }

  /** Returns when the first of the packets ends that this station may receive. */
  long nextArrivalNanos(int station) {
    long firstNanos = Long.MAX_VALUE;
    List<Presence> here = at(station);
    for (int i = 0; i < here.size(); i++) {
      Presence presence = here.get(i);
      if (presence.isAudible && !presence.packet.aborted) {
        firstNanos = Math.min(firstNanos, presence.packet.endNanos);
      }
    }
    return firstNanos;
  }

  @Override
  public boolean isBusyAt(int station, long nowNanos) {
    return at(station).stream()
        .anyMatch(
            presence ->
                (presence.isAudible || presence.isAtSender()) && presence.packet.isOnAir(nowNanos));
  }
}
